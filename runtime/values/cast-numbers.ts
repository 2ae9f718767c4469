// Casts among numbers, and between numbers and what Spark counts in them: booleans, timestamps and intervals.
import { sparkError, type DoricError } from "../errors/errors.js";
import { isInterval } from "../types/cast-rules.js";
import { isFloating, type DataType, type IntervalDataType } from "../types/data-type.js";
import { simpleString } from "../types/print.js";
import { floorDivide, MICROS_PER_SECOND } from "./calendar.js";
import { nearestDouble, nearestFloat, saturatedLong, shortestDigits } from "./cast-floats.js";
import { checkedDecimal, powerOfTen, rescale } from "./decimal.js";
import { textOf } from "./to-text.js";
import { fitsLong, LONG_MAX, LONG_MIN, WHOLE_MAX, type Value, type ValueFunction } from "./value.js";

/** In months or microseconds. */
const UNIT_SIZES: Readonly<Record<string, bigint>> = {
  year: 12n,
  month: 1n,
  day: 86_400_000_000n,
  hour: 3_600_000_000n,
  minute: 60_000_000n,
  second: MICROS_PER_SECOND,
};

function lastUnit({ units }: IntervalDataType): bigint {
  return UNIT_SIZES[units.split(" ").at(-1)!];
}

/** The value of a whole-number type or an interval; undefined if it has no room. */
export function wholeOf(value: bigint, { kind }: DataType): Value | undefined {
  if (kind === "long" || kind === "dayTimeInterval") return fitsLong(value) ? value : undefined;
  const max = WHOLE_MAX[kind === "byte" || kind === "short" ? kind : "int"];
  return value <= max && value >= -max - 1 ? Number(value) : undefined;
}

function overflow(value: Value, from: DataType, to: DataType): DoricError {
  const message = `The ${simpleString(from)} ${textOf(from)(value)} does not fit ${simpleString(to)}.`;
  return sparkError("CAST_OVERFLOW", message);
}

/** The long that a double is cut to. Spark compares as doubles, so 2^63 passes for the greatest long. */
function truncated(value: number): bigint | undefined {
  return Math.abs(value) <= 2 ** 63 ? saturatedLong(value) : undefined;
}

function fromFloating(from: DataType, to: DataType): ValueFunction {
  const refuse = (value: number): never => {
    throw overflow(value, from, to);
  };
  switch (to.kind) {
    case "boolean":
      return (value: number) => value !== 0;
    case "double":
      return Number;
    case "float":
      return Math.fround;
    case "decimal":
      return (value: number) => {
        if (!Number.isFinite(value)) return null;
        const { unscaled, scale } = shortestDigits(value);
        return checkedDecimal(rescale(unscaled, scale, to.scale), to);
      };
    case "timestamp":
      return (value: number) => {
        if (!Number.isFinite(value)) throw sparkError("CAST_INVALID_INPUT", `${value} is not a time.`);
        return truncated(value * 1e6) ?? refuse(value);
      };
    default:
      return (value: number) => {
        const whole = truncated(value);
        return (whole === undefined ? undefined : wholeOf(whole, to)) ?? refuse(value);
      };
  }
}

/** From a type whose values are `read(value) / 10^scale` exactly. */
function fromExact(from: DataType, to: DataType, read: (value: never) => bigint, scale: number): ValueFunction {
  const fitted = (whole: bigint, value: Value): Value => {
    const result = wholeOf(whole, to);
    if (result === undefined) throw overflow(value, from, to);
    return result;
  };
  if (isInterval(to)) {
    const unit = lastUnit(to);
    return (value) => fitted(rescale(read(value) * unit, scale, 0), value);
  }
  switch (to.kind) {
    case "boolean":
      return (value) => read(value) !== 0n;
    case "double":
      return scale === 0 ? Number : (value) => nearestDouble({ unscaled: read(value), scale });
    case "float":
      return (value) => nearestFloat({ unscaled: read(value), scale });
    case "decimal":
      return (value) => checkedDecimal(rescale(read(value), scale, to.scale), to);
    case "timestamp":
      // Beyond the range, Spark wraps a decimal around and holds a whole number at the end.
      if (from.kind === "decimal") return (value) => BigInt.asIntN(64, rescale(read(value), scale, 6, "down"));
      return (value) => {
        const micros = read(value) * MICROS_PER_SECOND;
        return micros > LONG_MAX ? LONG_MAX : micros < LONG_MIN ? LONG_MIN : micros;
      };
    default:
      return (value) => fitted(read(value) / powerOfTen(scale), value);
  }
}

function fromTimestamp(from: DataType, to: DataType): ValueFunction {
  if (to.kind === "decimal") return fromExact(from, to, BigInt, 6);
  if (to.kind === "double") return (micros: bigint) => Number(micros) / 1e6;
  if (to.kind === "float") return (micros: bigint) => Math.fround(Number(micros) / 1e6);
  return fromExact(from, to, (micros: bigint) => floorDivide(micros, MICROS_PER_SECOND), 0);
}

function fromInterval(from: IntervalDataType, to: DataType): ValueFunction {
  const unit = lastUnit(isInterval(to) ? to : from);
  if (isInterval(to)) return (amount: number | bigint) => wholeOf((BigInt(amount) / unit) * unit, to)!;
  if (unit === MICROS_PER_SECOND) return fromExact(from, to, BigInt, 6);
  return fromExact(from, to, (amount: number | bigint) => BigInt(amount) / unit, 0);
}

/** For a pair that `castExists` allows. */
export function numberConverter(from: DataType, to: DataType): ValueFunction {
  if (isFloating(from)) return fromFloating(from, to);
  if (isInterval(from)) return fromInterval(from, to);
  if (from.kind === "timestamp") return fromTimestamp(from, to);
  return fromExact(from, to, BigInt, from.kind === "decimal" ? from.scale : 0);
}
