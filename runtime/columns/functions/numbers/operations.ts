// Spark's ANSI arithmetic on values. Operands have one type, except that decimals keep their own precision and scale.
import { sparkError, type DoricError } from "../../../errors/errors.js";
import { decimalOf, MAX_PRECISION, type DataType, type DecimalDataType } from "../../../types/data-type.js";
import { simpleString } from "../../../types/print.js";
import { checkedDecimal, digitCount, divideRounded, powerOfTen, rescale } from "../../../values/decimal.js";
import { fitsLong, WHOLE_MAX, type Value } from "../../../values/value.js";

export type Operator = "+" | "-" | "*" | "/" | "%" | "pmod" | "div";
export type Operation = (a: Value, b: Value) => Value;

/** The fraction digits that Spark keeps when a result needs more than 38 digits. */
const LEAST_SCALE = 6;

/** The precision and scale of a decimal result, before they are cut to 38 digits. */
export function idealDigits(operator: Operator, a: DecimalDataType, b: DecimalDataType): [number, number] {
  const [wholeA, wholeB] = [a.precision - a.scale, b.precision - b.scale];
  const scale = Math.max(a.scale, b.scale);
  switch (operator) {
    case "+":
    case "-":
      return [Math.max(wholeA, wholeB) + scale + 1, scale];
    case "*":
      return [a.precision + b.precision + 1, a.scale + b.scale];
    case "/": {
      const fraction = Math.max(LEAST_SCALE, a.scale + b.precision + 1);
      return [wholeA + b.scale + fraction, fraction];
    }
    case "div":
      return [Math.max(wholeA + b.scale, 1), 0];
    default:
      return [Math.min(wholeA, wholeB) + scale, scale];
  }
}

export function decimalResult(operator: Operator, a: DecimalDataType, b: DecimalDataType): DecimalDataType {
  const [precision, scale] = idealDigits(operator, a, b);
  if (precision <= MAX_PRECISION) return decimalOf(precision, scale);
  return decimalOf(MAX_PRECISION, Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, LEAST_SCALE)));
}

export function overflow(what: string, type: DataType, errorClass = "ARITHMETIC_OVERFLOW"): DoricError {
  return sparkError(errorClass, `${what} overflows ${simpleString(type)}.`);
}

/** Spark has a class of its own for an operator on bytes and shorts. */
export function binaryOverflow(what: string, type: DataType): DoricError {
  return overflow(what, type, type.kind === "byte" || type.kind === "short" ? "BINARY_ARITHMETIC_OVERFLOW" : undefined);
}

function positiveRemainder(a: bigint, b: bigint): bigint {
  const rest = a % b;
  return rest < 0n ? (rest + b) % b : rest;
}

function onDecimals(
  operator: Operator,
  left: DecimalDataType,
  right: DecimalDataType,
): (a: bigint, b: bigint) => bigint {
  const result = decimalResult(operator, left, right);
  if (operator === "*") return (a, b) => checkedDecimal(rescale(a * b, left.scale + right.scale, result.scale), result);
  const scale = Math.max(left.scale, right.scale);
  const [x, y] = [powerOfTen(scale - left.scale), powerOfTen(scale - right.scale)];
  const finished = (unscaled: bigint): bigint => checkedDecimal(rescale(unscaled, scale, result.scale), result);
  switch (operator) {
    case "+":
      return (a, b) => finished(a * x + b * y);
    case "-":
      return (a, b) => finished(a * x - b * y);
    case "/": {
      const shift = x * powerOfTen(result.scale);
      return (a, b) => checkedDecimal(divideRounded(a * shift, b * y), result);
    }
    case "%":
      return (a, b) => finished((a * x) % (b * y));
    case "pmod":
      return (a, b) => finished(positiveRemainder(a * x, b * y));
    case "div":
      // Spark keeps the low 64 bits of a quotient that is too long.
      return (a, b) => BigInt.asIntN(64, checkedDecimal((a * x) / (b * y), result));
  }
}

const ON_BIGINTS: Readonly<Record<Operator, (a: bigint, b: bigint) => bigint>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  div: (a, b) => a / b,
  "%": (a, b) => a % b,
  pmod: (a, b) => (a % b < 0n ? BigInt.asIntN(64, (a % b) + b) % b : a % b),
};

/** `narrow` is what the type does to a sum that it cannot hold. */
function onNumbers(operator: Operator, narrow: (value: number) => number): (a: number, b: number) => number {
  switch (operator) {
    case "+":
      return (a, b) => a + b;
    case "-":
      return (a, b) => a - b;
    case "*":
      return (a, b) => a * b;
    case "%":
      return (a, b) => a % b;
    case "pmod":
      return (a, b) => (a % b < 0 ? narrow((a % b) + b) % b : a % b);
    default:
      return (a, b) => a / b;
  }
}

function typedOperation(operator: Operator, left: DataType, right: DataType): (a: never, b: never) => Value {
  if (left.kind === "decimal") return onDecimals(operator, left, right as DecimalDataType);
  if (left.kind === "double") return onNumbers(operator, Number);
  if (left.kind === "float") {
    const compute = onNumbers(operator, Math.fround);
    return (a: number, b: number) => Math.fround(compute(a, b));
  }
  if (left.kind === "long") {
    const compute = ON_BIGINTS[operator];
    return (a: bigint, b: bigint) => {
      const result = compute(a, b);
      if (fitsLong(result)) return result;
      throw overflow(`${a} ${operator} ${b}`, left);
    };
  }
  const compute = onNumbers(operator, (sum) => sum | 0);
  const max = WHOLE_MAX[left.kind as keyof typeof WHOLE_MAX];
  return (a: number, b: number) => {
    const result = compute(a, b);
    if (result <= max && result >= -max - 1) return result | 0;
    throw binaryOverflow(`${a} ${operator} ${b}`, left);
  };
}

/** Computes on values that are not null, with a divisor that is not zero. */
export function operationOf(operator: Operator, left: DataType, right: DataType): Operation {
  return typedOperation(operator, left, right) as Operation;
}

/** The significant digits that Spark keeps when it changes the sign of a decimal. */
export const NEGATED_DIGITS = 34;

export function negationOf(type: DataType): (value: Value) => Value {
  if (type.kind === "decimal" && type.precision > NEGATED_DIGITS) {
    return (value) => {
      const unit = powerOfTen(Math.max(0, digitCount(value as bigint) - NEGATED_DIGITS));
      return checkedDecimal(-divideRounded(value as bigint, unit, "halfEven") * unit, type);
    };
  }
  const { kind } = type;
  const least = kind === "long" ? -(2n ** 63n) : kind in WHOLE_MAX ? -WHOLE_MAX[kind as "int"] - 1 : undefined;
  if (least === undefined) return (value) => -(value as number);
  return (value) => {
    if (value === least) throw overflow(`-(${value})`, type);
    return value === 0 ? 0 : -(value as number);
  };
}
