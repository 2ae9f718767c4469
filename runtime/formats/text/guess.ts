import { BOOLEAN, DATE, decimalOf, DOUBLE, INT, LONG, MAX_PRECISION } from "../../types/data-type.js";
import { STRING, TIMESTAMP, type DataType } from "../../types/data-type.js";
import { datetimeReader } from "../../values/datetime-pattern-parse.js";
import { fitsLong } from "../../values/value.js";
import { temporalKindOf } from "./dates.js";
import { numberReadings, PLAIN_NUMBER } from "./numbers.js";
import type { Spelling } from "./scalars.js";

/** The most digits that the shortest form of a double has. */
const DOUBLE_DIGITS = 17;
const NUMBER_PARTS = /^[+-]?(\d*)(\.\d*)?([eE].*)?$/;
const NOT_FINITE = /^(?:NaN|[+-]?Inf(?:inity)?)$/;

/** The narrowest type that holds every number it was shown, digit for digit. */
export class NumberGuess {
  private wholeDigits = 1;
  private scale = 0;
  private whole: "int" | "long" | undefined = "int";
  private fitsDouble = true;
  private fitsDecimal = true;

  /** Takes a plain number, NaN or an infinity. */
  add(text: string): void {
    const [, whole, fraction = "", exponent] = NUMBER_PARTS.exec(text) ?? [];
    if (whole === undefined || exponent !== undefined) {
      this.whole = undefined;
      this.fitsDecimal = false;
      return;
    }
    this.wholeDigits = Math.max(this.wholeDigits, whole.length);
    this.scale = Math.max(this.scale, fraction.length - 1);
    if (fraction) {
      this.whole = undefined;
      if (text.length > DOUBLE_DIGITS && text.replace(/^[-+0.]+|\./g, "").length > DOUBLE_DIGITS)
        this.fitsDouble = false;
    } else if ((+text | 0) !== +text) {
      this.whole &&= fitsLong(BigInt(text)) ? "long" : undefined;
      this.fitsDouble &&= Number.isSafeInteger(+text);
    }
  }

  type(): DataType {
    if (this.whole) return this.whole === "int" ? INT : LONG;
    if (this.fitsDouble) return DOUBLE;
    const precision = this.wholeDigits + this.scale;
    return this.fitsDecimal && precision <= MAX_PRECISION ? decimalOf(precision, this.scale) : STRING;
  }
}

export interface GuessRules extends Pick<Spelling, "dateFormat" | "timestampFormat"> {
  /** Whether a number may have a decimal comma or grouped thousands. */
  readonly localNumbers?: boolean;
}

type Kind = "number" | "boolean" | "date" | "timestamp" | "string";

/** The type of a column of text. What a type would lose something of, such as `007`, stays text. */
export class TextGuess {
  private kind: Kind | undefined;
  private readonly numbers = new NumberGuess();
  private readonly patterns: { readonly kind: Kind; readonly read: (text: string) => unknown }[] = [];

  constructor(private readonly rules: GuessRules = {}) {
    const { dateFormat, timestampFormat } = rules;
    if (dateFormat !== undefined) this.patterns.push({ kind: "date", read: datetimeReader(dateFormat, "date") });
    if (timestampFormat !== undefined) {
      this.patterns.push({ kind: "timestamp", read: datetimeReader(timestampFormat) });
    }
  }

  get isEmpty(): boolean {
    return this.kind === undefined;
  }

  add(text: string): void {
    if (this.kind === "string") return;
    const kind = this.kindOf(text);
    const bothTemporal = [kind, this.kind].every((one) => one === "date" || one === "timestamp");
    if (this.kind === undefined || this.kind === kind) this.kind = kind;
    else this.kind = bothTemporal && this.patterns.length === 0 ? "timestamp" : "string";
  }

  type(): DataType {
    if (this.kind === "number") return this.numbers.type();
    return { boolean: BOOLEAN, date: DATE, timestamp: TIMESTAMP, string: STRING }[this.kind ?? "string"];
  }

  private kindOf(text: string): Kind {
    const patterned = this.patterns.find(({ read }) => read(text) !== undefined);
    if (patterned) return patterned.kind;
    const number = this.plainNumber(text);
    if (number !== undefined) {
      if (/^-?0\d|^\+\d+$/.test(number)) return "string";
      this.numbers.add(number);
      return "number";
    }
    if (/^(?:true|false)$/i.test(text)) return "boolean";
    const temporal = temporalKindOf(text);
    return temporal && !this.patterns.some(({ kind }) => kind === temporal) ? temporal : "string";
  }

  private plainNumber(text: string): string | undefined {
    if (PLAIN_NUMBER.test(text) || NOT_FINITE.test(text)) return text;
    if (!this.rules.localNumbers || !text.includes(",")) return undefined;
    const [point, comma] = numberReadings(text);
    return comma ?? point;
  }
}
