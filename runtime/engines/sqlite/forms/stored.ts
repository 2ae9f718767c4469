// How SQLite holds each type, in queries and in the tables that this package makes. `docs/storage.md` is the promise.
import { isWideDecimal } from "../../../columns/core/comparison-functions.js";
import { DoricError } from "../../../errors/errors.js";
import type { DataType } from "../../../types/data-type.js";
import { daysFromCivil, formatDate } from "../../../values/calendar.js";
import { decoderOf, unexpectedNull } from "../../../values/decode.js";
import { asBuffer, fitsLong, type Value, type ValueFunction } from "../../../values/value.js";
import { jsonReader, jsonWriter } from "./json.js";

/** A number is a REAL, and a bigint an INTEGER. */
export type SqlValue = null | number | bigint | string | Uint8Array;

const FIRST_TEXT_DAY = daysFromCivil(0, 1, 1);
const LAST_TEXT_DAY = daysFromCivil(9999, 12, 31);

export function quoted(name: string): string {
  if (name.includes("\0") || !name.isWellFormed()) {
    throw new DoricError(
      `SQLite cannot have a table or column called ${JSON.stringify(name)}: it has a NUL or half a surrogate pair.`,
    );
  }
  return `"${name.replaceAll('"', '""')}"`;
}

/** The column type in a STRICT table. ANY keeps NaN and -0, and holds the rare dates and decimals that need another form. */
export function declaredType(type: DataType): string {
  switch (type.kind) {
    case "float":
    case "double":
    case "date":
    case "void":
      return "ANY";
    case "binary":
      return "BLOB";
    case "string":
    case "variant":
    case "array":
    case "map":
    case "struct":
    case "calendarInterval":
      return "TEXT";
    default:
      return isWideDecimal(type) ? "ANY" : "INTEGER";
  }
}

/** SQLite sorts integers before text and text before blobs, so the three forms of a date sort as one. */
function dateToSql(days: number): SqlValue {
  if (days < FIRST_TEXT_DAY) return BigInt(days);
  if (days <= LAST_TEXT_DAY) return formatDate(days);
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(days);
  return bytes;
}

function dateFromSql(stored: string | number | bigint | Uint8Array): number {
  if (typeof stored === "string") return daysFromCivil(+stored.slice(0, 4), +stored.slice(5, 7), +stored.slice(8, 10));
  return typeof stored === "object" ? asBuffer(stored).readInt32BE() : Number(stored);
}

export const unchanged = <T>(value: T): T => value;

function presentToSql(type: DataType): ValueFunction<SqlValue> {
  switch (type.kind) {
    case "boolean":
      return (value: boolean) => (value ? 1n : 0n);
    case "byte":
    case "short":
    case "int":
    case "yearMonthInterval":
      return BigInt;
    case "float":
    case "double":
      return (value: number) => (Number.isNaN(value) ? "NaN" : value);
    case "decimal":
      return (unscaled: bigint) => (fitsLong(unscaled) ? unscaled : String(unscaled));
    case "date":
      return dateToSql;
    case "binary":
      return asBuffer;
    case "array":
    case "map":
    case "struct":
    case "calendarInterval":
      return jsonWriter(type);
    default:
      return unchanged;
  }
}

function presentFromSql(type: DataType): ValueFunction {
  switch (type.kind) {
    case "boolean":
      return Boolean;
    case "byte":
    case "short":
    case "int":
    case "yearMonthInterval":
    case "float":
    case "double":
      return Number;
    case "decimal":
      return BigInt;
    case "date":
      return dateFromSql;
    case "array":
    case "map":
    case "struct":
    case "calendarInterval":
      return jsonReader(type);
    default:
      return unchanged;
  }
}

function nullSafe<In, Out>(convert: (value: never) => Out): (value: In) => Out | null {
  if (convert === unchanged) return convert as (value: In) => Out;
  return (value) => (value === null ? null : convert(value as never));
}

export function toSql(type: DataType): (value: Value) => SqlValue {
  return nullSafe(presentToSql(type));
}

/** It needs an INTEGER as a bigint if `isLong` says so, and takes either otherwise. */
export function fromSql(type: DataType): (stored: SqlValue) => Value {
  return nullSafe(presentFromSql(type));
}

/** `toSql` for a column of `declaredType`, which turns a whole REAL into an INTEGER by itself. */
export function toColumn(type: DataType): (value: Value) => SqlValue {
  if (type.kind === "boolean") return nullSafe(Number);
  return presentToSql(type) === BigInt ? nullSafe(unchanged) : toSql(type);
}

/** Whether its integers can pass 2^53. */
export function isLong({ kind }: DataType): boolean {
  return (
    kind === "long" ||
    kind === "decimal" ||
    kind === "timestamp" ||
    kind === "timestampNtz" ||
    kind === "dayTimeInterval"
  );
}

/** From a result's cell straight to the user's value. The common types skip the internal value. */
export function cellDecoder(type: DataType): (stored: SqlValue) => unknown {
  const absent = type.nullable ? (): null => null : unexpectedNull;
  const [read, decode] = [fromSql(type), decoderOf(type)];
  const general = (stored: SqlValue): unknown => decode(read(stored));
  if (type.codec) return general;
  switch (type.kind) {
    case "byte":
    case "short":
    case "int":
    case "float":
    case "double":
      return (stored) => (typeof stored === "number" ? stored : stored === null ? absent() : Number(stored));
    case "string":
      return type.values ? general : (stored) => stored ?? absent();
    case "long":
      return (stored) => stored ?? absent();
    case "date":
      return (stored) => (typeof stored === "string" ? stored : general(stored));
    default:
      return general;
  }
}
