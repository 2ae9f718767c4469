import { preview, sparkError } from "../errors/errors.js";
import {
  childTypes,
  isFloating,
  isNested,
  isTemporal,
  isWhole,
  sameStorage,
  type DataType,
} from "../types/data-type.js";
import { simpleString } from "../types/print.js";
import { asDecimal } from "../types/widening.js";
import { daysOfMicros, MICROS_PER_DAY } from "./calendar.js";
import { fitsPrecision, formatDecimal, rescale } from "./decimal.js";
import { textOf } from "./to-text.js";
import type { Entry, Row, Value, ValueFunction } from "./value.js";

/** Converts a value that is not null. It throws Spark's error where the value does not fit. */
export type Converter = (value: Value) => Value;

function scalarConverter(from: DataType, to: DataType): ValueFunction | undefined {
  if (to.kind === "string") return textOf(from);
  if (from.kind === "string" && to.kind === "binary") return (text: string) => Buffer.from(text);
  if (isWhole(from) && isWhole(to) && asDecimal(from).precision < asDecimal(to).precision) {
    return to.kind === "long" ? BigInt : Number;
  }
  if (from.kind === "decimal" && to.kind === "double")
    return (unscaled: bigint) => Number(formatDecimal(unscaled, from.scale));
  if ((isWhole(from) || isFloating(from)) && to.kind === "double") return Number;
  if ((isWhole(from) || from.kind === "decimal") && to.kind === "decimal") {
    return (value: bigint | number) => {
      const unscaled = rescale(BigInt(value), asDecimal(from).scale, to.scale);
      if (fitsPrecision(unscaled, to.precision)) return unscaled;
      throw sparkError(
        "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION",
        `${preview(value)} does not fit ${simpleString(to)}.`,
      );
    };
  }
  if (!isTemporal(from) || !isTemporal(to)) return undefined;
  if (from.kind === "date") return (days: number) => BigInt(days) * MICROS_PER_DAY;
  return to.kind === "date" ? daysOfMicros : (micros: bigint) => micros;
}

/** Spark's ANSI cast between two types; undefined where it has none. */
export function converterOf(from: DataType, to: DataType): Converter | undefined {
  if (from.kind === "void" || sameStorage(from, to)) return (value) => value;
  if (!isNested(from) || !isNested(to)) return scalarConverter(from, to) as Converter | undefined;
  const [sources, targets] = [childTypes(from), childTypes(to)];
  if (from.kind !== to.kind || sources.length !== targets.length) return undefined;
  const inner = sources.map((source, index) => converterOf(source, targets[index]));
  if (inner.includes(undefined)) return undefined;
  const at = (index: number, value: Value): Value => (value === null ? null : inner[index]!(value));
  if (from.kind === "array") return (items) => (items as Row).map((item) => at(0, item));
  if (from.kind === "map") return (entries) => (entries as Entry[]).map(([key, value]) => [at(0, key), at(1, value)]);
  return (row) => (row as Row).map((value, index) => at(index, value));
}
