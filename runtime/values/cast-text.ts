// Casts from strings. Each reader gives undefined for text that Spark does not take.
import { preview, sparkError } from "../errors/errors.js";
import { isWhole, type DataType, type DecimalDataType } from "../types/data-type.js";
import { simpleString } from "../types/print.js";
import { nearestDouble, nearestFloat } from "./cast-floats.js";
import { wholeOf } from "./cast-numbers.js";
import { checkedDecimal, digitCount, parseDecimal, rescale, type Decimal } from "./decimal.js";
import { castTextToDate, castTextToTimestamp } from "./parse-datetime.js";
import type { Value } from "./value.js";

type Reader = (text: string) => Value | undefined;

const SPACE = 0x20;
const DELETE = 0x7f;
const MAX_INT = 2 ** 31 - 1;

/** Drops spaces and control characters. Only Spark's own readers count DELETE among them; Java's do not. */
function trimmed(text: string, alsoDelete: boolean): string {
  const blank = (at: number): boolean => text.charCodeAt(at) <= SPACE || (alsoDelete && text.charCodeAt(at) === DELETE);
  let [start, end] = [0, text.length];
  while (start < end && blank(start)) start++;
  while (start < end && blank(end - 1)) end--;
  return text.slice(start, end);
}

function readBoolean(text: string): boolean | undefined {
  const word = trimmed(text, true);
  return /^(?:t|true|y|yes|1)$/i.test(word) ? true : /^(?:f|false|n|no|0)$/i.test(word) ? false : undefined;
}

function readWhole(text: string, type: DataType): Value | undefined {
  const digits = trimmed(text, true);
  return /^[+-]?\d+$/.test(digits) ? wholeOf(BigInt(digits), type) : undefined;
}

/** Java's hexadecimal form, such as `0x1.8p3`, without its sign. */
function hexadecimalDigits(text: string): Decimal | undefined {
  const match = /^0x([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)$/i.exec(text);
  if (!match) return undefined;
  const [, whole, fraction = "", exponent] = match;
  if (whole + fraction === "") return undefined;
  // Past this many places, the value is zero or infinite whatever its digits are.
  const reach = 4 * text.length + 1100;
  const shift = Math.max(-reach, Math.min(reach, Number(exponent))) - 4 * fraction.length;
  const bits = BigInt(`0x${whole}${fraction}`);
  return shift >= 0
    ? { unscaled: bits << BigInt(shift), scale: 0 }
    : { unscaled: bits * 5n ** BigInt(-shift), scale: -shift };
}

function readFloating(text: string, nearest: (digits: Decimal) => number): number | undefined {
  const word = trimmed(text, false);
  const [sign, body] = [word.startsWith("-") ? -1 : 1, word.replace(/^[+-]/, "")];
  if (/^inf(?:inity)?$/i.test(body)) return sign * Infinity;
  if (body === "NaN" || /^nan$/i.test(word)) return NaN;
  const bare = body.replace(/[df]$/i, "");
  const digits = /^[+-]/.test(bare) ? undefined : (parseDecimal(bare) ?? hexadecimalDigits(bare));
  return digits && sign * nearest(digits);
}

/** Java's decimals take the digits of every script. Unicode lists each script's from zero to nine. */
export function withAsciiDigits(text: string): string {
  return text.replace(/[\u0660-\uffff]/g, (character) => {
    const code = character.charCodeAt(0);
    let run = 0;
    while (/\p{Nd}/u.test(String.fromCharCode(code - run))) run++;
    return run > 0 ? String((run - 1) % 10) : character;
  });
}

function readDecimal(text: string, type: DecimalDataType): bigint | undefined {
  const word = withAsciiDigits(trimmed(text, false));
  const digits = parseDecimal(word);
  if (!digits || Math.abs(Number(word.split(/e/i)[1] ?? 0)) > MAX_INT) return undefined;
  if (digitCount(digits.unscaled) - digits.scale > 38)
    throw sparkError("NUMERIC_OUT_OF_SUPPORTED_RANGE", `${preview(text)} has more than 38 digits before its point.`);
  return checkedDecimal(rescale(digits.unscaled, digits.scale, type.scale), type);
}

function readerOf(type: DataType): Reader | undefined {
  if (isWhole(type)) return (text) => readWhole(text, type);
  switch (type.kind) {
    case "boolean":
      return readBoolean;
    case "float":
      return (text) => readFloating(text, nearestFloat);
    case "double":
      return (text) => readFloating(text, nearestDouble);
    case "decimal":
      return (text) => readDecimal(text, type);
    case "binary":
      return (text) => Buffer.from(text);
    case "date":
      return castTextToDate;
    case "timestamp":
    case "timestampNtz":
      return (text) => castTextToTimestamp(text, type.kind === "timestamp");
    default:
      return undefined;
  }
}

/** With `lenient`, malformed text gives null without the cost of an error. */
export function textConverter(to: DataType, lenient: boolean): ((text: string) => Value) | undefined {
  const read = readerOf(to);
  if (!read) return undefined;
  return (text) => {
    const value = read(text);
    if (value !== undefined || lenient) return value ?? null;
    throw sparkError("CAST_INVALID_INPUT", `The string ${preview(text)} cannot be read as ${simpleString(to)}.`);
  };
}
