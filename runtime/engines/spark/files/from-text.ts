// SQL that reads values from text strictly. Spark's own readers round, cut or give null where a value does not fit.
import { holdsJson } from "../../../formats/json/from-json.js";
import type { AnyReadOptions } from "../../../ir/files.js";
import { isFloating, isNested, isWhole, mapChildTypes, mapOf, STRING, VARIANT } from "../../../types/data-type.js";
import type { DataType } from "../../../types/data-type.js";
import { ddlOf, simpleString } from "../../../types/print.js";
import { sparkString } from "../../../values/spark-literal.js";
import { rebuilt } from "../query/nested.js";

export const PLAIN_NUMBER = String.raw`[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?`;
export const ISO_DATE = String.raw`[+-]?\d{4,7}-\d\d?-\d\d?`;
const CLOCK = String.raw`[T ]\d\d?:\d\d(:\d\d(\.\d{1,6}0*)?)?`;
const ZONE = String.raw` ?(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)`;
export const ISO_TIMESTAMP = `${ISO_DATE}(${CLOCK}(${ZONE})?)?`;
const GROUPED = String.raw`[+-]?[1-9]\d{0,2}([,'’ \u00a0\u202f\u2009])\d{3}(\1\d{3})*(\.\d+)?`;
const BASE64 = "[A-Za-z0-9+/]*={0,2}";

export function matches(text: string, pattern: string): string {
  return `${text} RLIKE ${sparkString(String.raw`\A(?:${pattern})\z`)}`;
}

/** SQL that fails. `reason` is a list of SQL texts. */
export function misfit(column: string, reason: string): string {
  const start = sparkString(`[CAST_INVALID_INPUT] A value does not fit the column \`${column}\`: `);
  return `raise_error(concat(${start}, ${reason}))`;
}

/** What is known of the column that is read. */
export interface Reading {
  readonly column: string;
  readonly options: AnyReadOptions;
  /** SQL for the file's path. */
  readonly file?: string;
}

export function withPoint(text: string, mark: AnyReadOptions["decimalSeparator"]): string {
  if (!mark) return text;
  const pointed = mark === "," ? `translate(${text}, ',.', '.,')` : text;
  return `if(${matches(pointed, GROUPED)}, regexp_replace(${pointed}, '[^-+.0-9]', ''), ${pointed})`;
}

function exactDecimal(text: string, precision: number, scale: number): string {
  const value = `try_cast(${text} AS decimal(${precision},${scale}))`;
  const unrounded = matches(text, String.raw`[+-]?\d*(\.\d{0,${scale}}0*)?`);
  const sameNumber = `${text} ILIKE '%e%' AND CAST(${value} AS double) = try_cast(${text} AS double)`;
  return `CASE WHEN ${matches(text, PLAIN_NUMBER)} AND (${unrounded} OR ${sameNumber}) THEN ${value} END`;
}

/** Null where the text is not a value of the type. */
function attempt(text: string, type: DataType, options: AnyReadOptions): string {
  const cast = (sql: string): string => `try_cast(${sql} AS ${ddlOf(type)})`;
  const written = (pattern: string | undefined, usual: string): string =>
    pattern === undefined
      ? `CASE WHEN ${matches(text, usual)} THEN ${cast(text)} END`
      : cast(`try_to_timestamp(${text}, ${sparkString(pattern)})`);
  const number = withPoint(text, options.decimalSeparator);
  if (isWhole(type)) return `coalesce(${cast(text)}, ${cast(exactDecimal(number, 19, 0))})`;
  if (isFloating(type)) {
    const finite = `${matches(number, PLAIN_NUMBER)} AND abs(${cast(number)}) < double('inf')`;
    return `CASE WHEN ${finite} OR ${matches(text, "(?i)nan|[+-]?inf(inity)?")} THEN ${cast(number)} END`;
  }
  switch (type.kind) {
    case "decimal":
      return exactDecimal(number, type.precision, type.scale);
    case "date":
      return written(options.dateFormat, `${ISO_DATE}([T ]00:00(:00(\\.0+)?)?Z?)?`);
    case "timestamp":
      return written(options.timestampFormat, ISO_TIMESTAMP);
    case "timestampNtz":
      return written(options.timestampFormat, `${ISO_DATE}(${CLOCK})?`);
    case "binary":
      return `CASE WHEN ${matches(text, BASE64)} THEN try_to_binary(${text}, 'base64') END`;
    case "variant":
      return `try_parse_json(${text})`;
    case "void":
      return "NULL";
    default:
      return cast(text);
  }
}

/** The type to parse JSON as, so that no digit is lost before it is checked. */
export function jsonCarrier(type: DataType): DataType {
  if (type.kind === "map") return mapOf(STRING, jsonCarrier(type.value));
  if (isNested(type)) return mapChildTypes(type, jsonCarrier);
  return holdsJson(type) || type.kind === "decimal" ? VARIANT : STRING;
}

export function parseJson(text: string, carrier: DataType): string {
  const strict = "map('mode', 'FAILFAST', 'allowSingleQuotes', 'false')";
  return `from_json(${text}, ${sparkString(ddlOf(carrier))}, ${strict})`;
}

/** Reads a value from what `jsonCarrier` made of it. */
export function fromJson(sql: string, type: DataType, reading: Reading, depth = 0): string {
  const plain = { ...reading, options: { ...reading.options, decimalSeparator: undefined } };
  if (type.kind === "variant") return sql;
  if (holdsJson(type)) return type.nullable ? `nullif(to_json(${sql}), 'null')` : `to_json(${sql})`;
  if (!isNested(type)) return fromText(type.kind === "decimal" ? `CAST(${sql} AS string)` : sql, type, plain);
  return rebuilt(sql, jsonCarrier(type), type, depth, (part, _, to, isKey) =>
    (isKey ? fromText : fromJson)(part, to, plain, depth + 1),
  );
}

/** Reads a value from a text of its own, such as a cell. A nested value is JSON there. */
export function fromText(text: string, type: DataType, reading: Reading, depth = 0): string {
  if (type.kind === "string") return type.collation ? `CAST(${text} AS ${ddlOf(type)})` : text;
  if (isNested(type)) return fromJson(parseJson(text, jsonCarrier(type)), type, reading, depth);
  const { column, options, file } = reading;
  const place = file ? `, ', in ', ${file}` : "";
  const refusal = misfit(column, `'"', ${text}, ${sparkString(`" is not ${simpleString(type)}`)}${place}, '.'`);
  return `CASE WHEN ${text} IS NOT NULL THEN coalesce(${attempt(`trim(${text})`, type, options)}, ${refusal}) END`;
}
