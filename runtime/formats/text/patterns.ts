import { unsupported } from "../../errors/errors.js";
import type { TemporalKind } from "./dates.js";

/** Reads dates or timestamps by one of Spark's datetime patterns. */
export function patternReader(kind: TemporalKind, pattern: string): (text: string) => number | bigint | undefined {
  throw unsupported(`Reading a ${kind} as "${pattern}"`, "datetime patterns are not read yet.");
}
