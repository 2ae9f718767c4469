// What JSON and CSV share: how numbers and times are spelt, and what becomes of a malformed record.
import { DoricError, preview, sparkError } from "../../errors/errors.js";
import { STRING, type DataType, type DecimalDataType, type Field } from "../../types/data-type.js";
import { MICROS_PER_DAY } from "../calendar.js";
import { withAsciiDigits } from "../cast-text.js";
import { converterOf } from "../cast.js";
import { datetimeWriter, type TemporalKind } from "../datetime-pattern-format.js";
import { datetimeReader } from "../datetime-pattern-parse.js";
import { fitsPrecision, parseDecimal, rescale } from "../decimal.js";
import { castTextToDate, castTextToTimestamp, splitTimestampText } from "../parse-datetime.js";
import { fitsLong, WHOLE_MAX, type Row, type Value } from "../value.js";
import { UTC, zoneOf, type Zone } from "../zones.js";
import type { OptionReader } from "./options.js";

/** Undefined for text that does not fit. */
export type TextReader = (text: string) => Value | undefined;

const WRITTEN_AS: Readonly<Record<TemporalKind, string>> = {
  date: "yyyy-MM-dd",
  timestamp: "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
  timestampNtz: "yyyy-MM-dd'T'HH:mm:ss.SSS",
};

export class TimeSpelling {
  readonly patterns: Readonly<Record<TemporalKind, string | undefined>>;
  private readonly zone: Zone;

  constructor(options: OptionReader) {
    const zoneId = options.text("timeZone");
    this.zone = zoneId === undefined ? UTC : zoneOf(zoneId);
    this.patterns = {
      date: options.text("dateFormat"),
      timestamp: options.text("timestampFormat"),
      timestampNtz: options.text("timestampNTZFormat"),
    };
  }

  reader(kind: TemporalKind): TextReader {
    const pattern = this.patterns[kind];
    if (pattern !== undefined) {
      const read = datetimeReader(pattern, kind);
      return (text) => read(text, this.zone);
    }
    if (kind === "timestampNtz")
      return (text) => (splitTimestampText(text)?.zone ? undefined : castTextToTimestamp(text, false));
    const read = kind === "date" ? castTextToDate : (text: string) => castTextToTimestamp(text, true, this.zone);
    // Spark 2 let "GMT" stand anywhere.
    return (text) => read(text) ?? read(text.replace("GMT", ""));
  }

  writer(kind: TemporalKind): (value: Value) => string {
    const write = datetimeWriter(this.patterns[kind] ?? WRITTEN_AS[kind], kind);
    if (kind === "date") return (days) => write(BigInt(days as number) * MICROS_PER_DAY);
    return (micros) => write(micros as bigint, kind === "timestamp" ? this.zone : UTC);
  }
}

export function readWhole(text: string, kind: "byte" | "short" | "int" | "long"): number | bigint | undefined {
  const digits = withAsciiDigits(text);
  if (!/^[+-]?\d+$/.test(digits)) return undefined;
  const value = BigInt(digits);
  if (kind === "long") return fitsLong(value) ? value : undefined;
  return value >= -WHOLE_MAX[kind] - 1 && value <= WHOLE_MAX[kind] ? Number(value) : undefined;
}

/** Commas may stand anywhere. */
export function readDecimal(text: string, { precision, scale }: DecimalDataType): bigint | undefined {
  const parsed = parseDecimal(withAsciiDigits(text).replaceAll(",", ""));
  const unscaled = parsed && rescale(parsed.unscaled, parsed.scale, scale);
  return unscaled !== undefined && fitsPrecision(unscaled, precision) ? unscaled : undefined;
}

/** Java's `parseDouble` or `parseFloat`. They read what a cast does, but for its other spellings of the special values. */
export function floatingReader(type: DataType): TextReader {
  const cast = converterOf(STRING, type)!;
  return (text) => {
    if (/n/i.test(text) && !/NaN|Infinity/.test(text)) return undefined;
    try {
      return cast(text);
    } catch (error) {
      if (error instanceof DoricError) return undefined;
      throw error;
    }
  };
}

export function malformedRecord(owner: string, text: string): DoricError {
  return sparkError(
    "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION",
    `In ${owner}, ${preview(text)} does not fit the type. The mode PERMISSIVE gives nulls instead.`,
  );
}

/** A struct may have a field that is not read from the record, and holds the text of a malformed one. */
export function withoutCorruptField(
  all: readonly Field[],
  options: OptionReader,
): { fields: readonly Field[]; complete(row: Row, malformedText: string | null): Row } {
  const name = options.text("columnNameOfCorruptRecord") ?? "_corrupt_record";
  const index = all.findIndex((field) => field.name === name);
  if (index < 0) return { fields: all, complete: (row) => row };
  if (all[index].type.kind !== "string")
    throw sparkError(
      "INVALID_CORRUPT_RECORD_TYPE",
      `The field ${name} holds malformed records, so it must be a string.`,
    );
  return { fields: all.toSpliced(index, 1), complete: (row, text) => row.toSpliced(index, 0, text) };
}
