import type { DataType } from "../types/data-type.js";
import { ddlOf, sendable } from "../types/print.js";
import { formatDate } from "./calendar.js";
import { formatDecimal } from "./decimal.js";
import { doubleText, floatText } from "./to-text.js";
import { toHex, type Entry, type Row, type Value, type ValueFunction } from "./value.js";

/** Text as a Spark SQL literal. `${` is broken up too, since a server may substitute variables even there. */
export function sparkString(text: string): string {
  return `'${sendable(text).replace(/[\\']|(?<=\$)\{/g, "\\$&")}'`;
}

const SUFFIXES = { byte: "Y", short: "S", int: "", long: "L" };

function presentLiteral(type: DataType): ValueFunction<string> {
  const cast = (sql: string): string => `CAST(${sql} AS ${ddlOf(type)})`;
  switch (type.kind) {
    case "byte":
    case "short":
    case "int":
    case "long": {
      const suffix = SUFFIXES[type.kind];
      return (value: number) => (value < 0 ? `(${value}${suffix})` : `${value}${suffix}`);
    }
    case "float":
      return (value: number) => cast(`'${floatText(value)}'`);
    case "double":
      return (value: number) => cast(`'${doubleText(value)}'`);
    case "decimal":
      return (unscaled: bigint) => cast(`'${formatDecimal(unscaled, type.scale)}'`);
    case "string":
      return (text: string) => (type.collation ? cast(sparkString(text)) : sparkString(text));
    case "binary":
      return (bytes: Uint8Array) => `X'${toHex(bytes)}'`;
    case "date":
      return (days: number) => `DATE'${formatDate(days)}'`;
    case "timestamp":
      return (micros: bigint) => `timestamp_micros(${micros}L)`;
    case "timestampNtz":
      return (micros: bigint) => cast(`timestamp_micros(${micros}L)`);
    case "variant":
      return (json: string) => `parse_json(${sparkString(json)})`;
    case "yearMonthInterval":
      return (months: number) => cast(`make_ym_interval(0, ${months})`);
    case "dayTimeInterval":
      return (micros: bigint) => cast(`CAST(${formatDecimal(micros, 6)}BD AS INTERVAL SECOND)`);
    case "calendarInterval":
      return ([months, days, micros]: [number, number, bigint]) =>
        `make_interval(0, ${months}, 0, ${days}, ${micros / 3_600_000_000n}, 0, ${formatDecimal(micros % 3_600_000_000n, 6)})`;
    case "array":
      return (items: Row) => cast(`array(${items.map((item) => sparkLiteral(item, type.element)).join(", ")})`);
    case "map":
      return (entries: Entry[]) =>
        cast(
          `map(${entries.map(([k, v]) => `${sparkLiteral(k, type.key)}, ${sparkLiteral(v, type.value)}`).join(", ")})`,
        );
    case "struct":
      return (row: Row) =>
        cast(`struct(${type.fields.map((field, index) => sparkLiteral(row[index], field.type)).join(", ")})`);
    default:
      return String;
  }
}

/** Spark SQL for a value of exactly this type. */
export function sparkLiteral(value: Value, type: DataType): string {
  if (value === null) return type.kind === "void" ? "NULL" : `CAST(NULL AS ${ddlOf(type)})`;
  return presentLiteral(type)(value as never);
}
