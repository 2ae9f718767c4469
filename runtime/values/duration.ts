import { preview, sparkError } from "../errors/errors.js";
import { fitsLong } from "./value.js";

const MICROS_IN: Readonly<Record<string, bigint>> = {
  week: 604_800_000_000n,
  day: 86_400_000_000n,
  hour: 3_600_000_000n,
  minute: 60_000_000n,
  second: 1_000_000n,
  millisecond: 1000n,
  microsecond: 1n,
};

/** The microseconds of a text such as "1 hour 30 minutes". Months and years have no fixed length, and are refused. */
export function parseDuration(text: unknown): bigint {
  const refusal = (): Error =>
    sparkError("CANNOT_PARSE_INTERVAL", `${preview(text)} is not a duration such as "10 minutes", in weeks at most.`);
  if (typeof text !== "string") throw refusal();
  const terms = text
    .trim()
    .toLowerCase()
    .replace(/^interval\s+/, "");
  const term = /(?:([+-])\s*)?(?=\.?\d)(\d*)(\.\d{0,9})?\s+(week|day|hour|minute|(?:milli|micro)?second)s?(?:\s+|$)/y;
  let total = 0n;
  do {
    const [, sign, whole, fraction, unit] = term.exec(terms) ?? [];
    if (!unit || (fraction && unit !== "second")) throw refusal();
    const size = BigInt(whole) * MICROS_IN[unit] + BigInt((fraction ?? "").slice(1, 7).padEnd(6, "0"));
    total += sign === "-" ? -size : size;
  } while (term.lastIndex < terms.length);
  if (!fitsLong(total)) throw refusal();
  return total;
}
