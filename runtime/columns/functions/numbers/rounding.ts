import { defineFunction, type Application, type ScalarFunction } from "../../../ir/definitions.js";
import { constantOf } from "../../../ir/expression.js";
import * as t from "../../../types/data-type.js";
import type { DataType, DecimalDataType } from "../../../types/data-type.js";
import type { DecimalType, LongType, StringType } from "../../../types/spark-types.js";
import {
  compareExactly,
  nearestDouble,
  nearestFloat,
  saturatedLong,
  shortestDigits,
} from "../../../values/cast-floats.js";
import { wholeOf } from "../../../values/cast-numbers.js";
import { checkedDecimal, formatDecimal, rescale, type Decimal, type Rounding } from "../../../values/decimal.js";
import type { ValueFunction } from "../../../values/value.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { overflow } from "./operations.js";

/** The type of `ceil` and `floor`. */
export type WholePart<Kind> = Kind extends "decimal" ? DecimalType : LongType;

declare module "../../kinds.js" {
  interface NumberExpr<T, N, Name, R> {
    /**
     * The least whole number that is not below this one: a long, or a decimal for decimals.
     * @spark ceil
     */
    ceil(): Result<WholePart<T["~kind"]>, N, R>;
    /**
     * The greatest whole number that is not above this one: a long, or a decimal for decimals.
     * @spark floor
     */
    floor(): Result<WholePart<T["~kind"]>, N, R>;
    /**
     * Rounds to `scale` fraction digits, 0 by default; a negative scale rounds to tens, hundreds and so on.
     * Halves go away from zero.
     *
     * @example
     * orders.price.div(3).round(2)
     * @spark round
     */
    round(scale?: number): Result<T, N, R>;
    /**
     * As `round`, but halves go to the even digit.
     * @spark bround
     */
    bRound(scale?: number): Result<T, N, R>;
    /**
     * Text such as `"1,234.50"`. Halves go to the even digit; null for a negative number of decimals.
     * @spark format_number
     */
    formatNumber<V extends IntArg>(decimals: V): Result<StringType, null, R, V>;
  }
}

/** No double has a digit this far from its point. */
const FARTHEST_DIGIT = 400;

function roundedDecimalType({ precision, scale }: DecimalDataType, wanted: number): DecimalDataType {
  const kept = Math.max(0, Math.min(scale, wanted));
  return t.decimalOf(Math.min(Math.max(precision - scale + 1 + kept, 1 - wanted), t.MAX_PRECISION), kept);
}

function toWhole(name: "ceil" | "floor"): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.number],
    returns: ({ args: [{ type }] }) =>
      type.kind !== "decimal" ? t.LONG : type.scale === 0 ? type : roundedDecimalType(type, 0),
    infallible: true,
    spark: name,
    compile({ args: [{ type }] }) {
      if (t.isWhole(type)) return BigInt;
      if (type.kind !== "decimal") return (value: number) => saturatedLong(Math[name](value));
      return (unscaled: bigint) => rescale(unscaled, type.scale, 0, name === "ceil" ? "ceiling" : "floor");
    },
    // SQLite's cast holds a double at the ends of the range, and makes 0 of the text NaN, as Spark does with NaN.
    sqlite: ([value], { args: [{ type }] }) =>
      type.kind === "decimal" ? undefined : t.isWhole(type) ? value : `CAST(${name}(${value} + 0.0) AS INTEGER)`,
  });
}

function roundDigits(digits: Decimal, scale: number, rounding: Rounding): Decimal {
  return digits.scale <= scale ? digits : { unscaled: rescale(digits.unscaled, digits.scale, scale, rounding), scale };
}

function floatingRounder(type: DataType, scale: number, rounding: Rounding): (value: number) => number {
  const nearest = type.kind === "float" ? nearestFloat : nearestDouble;
  const factor = type.kind === "double" && scale >= 0 && scale <= 15 ? Number(`1e${scale}`) : NaN;
  return (value) => {
    // Far from a half, plain arithmetic gives what the digits would.
    const shifted = value * factor;
    const whole = Math.round(shifted);
    if (Math.abs(shifted) < 1e12 && Math.abs(shifted - whole) < 0.49) return whole / factor + 0;
    return Number.isFinite(value) ? nearest(roundDigits(shortestDigits(value), scale, rounding)) : value;
  };
}

