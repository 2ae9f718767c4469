// Values that are not nested, to and from text. Reading is strict: nothing is rounded, cut or made null.
import { unsupported } from "../../errors/errors.js";
import type { AnyReadOptions } from "../../ir/files.js";
import type { DataType } from "../../types/data-type.js";
import { simpleString } from "../../types/print.js";
import { formatDateTime } from "../../values/calendar.js";
import type { TemporalKind } from "../../values/datetime-pattern-format.js";
import { datetimeReader } from "../../values/datetime-pattern-parse.js";
import { exactDecimal } from "../../values/decimal.js";
import { stringCheck } from "../../values/encode.js";
import { notA } from "../../values/misfit.js";
import { textOf } from "../../values/to-text.js";
import { asBuffer, fitsLong, WHOLE_MAX, type Value } from "../../values/value.js";
import { temporalSpelling } from "./dates.js";
import { parseInterval } from "./intervals.js";
import { numberSpelling, PLAIN_NUMBER, type NumberStyle } from "./numbers.js";

/** How one column of one file is written. */
export interface Spelling extends Pick<AnyReadOptions, "dateFormat" | "timestampFormat"> {
  /** Without it, numbers are plain. */
  readonly numbers?: NumberStyle;
  /** Some of its values, which may show whether days or months come first. */
  readonly samples?: readonly string[];
}

/** Throws a `Misfit`. */
export type TextReader = (text: string) => Value;
type Attempt = (text: string) => Value | undefined;

const BOOLEANS = new Map([
  ...["true", "t", "yes", "y", "1"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "0"].map((word) => [word, false] as const),
]);
export const NOT_FINITE = /^(?:nan|[+-]?inf(?:inity)?)$/i;
const SHORT_WHOLE = /^-?\d{1,15}$/;
const WHOLE = { precision: 19, scale: 0 };
/** How Spark's CSV writer spells binary. */
const HEX_LIST = /^\[[\dA-F ]*\]$/;

function parseBinary(text: string): Uint8Array | undefined {
  const isHex = HEX_LIST.test(text);
  const [digits, encoding] = isHex
    ? [text.replace(/[[\] ]/g, "").toLowerCase(), "hex" as const]
    : [text, "base64" as const];
  const bytes = Buffer.from(digits, encoding);
  return bytes.toString(encoding) === digits ? bytes : undefined;
}

function numberAttempt(type: DataType, style: NumberStyle | undefined): Attempt {
  const plain = style ? numberSpelling(style) : (text: string) => (PLAIN_NUMBER.test(text) ? text : undefined);
  const exact = (text: string, room: typeof WHOLE): bigint | undefined => exactDecimal(plain(text) ?? "", room);
  switch (type.kind) {
    case "byte":
    case "short":
    case "int": {
      const max = WHOLE_MAX[type.kind];
      return (text) => {
        const value = Number(SHORT_WHOLE.test(text) ? text : exact(text, WHOLE));
        return value <= max && value >= -max - 1 ? value | 0 : undefined;
      };
    }
    case "long":
      return (text) => {
        const value = SHORT_WHOLE.test(text) ? BigInt(text) : exact(text, WHOLE);
        return value !== undefined && fitsLong(value) ? value : undefined;
      };
    case "decimal":
      return (text) => exact(text, type);
    default:
      return (text) => {
        const value = type.kind === "float" ? Math.fround(Number(plain(text))) : Number(plain(text));
        if (Number.isFinite(value)) return value;
        if (!NOT_FINITE.test(text)) return undefined;
        return /^nan/i.test(text) ? NaN : text.startsWith("-") ? -Infinity : Infinity;
      };
  }
}

function temporalAttempt(kind: TemporalKind, spelling: Spelling): [Attempt, string] {
  const option = kind === "date" ? "dateFormat" : "timestampFormat";
  const pattern = spelling[option];
  const what = kind === "date" ? "a date" : "a timestamp";
  if (pattern !== undefined) return [datetimeReader(pattern, kind), `${what} written as "${pattern}"`];
  return [temporalSpelling(kind, spelling.samples ?? []), `${what}. If it is one, give its pattern as \`${option}\``];
}

/** A parser, and what it expects. */
function attemptOf(type: DataType, spelling: Spelling): [Attempt, string] {
  switch (type.kind) {
    case "boolean":
      return [(text) => BOOLEANS.get(text.toLowerCase()), "true or false"];
    case "byte":
    case "short":
    case "int":
    case "long":
      return [numberAttempt(type, spelling.numbers), `a whole number that fits ${simpleString(type)}`];
    case "decimal":
    case "float":
    case "double":
      return [numberAttempt(type, spelling.numbers), `a number that fits ${simpleString(type)}`];
    case "date":
    case "timestamp":
    case "timestampNtz":
      return temporalAttempt(type.kind, spelling);
    case "binary":
      return [parseBinary, "base64"];
    case "yearMonthInterval":
    case "dayTimeInterval":
      return [(text) => parseInterval(text, type), `an ${simpleString(type)}`];
    case "void":
      return [() => undefined, "null, the only value of void"];
    default:
      throw unsupported(`Reading ${simpleString(type)} from text`, "files have no form for it.");
  }
}

export function scalarReader(type: DataType, spelling: Spelling = {}): TextReader {
  if (type.kind === "string") return type.values || type.limit ? stringCheck(type) : (text) => text;
  const [attempt, expected] = attemptOf(type, spelling);
  return (text) => {
    const value = attempt(text.trim());
    if (value === undefined) throw notA(text, expected);
    return value;
  };
}

/** Text that `scalarReader` and Spark both read back as the same value. It is not for null. */
export function scalarWriter(type: DataType): (value: Value) => string {
  switch (type.kind) {
    case "binary":
      return (bytes) => asBuffer(bytes as Uint8Array).toString("base64");
    case "timestamp":
      return (micros) => `${formatDateTime(micros as bigint)}Z`;
    case "timestampNtz":
      return (micros) => formatDateTime(micros as bigint);
    default:
      return textOf(type);
  }
}
