// Rows as Arrow, to upload. They travel in plain types with numbered fields, and SQL gives them their own type back.
import * as arrow from "@uwdata/flechette";
import { CALENDAR_INTERVAL_FIELDS } from "../../../values/encode.js";
import { BOOLEAN, containsType, isNested, mapChildTypes, STRING, structOf } from "../../../types/data-type.js";
import type { DataType } from "../../../types/data-type.js";
import { ddlOf } from "../../../types/print.js";
import type { Row, Value } from "../../../values/value.js";
import { rebuilt } from "../query/nested.js";

const MICROSECOND = arrow.TimeUnit.MICROSECOND;

/** The type that a value travels as. */
export function carrierOf(type: DataType): DataType {
  if (type.kind === "string" || type.kind === "variant") return STRING;
  if (type.kind === "void") return BOOLEAN;
  if (type.kind === "calendarInterval") return carrierOf(structOf(CALENDAR_INTERVAL_FIELDS));
  if (type.kind !== "struct") return mapChildTypes(type, carrierOf);
  return structOf(type.fields.map((field, index) => ({ name: String(index), type: carrierOf(field.type) })));
}

/** SQL that gives a value of `type` from its carrier. */
export function fromCarrier(sql: string, type: DataType, depth = 0): string {
  if (type.kind === "void") return "NULL";
  if (type.kind === "variant") return `parse_json(${sql})`;
  if (type.kind === "calendarInterval") {
    const [months, days, micros] = [0, 1, 2].map((index) => `${sql}.\`${index}\``);
    return `make_interval(0, ${months}, 0, ${days}, CAST(${micros} div 3600000000L AS int), 0, ${micros} % 3600000000L * 0.000001)`;
  }
  if (containsType(type, ({ kind }) => kind === "void" || kind === "variant" || kind === "calendarInterval"))
    return rebuilt(sql, carrierOf(type), type, depth, (part, _, to) => fromCarrier(part, to, depth + 1));
  // Arrow has one kind of each interval. The value is already whole in its units, so the cast loses nothing.
  const differs = isNested(type) || "units" in type || (type.kind === "string" && type.collation);
  return differs ? `CAST(${sql} AS ${ddlOf(type)})` : sql;
}

/** With `counted`, times are the integers that they are stored as: the library would take them for milliseconds. */
function arrowType(type: DataType, counted: boolean): arrow.DataType {
  const inner = (child: DataType): arrow.DataType => arrowType(child, counted);
  switch (type.kind) {
    case "boolean":
      return arrow.bool();
    case "byte":
      return arrow.int8();
    case "short":
      return arrow.int16();
    case "int":
      return arrow.int32();
    case "long":
      return arrow.int64();
    case "float":
      return arrow.float32();
    case "double":
      return arrow.float64();
    case "decimal":
      return arrow.decimal128(type.precision, type.scale);
    case "binary":
      return arrow.binary();
    case "date":
      return counted ? arrow.int32() : arrow.dateDay();
    case "timestamp":
    case "timestampNtz":
      return counted ? arrow.int64() : arrow.timestamp(MICROSECOND, type.kind === "timestamp" ? "UTC" : null);
    case "yearMonthInterval":
      return counted ? arrow.int32() : arrow.interval(arrow.IntervalUnit.YEAR_MONTH);
    case "dayTimeInterval":
      return counted ? arrow.int64() : arrow.duration(MICROSECOND);
    case "array":
      return arrow.list(inner(type.element));
    case "map":
      return arrow.map(inner(type.key), inner(type.value));
    case "struct":
      return arrow.struct(type.fields.map((field) => arrow.field(field.name, inner(field.type))));
    default:
      return arrow.utf8();
  }
}

/** Roughly the bytes that a value takes. */
export function sizeOf(value: Value): number {
  if (typeof value === "string") return 4 + Buffer.byteLength(value);
  if (value instanceof Uint8Array) return 4 + value.length;
  return Array.isArray(value) ? value.reduce((size: number, item) => size + sizeOf(item), 4) : 16;
}

/** An Arrow stream of rows, given the carriers of their columns. */
export function writeRows(rows: readonly Row[], carriers: readonly { name: string; type: DataType }[]): Uint8Array {
  const columns = carriers.map(({ type }, index) =>
    arrow.columnFromArray(
      rows.map((row) => row[index] ?? null),
      arrowType(type, true),
    ),
  );
  const fields = carriers.map(({ name, type }) => arrow.field(name, arrowType(type, false)));
  return arrow.tableToIPC(new arrow.Table({ fields }, columns), { format: "stream" })!;
}
