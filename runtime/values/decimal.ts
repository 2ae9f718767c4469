import { preview, sparkError } from "../errors/errors.js";

/** An exact number: `unscaled / 10^scale`. */
export interface Decimal {
  readonly unscaled: bigint;
  readonly scale: number;
}

export type Rounding = "halfUp" | "halfEven" | "floor" | "ceiling" | "down";

const POWERS = Array.from({ length: 120 }, (_, exponent) => 10n ** BigInt(exponent));
const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
/** Beyond any double's exponent, and small enough that hostile text cannot ask for a huge power of ten. */
const MAX_EXPONENT = 5000;

export function powerOfTen(exponent: number): bigint {
  return POWERS[exponent] ?? 10n ** BigInt(exponent);
}

/** Reads digits with an optional sign, point and exponent. The scale is negative for a form such as 1e3. */
export function parseDecimal(text: string): Decimal | undefined {
  const match = DECIMAL_TEXT.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  if (whole.length + fraction.length === 0) return undefined;
  const shift = Math.max(-MAX_EXPONENT, Math.min(MAX_EXPONENT, Number(exponent)));
  return { unscaled: BigInt(sign + whole + fraction), scale: fraction.length - shift };
}

/** Plain digits, with exactly `scale` of them after the point. */
export function formatDecimal(unscaled: bigint, scale: number): string {
  if (scale === 0) return String(unscaled);
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

export function divideRounded(dividend: bigint, divisor: bigint, rounding: Rounding = "halfUp"): bigint {
  const quotient = dividend / divisor;
  const remainder = dividend % divisor;
  if (remainder === 0n || rounding === "down") return quotient;
  const negative = dividend < 0n !== divisor < 0n;
  const away = negative ? quotient - 1n : quotient + 1n;
  if (rounding === "floor") return negative ? away : quotient;
  if (rounding === "ceiling") return negative ? quotient : away;
  const excess = 2n * (remainder < 0n ? -remainder : remainder) - (divisor < 0n ? -divisor : divisor);
  if (excess === 0n && rounding === "halfEven") return quotient % 2n === 0n ? quotient : away;
  return excess >= 0n ? away : quotient;
}

/** The same number at another scale, rounded if that has fewer digits. */
export function rescale(unscaled: bigint, from: number, to: number, rounding: Rounding = "halfUp"): bigint {
  if (to === from) return unscaled;
  return to > from ? unscaled * powerOfTen(to - from) : divideRounded(unscaled, powerOfTen(from - to), rounding);
}

export function fitsPrecision(unscaled: bigint, precision: number): boolean {
  return (unscaled < 0n ? -unscaled : unscaled) < POWERS[precision];
}

/** The unscaled value of a text in a decimal type, if the type holds it without rounding. */
export function exactDecimal(text: string, type: { precision: number; scale: number }): bigint | undefined {
  const parsed = parseDecimal(text);
  if (!parsed) return undefined;
  const unscaled = rescale(parsed.unscaled, parsed.scale, type.scale);
  const exact = parsed.scale <= type.scale || rescale(unscaled, type.scale, parsed.scale) === parsed.unscaled;
  return exact && fitsPrecision(unscaled, type.precision) ? unscaled : undefined;
}

export function digitCount(unscaled: bigint): number {
  return String(unscaled < 0n ? -unscaled : unscaled).length;
}

/** The value, if a decimal type has room for it. */
export function checkedDecimal(unscaled: bigint, type: { precision: number; scale: number }): bigint {
  if (fitsPrecision(unscaled, type.precision)) return unscaled;
  throw sparkError(
    "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION",
    `${preview(formatDecimal(unscaled, type.scale))} does not fit decimal(${type.precision},${type.scale}).`,
  );
}
