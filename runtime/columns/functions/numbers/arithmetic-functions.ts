import { sparkError } from "../../../errors/errors.js";
import { defineFunction, type Application, type Parameter, type ScalarFunction } from "../../../ir/definitions.js";
import { constantOf, type Expression } from "../../../ir/expression.js";
import * as t from "../../../types/data-type.js";
import type { DataType, DecimalDataType } from "../../../types/data-type.js";
import { asDecimal } from "../../../types/widening.js";
import { orNull } from "../../../values/cast.js";
import { powerOfTen } from "../../../values/decimal.js";
import { WHOLE_MAX, type Value } from "../../../values/value.js";
import { castTo } from "../../core/cast-function.js";
import { isWideDecimal, NARROW_PRECISION, withOwnDigits } from "../../core/comparison-functions.js";
import * as p from "../../parameters.js";
import { decimalResult, idealDigits, NEGATED_DIGITS, negationOf, operationOf, type Operator } from "./operations.js";

const number = p.peer(p.number);
const exactNumber = p.peer(
  p.parameter("a whole number or a decimal", (type) => t.isNumeric(type) && !t.isFloating(type)),
);

function operandsOf(name: string, operator: Operator, args: readonly Expression[]): readonly Expression[] {
  const common = p.commonTypeOf(name, [args[0].type, args[1].type]);
  if (common.kind === "decimal")
    return withOwnDigits(args).map((arg) => castTo(arg, arg.type.kind === "void" ? common : asDecimal(arg.type)));
  const type = operator === "div" ? t.LONG : operator === "/" || common.kind === "void" ? t.DOUBLE : common;
  return args.map((arg) => castTo(arg, type));
}

function decimalsOf({ args }: Application): [DecimalDataType, DecimalDataType] | undefined {
  const [a, b] = [args[0].type, args[1].type];
  return a.kind === "decimal" && b.kind === "decimal" ? [a, b] : undefined;
}

function resultOf(operator: Operator, application: Application): DataType {
  if (operator === "div") return t.LONG;
  const decimals = decimalsOf(application);
  return decimals ? decimalResult(operator, ...decimals) : t.withNullable(application.args[0].type, false);
}

function cannotOverflow(operator: Operator, application: Application): boolean {
  const decimals = decimalsOf(application);
  if (decimals) return operator !== "pmod" && idealDigits(operator, ...decimals)[0] <= t.MAX_PRECISION;
  const [left, right] = application.args;
  if (operator === "div") return constantOf(right) !== -1n;
  return t.isFloating(left.type) || operator === "%" || operator === "pmod";
}

function isZero(value: Value | undefined): boolean {
  return value === 0 || value === 0n;
}

function isSafeDivisor(divisor: Expression): boolean {
  return divisor.kind === "literal" && !isZero(divisor.value);
}

function unchecked(operator: "+" | "-" | "*", [a, b]: readonly string[], application: Application): string | undefined {
  const decimals = decimalsOf(application);
  if (!decimals) return application.args[0].type.kind === "float" ? undefined : `(${a} ${operator} ${b})`;
  const { scale } = decimalResult(operator, ...decimals);
  if (scale !== idealDigits(operator, ...decimals)[1]) return undefined;
  const shifts = decimals.map((type) => (operator === "*" ? 0 : scale - type.scale));
  if (shifts.some((shift) => shift > NARROW_PRECISION)) return undefined;
  const [x, y] = [a, b].map((sql, index) => (shifts[index] === 0 ? sql : `${sql} * ${powerOfTen(shifts[index])}`));
  return `(${x} ${operator} ${y})`;
}

/** What an operator shares with its `try` form, which gives null in place of an error. */
function signature(name: string, operator: Operator, lenient: boolean) {
  const operand: Parameter = operator === "div" ? exactNumber : number;
  return {
    name,
    takes: [operand, operand],
    prepare: ({ args }: Application) => operandsOf(name, operator, args),
    returns: (application: Application) => t.withNullable(resultOf(operator, application), lenient),
  };
}

function arithmetic(name: string, operator: "+" | "-" | "*"): ScalarFunction {
  return defineFunction({
    ...signature(name, operator, false),
    infallible: (application) => cannotOverflow(operator, application),
    spark: ([a, b]) => `(${a} ${operator} ${b})`,
    compile: ({ args }) => operationOf(operator, args[0].type, args[1].type),
    sqliteUnchecked: (sql, application) => unchecked(operator, sql, application),
  });
}

