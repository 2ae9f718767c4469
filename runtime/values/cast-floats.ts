// Between binary floating point and decimal digits.
import { parseDecimal, powerOfTen, type Decimal } from "./decimal.js";

/** The shortest digits that name a finite double. Spark rounds and casts these, not the exact value. */
export function shortestDigits(value: number): Decimal {
  return parseDecimal(String(value))!;
}

/** The sign of `digits - value`, with every bit of a finite double taken into account. */
export function compareExactly({ unscaled, scale }: Decimal, value: number): number {
  let [whole, halvings] = [value, 0n];
  for (; !Number.isInteger(whole); halvings++) whole *= 2;
  const left = (unscaled << halvings) * powerOfTen(Math.max(-scale, 0));
  const right = BigInt(whole) * powerOfTen(Math.max(scale, 0));
  return left < right ? -1 : Number(left > right);
}

export function nearestDouble({ unscaled, scale }: Decimal): number {
  return Number(`${unscaled}e${-scale}`);
}

/** Rounding to a double and then to a float goes wrong when the double lies halfway between two floats. */
export function nearestFloat(digits: Decimal): number {
  const double = nearestDouble(digits);
  const float = Math.fround(double);
  if (float === double) return float;
  const other = 2 * double - (Number.isFinite(float) ? float : Math.sign(float) * 2 ** 128);
  if (Math.fround(other) !== other) return float;
  return compareExactly(digits, double) === Math.sign(other - double) ? other : float;
}

/** Java's cast of a double to a long: toward zero, held at the ends of the range, and 0 for NaN. */
export function saturatedLong(value: number): bigint {
  if (value >= 2 ** 63) return 2n ** 63n - 1n;
  return BigInt(Math.trunc(Math.max(value || 0, -(2 ** 63))));
}