function rounder(from: DataType, to: DataType, scale: number, rounding: Rounding): ValueFunction {
  if (t.isFloating(from)) return floatingRounder(from, scale, rounding);
  const own = from.kind === "decimal" ? from.scale : 0;
  return (value: number | bigint) => {
    const digits = roundDigits({ unscaled: BigInt(value), scale: own }, scale, rounding);
    if (to.kind === "decimal") return checkedDecimal(rescale(digits.unscaled, digits.scale, to.scale), to);
    const whole = wholeOf(rescale(digits.unscaled, digits.scale, 0), to);
    if (whole === undefined) throw overflow(`Rounding ${value}`, to);
    return whole;
  };
}

function scaleOf({ args }: Application): number {
  return Math.max(-FARTHEST_DIGIT, Math.min(FARTHEST_DIGIT, Number(constantOf(args[1]) ?? 0)));
}

function roundingFunction(name: string, rounding: Rounding): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.number, p.constant(p.int, 0, 1, 2, 5, 20, -1, -2, -10)],
    optional: 1,
    returns(application) {
      const { type } = application.args[0];
      return type.kind === "decimal" ? roundedDecimalType(type, scaleOf(application)) : type;
    },
    infallible: (application) => t.isFloating(application.type) || scaleOf(application) >= 0,
    spark: name.toLowerCase(),
    compile: (application) => rounder(application.args[0].type, application.type, scaleOf(application), rounding),
  });
}

/** Java writes no more fraction digits than this for anything but a decimal. */
const MOST_FORMATTED_DIGITS = 340;

/** Java rounds the shortest digits, and lets the exact value settle what looks like a half. */
function formatRounding(magnitude: number, digits: Decimal, decimals: number): Rounding {
  if (digits.scale !== decimals + 1 || digits.unscaled % 10n !== 5n) return "halfEven";
  // Java misses the half in a form such as 5.0E-4.
  if (digits.unscaled === 5n && magnitude < 1e-3) return "down";
  return (["ceiling", "halfEven", "down"] as const)[compareExactly(digits, magnitude) + 1];
}

function formatNumber(value: number | bigint, wanted: number, type: DataType): string {
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  const magnitude = sign ? -value : value;
  if (Number.isNaN(value)) return "NaN";
  if (magnitude === Infinity) return `${sign}∞`;
  const decimals = type.kind === "decimal" ? wanted : Math.min(wanted, MOST_FORMATTED_DIGITS);
  const exact = typeof magnitude === "bigint";
  const digits = exact ? { unscaled: magnitude, scale: "scale" in type ? type.scale : 0 } : shortestDigits(magnitude);
  const scale = Math.max(0, Math.min(digits.scale, decimals));
  const rounding = exact ? "halfEven" : formatRounding(magnitude, digits, decimals);
  const [whole, fraction = ""] = formatDecimal(rescale(digits.unscaled, digits.scale, scale, rounding), scale).split(
    ".",
  );
  return sign + whole.replace(/\B(?=(?:\d{3})+$)/g, ",") + (decimals > 0 ? `.${fraction.padEnd(decimals, "0")}` : "");
}

const FORMAT_NUMBER = defineFunction({
  name: "formatNumber",
  takes: [p.number, { ...p.int, examples: [0, 1, 2, 3, 10, -1] }],
  returns: t.withNullable(t.STRING, true),
  infallible: true,
  spark: "format_number",
  compile:
    ({ args }) =>
    (value: number | bigint, decimals: number) =>
      decimals < 0 ? null : formatNumber(value, decimals, args[0].type),
});

defineMethods("number", {
  ceil: method(toWhole("ceil")),
  floor: method(toWhole("floor")),
  round: method(roundingFunction("round", "halfUp")),
  bRound: method(roundingFunction("bRound", "halfEven")),
  formatNumber: method(FORMAT_NUMBER),
});
