// Spark's `from_csv`, `to_csv` and `schema_of_csv`.
import { DoricError } from "../../errors/errors.js";
import { DOUBLE, type DataType, type Field } from "../../types/data-type.js";
import { simpleString } from "../../types/print.js";
import { digitCount, parseDecimal } from "../decimal.js";
import { bigDecimalText } from "../java-format.js";
import { castTextToTimestamp } from "../parse-datetime.js";
import { textOf } from "../to-text.js";
import type { Entry, Row, Value } from "../value.js";
import { cellJoiner, cellSplitter } from "./csv-cells.js";
import type { OptionReader } from "./options.js";
import * as scalars from "./scalars.js";
import { TimeSpelling, type TextReader } from "./scalars.js";

function readBoolean(text: string): boolean | undefined {
  return /^(true|false)$/i.test(text) ? text.length === 4 : undefined;
}

function cellReaders(options: OptionReader): (type: DataType) => TextReader {
  const times = new TimeSpelling(options);
  const specialNumbers = new Map([
    [options.text("positiveInf") ?? "Inf", Infinity],
    [options.text("negativeInf") ?? "-Inf", -Infinity],
    [options.text("nanValue") ?? "NaN", NaN],
  ]);
  return (type) => {
    const { kind } = type;
    switch (kind) {
      case "string":
        return (text) => text;
      case "binary":
        return (text) => Buffer.from(text);
      case "boolean":
        return readBoolean;
      case "byte":
      case "short":
      case "int":
      case "long":
        return (text) => scalars.readWhole(text, kind);
      case "float":
      case "double": {
        const read = scalars.floatingReader(type);
        return (text) => specialNumbers.get(text) ?? read(text);
      }
      case "decimal":
        return (text) => scalars.readDecimal(text, type);
      case "date":
      case "timestamp":
      case "timestampNtz":
        return times.reader(kind);
      default:
        throw options.refusal(`Reading ${simpleString(type)}`);
    }
  };
}

/** Cells that are null or spell it are null. */
function cellsReader(options: OptionReader): (line: string) => (string | null)[] {
  const split = cellSplitter(options);
  const [nullText, emptyText] = [options.text("nullValue") ?? "", options.text("emptyValue") ?? ""];
  return (line) =>
    split(line).map((cell) => (cell === null || (cell || emptyText) === nullText ? null : cell || emptyText));
}

export function csvReader(all: readonly Field[], options: OptionReader): (line: string) => Row {
  const { fields, complete } = scalars.withoutCorruptField(all, options);
  const [cellsOf, failsFast] = [cellsReader(options), options.failsFast()];
  const readers = fields.map((field) => field.type).map(cellReaders(options));
  return (line) => {
    const cells = cellsOf(line);
    const values = readers.map((read, index) => (typeof cells[index] === "string" ? read(cells[index]) : null));
    const malformed = cells.length !== fields.length || values.includes(undefined);
    if (malformed && failsFast) throw scalars.malformedRecord(options.owner, line);
    return complete(
      values.map((value) => value ?? null),
      malformed && line ? line.replace(/\r?\n$/, "") : null,
    );
  };
}

export function csvWriter(fields: readonly Field[], options: OptionReader): (row: Row) => string | null {
  const [join, times, nullText] = [cellJoiner(options), new TimeSpelling(options), options.text("nullValue")];

  /** Inside a nested value, a null is nothing at all unless it has a spelling. */
  function inner(type: DataType): (value: Value, lead: string) => string {
    const write = present(type);
    return (value, lead) => (value !== null ? lead + write(value) : nullText === undefined ? "" : ` ${nullText}`);
  }

  function present(type: DataType): (value: Value) => string {
    switch (type.kind) {
      case "decimal":
        return (unscaled) => bigDecimalText(unscaled as bigint, type.scale);
      case "date":
      case "timestamp":
      case "timestampNtz":
        return times.writer(type.kind);
      case "array": {
        const element = inner(type.element);
        return (items) => `[${(items as Row).map((item, at) => element(item, at > 0 ? " " : "")).join(",")}]`;
      }
      case "map": {
        const [key, value] = [present(type.key), inner(type.value)];
        return (entries) => `{${(entries as Entry[]).map(([k, v]) => `${key(k)} ->${value(v, " ")}`).join(", ")}}`;
      }
      case "struct": {
        const members = type.fields.map((field) => inner(field.type));
        return (row) => `{${(row as Row).map((value, at) => members[at](value, at > 0 ? " " : "")).join(",")}}`;
      }
      case "variant":
      case "calendarInterval":
        throw options.refusal(`Writing ${simpleString(type)}`);
      default:
        return textOf(type, "show");
    }
  }

  const writers = fields.map((field) => present(field.type));
  return (row) => join(row.map((value, index) => (value === null ? null : writers[index](value))));
}

export function csvSchemaGuesser(options: OptionReader): (line: string) => string {
  const [cellsOf, readerOf, times] = [cellsReader(options), cellReaders(options), new TimeSpelling(options)];
  const readDouble = readerOf(DOUBLE);
  const readDate = times.reader("date");
  const readTimestamp = times.patterns.timestamp === undefined ? undefined : times.reader("timestamp");

  function guess(text: string | null): string {
    if (!text) return "STRING";
    if (scalars.readWhole(text, "long") !== undefined)
      return scalars.readWhole(text, "int") === undefined ? "BIGINT" : "INT";
    const decimal = parseDecimal(text);
    if (decimal?.scale === 0 && digitCount(decimal.unscaled) <= 38) return `DECIMAL(${digitCount(decimal.unscaled)},0)`;
    if (readDouble(text) !== undefined) return "DOUBLE";
    const mayBeDate = times.patterns.date !== undefined || /^(\d{4}|[+-]\d{4,})-\d\d-\d\d$/.test(text);
    if (mayBeDate && readDate(text) !== undefined) return "DATE";
    if ((readTimestamp ? readTimestamp(text) : castTextToTimestamp(text, true)) !== undefined) return "TIMESTAMP";
    return readBoolean(text) === undefined ? "STRING" : "BOOLEAN";
  }

  return (line) => {
    if (line === "") throw new DoricError(`${options.owner} needs a line that is not empty.`);
    return `STRUCT<${cellsOf(line)
      .map((cell, index) => `_c${index}: ${guess(cell)}`)
      .join(", ")}>`;
  };
}
