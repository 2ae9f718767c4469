import { DoricError, preview, sparkError } from "../errors/errors.js";
import { castCannotFail, castExists } from "../types/cast-rules.js";
import {
  childTypes,
  containsType,
  isNested,
  isTemporal,
  sameStorage,
  type DataType,
  type StringDataType,
} from "../types/data-type.js";
import { daysOfMicros, formatDate, MICROS_PER_DAY } from "./calendar.js";
import { numberConverter } from "./cast-numbers.js";
import { textConverter } from "./cast-text.js";
import { textOf } from "./to-text.js";
import { fitsLong, type Entry, type Row, type Value, type ValueFunction } from "./value.js";

/** Converts a value that is not null. It throws Spark's error where the value does not fit. */
export type Converter = (value: Value) => Value;

function stringConverter(from: DataType, { values }: StringDataType): Converter {
  const toText = textOf(from);
  if (!values) return toText;
  const allowed = new Set(values);
  return (value) => {
    const text = toText(value);
    if (allowed.has(text)) return text;
    throw sparkError("CAST_INVALID_INPUT", `${preview(text)} is not one of ${preview(values)}.`);
  };
}

function midnightOf(days: number): bigint {
  const micros = BigInt(days) * MICROS_PER_DAY;
  if (fitsLong(micros)) return micros;
  throw sparkError("ARITHMETIC_OVERFLOW", `The date ${formatDate(days)} is beyond the range of timestamps.`);
}

function scalarConverter(from: DataType, to: DataType, lenient: boolean): ValueFunction | undefined {
  if (to.kind === "variant" || containsType(from, ({ kind }) => kind === "variant")) return undefined;
  if (to.kind === "string") return stringConverter(from, to);
  if (from.kind === "string") return textConverter(to, lenient);
  if (!isTemporal(from) || !isTemporal(to)) return numberConverter(from, to);
  if (from.kind === "date") return midnightOf;
  return to.kind === "date" ? daysOfMicros : (micros: bigint) => micros;
}

function nestedConverter(from: DataType, to: DataType, lenient: boolean): Converter | undefined {
  const targets = childTypes(to);
  const inner = childTypes(from).map((source, index) => converterOf(source, targets[index], lenient));
  if (inner.includes(undefined)) return undefined;
  const at = (index: number, value: Value): Value => (value === null ? null : inner[index]!(value));
  if (from.kind === "array") return (items) => (items as Row).map((item) => at(0, item));
  if (from.kind === "struct") return (row) => (row as Row).map((value, index) => at(index, value));
  return (entries) =>
    (entries as Entry[]).map(([key, value]) => {
      const converted = at(0, key);
      if (converted === null) throw sparkError("NULL_MAP_KEY", `The cast turns the key ${preview(key)} into null.`);
      return [converted, at(1, value)];
    });
}

/** The same function, with null in place of Spark's errors. */
export function orNull<Args extends unknown[], Out>(compute: (...args: Args) => Out): (...args: Args) => Out | null {
  return (...args) => {
    try {
      return compute(...args);
    } catch (error) {
      if (error instanceof DoricError) return null;
      throw error;
    }
  };
}

/**
 * Spark's ANSI cast between two types; with `lenient`, its `try_cast`, which nulls the innermost part that fails.
 * Undefined where Spark has none, and for what only Spark can do: variants, and reading intervals from text.
 */
export function converterOf(from: DataType, to: DataType, lenient = false): Converter | undefined {
  if (!castExists(from, to)) return undefined;
  if (from.kind === "void" || (sameStorage(from, to) && castCannotFail(from, to))) return (value) => value;
  if (isNested(from) && isNested(to)) return nestedConverter(from, to, lenient);
  const convert = scalarConverter(from, to, lenient) as Converter | undefined;
  return convert && lenient ? orNull(convert) : convert;
}