function lenientArithmetic(name: string, operator: Operator, spark: string): ScalarFunction {
  return defineFunction({
    ...signature(name, operator, true),
    infallible: true,
    spark,
    compile: ({ args }) => orNull(operationOf(operator, args[0].type, args[1].type)),
  });
}

export const PLUS = arithmetic("plus", "+");
export const MINUS = arithmetic("minus", "-");
export const TIMES = arithmetic("times", "*");
export const TRY_PLUS = lenientArithmetic("tryPlus", "+", "try_add");
export const TRY_MINUS = lenientArithmetic("tryMinus", "-", "try_subtract");
export const TRY_TIMES = lenientArithmetic("tryTimes", "*", "try_multiply");

/** SQLite's own division of whole numbers, where it is exact for a divisor above zero. */
function wholeDivision(operator: Operator, [a, b]: readonly string[]): string {
  if (operator === "pmod") return `CASE WHEN ${a} % ${b} < 0 THEN ${a} % ${b} + ${b} ELSE ${a} % ${b} END`;
  return `(${a} ${operator === "div" ? "/" : "%"} ${b})`;
}

function division(name: string, operator: Operator, spark: ScalarFunction["spark"], lenient = false): ScalarFunction {
  const errorClass = operator === "/" || operator === "div" ? "DIVIDE_BY_ZERO" : "REMAINDER_BY_ZERO";
  return defineFunction({
    ...signature(name, operator, lenient),
    infallible: (application) =>
      lenient || (isSafeDivisor(application.args[1]) && cannotOverflow(operator, application)),
    spark,
    lazy([dividend, divisor], { args }) {
      const strict = operationOf(operator, args[0].type, args[1].type);
      const divide = lenient ? orNull(strict) : strict;
      return (slots) => {
        // Spark evaluates the divisor first.
        const b = divisor(slots);
        if (b === null || (lenient && isZero(b))) return null;
        const a = dividend(slots);
        if (a === null) return null;
        if (isZero(b)) throw sparkError(errorClass, `The divisor of ${name} is zero.`);
        return divide(a, b);
      };
    },
    sqlite(sql, { args }, { fallback }) {
      if (!t.isWhole(args[0].type)) return undefined;
      const native = wholeDivision(operator, sql);
      if (Number(constantOf(args[1])) > 0) return native;
      return `CASE WHEN ${sql[1]} > 0 THEN ${native} ELSE ${fallback} END`;
    },
    ...(operator === "/" &&
      !lenient && {
        sqliteUnchecked: ([a, b], { type }) => (type.kind === "double" ? `(${a} / ${b})` : undefined),
      }),
  });
}

export const DIVIDE = division("div", "/", ([a, b]) => `(${a} / ${b})`);
export const MOD = division("mod", "%", ([a, b]) => `(${a} % ${b})`);
export const P_MOD = division("pMod", "pmod", "pmod");
export const INT_DIV = division("intDiv", "div", ([a, b]) => `(${a} div ${b})`);
export const TRY_DIVIDE = division("tryDiv", "/", "try_divide", true);
export const TRY_MOD = division("tryMod", "%", "try_mod", true);

function negatesSafely(type: DataType): boolean {
  return type.kind === "decimal" ? type.precision <= NEGATED_DIGITS : t.isFloating(type);
}

export const NEGATE = defineFunction({
  name: "negate",
  takes: [p.number],
  returns: ({ args }) => args[0].type,
  infallible: ({ type }) => negatesSafely(type),
  spark: ([value]) => `(- ${value})`,
  compile: ({ type }) => negationOf(type),
  sqliteUnchecked([value], { type }) {
    // SQLite subtracts from zero, which loses the sign of a zero.
    return type.kind === "float" ? undefined : type.kind === "double" ? `(${value} * -1.0)` : `(- ${value})`;
  },
});

export const ABS = defineFunction({
  name: "abs",
  takes: [p.number],
  returns: ({ args }) => args[0].type,
  infallible: ({ type }) => negatesSafely(type),
  spark: "abs",
  compile({ type }) {
    const negate = negationOf(type);
    return t.isFloating(type) ? Math.abs : (value: number | bigint) => (value < 0 ? negate(value) : value);
  },
  sqlite([value], { type }, { fallback }) {
    if (type.kind === "decimal") return isWideDecimal(type) ? undefined : `abs(${value})`;
    if (t.isFloating(type)) return `CASE WHEN ${value} <= 0 THEN 0.0 - ${value} ELSE ${value} END`;
    const max = type.kind === "long" ? 2n ** 63n - 1n : WHOLE_MAX[type.kind as "int"];
    return `CASE WHEN ${value} < -${max} THEN ${fallback} ELSE abs(${value}) END`;
  },
});
