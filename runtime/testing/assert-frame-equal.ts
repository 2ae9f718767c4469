import { AssertionError } from "node:assert";
import { planOf } from "../columns/core/subquery-expressions.js";
import { checkOptionNames } from "../errors/options.js";
import type { Row as UserRow, Field as TypedField } from "../frame/fields.js";
import { ENGINE, type FrameObject } from "../frame/frame-object.js";
import { childTypes, isFloating, sameStorage, structOf, type DataType, type Field } from "../types/data-type.js";
import { simpleString } from "../types/print.js";
import { identityOf } from "../values/compare.js";
import { rowEncoder } from "../values/encode.js";
import { textOf } from "../values/to-text.js";
import type { Entry, Row, Value } from "../values/value.js";

/** Options of {@link assertFrameEqual}. */
export interface FrameComparison {
  /** Whether the rows must also be in the same order. By default they need not. */
  readonly ordered?: boolean | undefined;
  /** How far two floats or doubles may differ, relative to the larger. By default they may not. */
  readonly tolerance?: number | undefined;
}

const MOST_LISTED = 20;

async function rowsOf(frame: unknown): Promise<Row[]> {
  const batches: (readonly Row[])[] = [];
  for await (const batch of (frame as FrameObject)[ENGINE].stream(planOf(frame), {})) batches.push(batch);
  return batches.flat();
}

/** A value with each map's entries in one order, since that order means nothing. */
function canonical(value: Value, type: DataType): Value {
  if (!Array.isArray(value)) return value;
  const types = childTypes(type);
  if (type.kind === "array" || type.kind === "struct")
    return value.map((item, index) => canonical(item, types[index] ?? types[0]));
  if (type.kind !== "map") return value;
  const keyed = (value as Entry[]).map(
    ([key, item]) => [String(identityOf([key])), key, canonical(item, types[1])] as const,
  );
  return keyed.sort(([a], [b]) => (a < b ? -1 : 1)).map(([, key, item]) => [key, item]);
}

function near(a: Value, b: Value, type: DataType, tolerance: number): boolean {
  if (identityOf([a]) === identityOf([b])) return true;
  if (typeof a === "number" && typeof b === "number") {
    return (
      isFloating(type) && Number.isFinite(a - b) && Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b))
    );
  }
  if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return false;
  const types =
    type.kind === "map" ? [structOf(childTypes(type).map((each) => ({ name: "", type: each })))] : childTypes(type);
  return a.every((item, index) => near(item, b[index], types[index] ?? types[0] ?? type, tolerance));
}

function describe(fields: readonly Field[], row: Row): string {
  const cells = fields.map(({ name, type }, index) => {
    const value = row[index];
    return `${name}: ${typeof value === "string" ? JSON.stringify(value) : textOf(type, "show")(value)}`;
  });
  return `{ ${cells.join(", ")} }`;
}

/** The rows that only the first list has, and those that only the second has. */
function unmatched(
  actual: readonly Row[],
  expected: readonly Row[],
  same: (a: Row, b: Row) => boolean,
  exact: boolean,
): [Row[], Row[]] {
  const waiting = new Map<unknown, Row[]>();
  for (const row of expected)
    (waiting.get(identityOf(row)) ?? waiting.set(identityOf(row), []).get(identityOf(row))!).push(row);
  const extra = actual.filter((row) => !waiting.get(identityOf(row))?.pop());
  const missing = [...waiting.values()].flat();
  if (exact) return [extra, missing];
  const stillExtra = extra.filter((row) => {
    const match = missing.findIndex((other) => same(row, other));
    return match < 0 || !missing.splice(match, 1);
  });
  return [stillExtra, missing];
}

function fail(heading: string, lines: readonly string[]): never {
  const more = lines.length > MOST_LISTED ? [`... and ${lines.length - MOST_LISTED} more lines`] : [];
  const message = [`${heading} (- expected, + actual):`, ...lines.slice(0, MOST_LISTED), ...more].join("\n  ");
  throw new AssertionError({ message, stackStartFn: assertFrameEqual });
}

/**
 * Checks that a frame has the columns and rows of another frame, or exactly these rows. Otherwise it throws an
 * `AssertionError` that lists the differences. The frames may be on different engines. Nullability is not compared.
 *
 * @example
 * await assertFrameEqual(totals, [{ state: "single", total: 10n }]);
 */
export async function assertFrameEqual<F extends TypedField>(
  actual: { readonly "~fields": F },
  expected: { readonly "~fields": TypedField } | readonly NoInfer<UserRow<F>>[],
  options: FrameComparison = {},
): Promise<void> {
  checkOptionNames("assertFrameEqual", options, ["ordered", "tolerance"]);
  const { ordered = false, tolerance = 0 } = options;
  const fields = planOf(actual).output;
  const type = structOf(fields);
  const other = Array.isArray(expected) ? type : structOf(planOf(expected).output);
  if (!sameStorage(type, other))
    fail("The frames have different columns", [`- ${simpleString(other)}`, `+ ${simpleString(type)}`]);

  const given = Array.isArray(expected) ? expected.map(rowEncoder(fields, "the frame")) : await rowsOf(expected);
  const [got, wanted] = [await rowsOf(actual), given].map((rows) => rows.map((row) => canonical(row, type) as Row));
  const same = (a: Row, b: Row): boolean => near(a, b, type, tolerance);
  const counts = `Expected ${wanted.length} ${wanted.length === 1 ? "row" : "rows"} and got ${got.length}`;

  const [extra, missing] = unmatched(got, wanted, same, tolerance === 0);
  const differences = Array.from({ length: Math.max(extra.length, missing.length) }, (_, index) => [
    ...(missing[index] ? [`- ${describe(fields, missing[index])}`] : []),
    ...(extra[index] ? [`+ ${describe(fields, extra[index])}`] : []),
  ]);
  if (differences.length > 0) fail(`${counts}, and they differ`, differences.flat());

  const first = ordered ? got.findIndex((row, index) => !same(row, wanted[index])) : -1;
  if (first >= 0)
    fail(`The rows are in another order, from index ${first}`, [
      `- ${describe(fields, wanted[first])}`,
      `+ ${describe(fields, got[first])}`,
    ]);
}
