import { containsType, isFloating, type DataType } from "../types/data-type.js";
import { toHex, type Entry, type Row, type Value } from "./value.js";

export type Comparator = (a: Value, b: Value) => number;

/** NaN equals itself and is above infinity; -0 equals 0. */
export function compareNumbers(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** By code point, which is the order of UTF-8 bytes. JavaScript's `<` puts astral characters too early. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  let index = 0;
  while (index < shared && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

function compareLists(a: Row, b: Row, comparatorAt: (index: number) => Comparator): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const order = comparatorAt(index)(a[index], b[index]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

function comparePresent(type: DataType): (a: never, b: never) => number {
  switch (type.kind) {
    case "float":
    case "double":
      return compareNumbers;
    case "string":
      return compareStrings;
    case "binary":
      return Buffer.compare;
    case "array": {
      const element = comparatorOf(type.element);
      return (a: Row, b: Row) => compareLists(a, b, () => element);
    }
    case "struct": {
      const fields = type.fields.map((field) => comparatorOf(field.type));
      return (a: Row, b: Row) => compareLists(a, b, (index) => fields[index]);
    }
    default:
      return (a: bigint, b: bigint) => (a < b ? -1 : a > b ? 1 : 0);
  }
}

/** Spark's ascending order of an ordered type. Null comes first and equals null. */
export function comparatorOf(type: DataType): Comparator {
  const compare = comparePresent(type) as Comparator;
  return (a, b) => (a === null || b === null ? Number(b === null) - Number(a === null) : compare(a, b));
}

/** Something that a `Set` or `Map` takes for the same exactly when two values of one type are equal. */
export function identityOf(value: Value): unknown {
  return typeof value === "object" && value !== null ? spell(value) : value;
}

function spell(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  return value instanceof Uint8Array ? `x${toHex(value)}` : `[${value.map(spell).join()}]`;
}

/** The first key that a map's entries have twice. */
export function repeatedKey(entries: readonly Entry[]): Value | undefined {
  const seen = new Set<unknown>();
  return entries.find(([key]) => seen.size === seen.add(identityOf(key)).size)?.[0];
}

/** Whether equal values of a type can differ, as -0 and 0 do. */
export function hasSignedZero(type: DataType): boolean {
  return containsType(type, isFloating);
}

/** The value with each -0 made 0, as Spark does to keys. */
export function withoutSignedZero(value: Value): Value {
  if (Array.isArray(value)) return value.map(withoutSignedZero);
  return value === 0 ? 0 : value;
}
