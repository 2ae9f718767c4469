// Dates and times to and from text.
import { preview, sparkError } from "../../../errors/errors.js";
import { defineFunction } from "../../../ir/definitions.js";
import { DATE, LONG, STRING, TIMESTAMP, withNullable } from "../../../types/data-type.js";
import type { DateType, LongType, StringType, TimestampType } from "../../../types/spark-types.js";
import { daysOfMicros, MICROS_PER_SECOND } from "../../../values/calendar.js";
import { datetimeWriter } from "../../../values/datetime-pattern-format.js";
import { datetimeReader } from "../../../values/datetime-pattern-parse.js";
import { castTextToDate, castTextToTimestamp } from "../../../values/parse-datetime.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { readAs, suchAs } from "../text/arguments.js";

declare module "../../kinds.js" {
  interface DateExpr<T, N, Name, R> {
    /**
     * As text, by one of Spark's datetime patterns, in US English and UTC.
     *
     * @example
     * orders.placed.format("EEE d MMM yyyy")
     * @spark date_format
     */
    format<V extends TextArg>(pattern: V): Result<StringType, N, R, V>;
  }

  interface WholeExpr<T, N, Name, R> {
    /**
     * Seconds since 1970 as text, by a datetime pattern; `yyyy-MM-dd HH:mm:ss` by default.
     * @spark from_unixtime
     */
    fromUnixTime<V extends [pattern?: TextArg]>(...args: V): Result<StringType, N, R, V[number]>;
  }

  interface StringExpr<T, N, Name, R> {
    /**
     * Reads a date by a datetime pattern, or without one as a cast does. Text that does not fit is an error.
     *
     * @example
     * rows.day.toDate("dd/MM/yyyy")
     * @spark to_date
     */
    toDate<V extends [pattern?: TextArg]>(...args: V): Result<DateType, N, R, V[number]>;
    /**
     * Reads a timestamp by a datetime pattern, or without one as a cast does. Text that does not fit is an error.
     * @spark to_timestamp
     */
    toTimestamp<V extends [pattern?: TextArg]>(...args: V): Result<TimestampType, N, R, V[number]>;
    /**
     * `toTimestamp`, with null for text that does not fit.
     * @spark try_to_timestamp
     */
    tryToTimestamp<V extends [pattern?: TextArg]>(...args: V): Result<TimestampType, null, R, V[number]>;
    /**
     * Reads a time as seconds since 1970, by a datetime pattern; `yyyy-MM-dd HH:mm:ss` by default.
     * @spark unix_timestamp
     */
    unixTimestamp<V extends [pattern?: TextArg]>(...args: V): Result<LongType, N, R, V[number]>;
  }
}

const DEFAULT_PATTERN = "yyyy-MM-dd HH:mm:ss";

const written = readAs(1, datetimeWriter);
const writtenPattern = suchAs(
  p.text,
  DEFAULT_PATTERN,
  "EEEE d MMMM y G",
  "yy-D h:m:s.SSS a",
  "QQQ 'at' kk[:K] XXX",
  "",
);

const FORMAT = defineFunction({
  name: "format",
  takes: [p.timestamp, writtenPattern],
  prepare: written.prepare,
  returns: STRING,
  infallible: written.isSound,
  spark: "date_format",
  evaluate: (micros: bigint, pattern: string) => datetimeWriter(pattern)(micros),
});

const FROM_UNIX_TIME = defineFunction({
  name: "fromUnixTime",
  takes: [p.long, writtenPattern],
  optional: 1,
  prepare: written.prepare,
  returns: STRING,
  infallible: written.isSound,
  spark: "from_unixtime",
  evaluate: (seconds: bigint, pattern: string = DEFAULT_PATTERN) =>
    datetimeWriter(pattern)(BigInt.asIntN(64, seconds * MICROS_PER_SECOND)),
});

const READS_TEXT = {
  takes: [
    suchAs(p.text, "2024-02-29", "2024-02-29 12:34:56", "1969-12-31T23:59:59.5+01:00", "5/3/2021", "20230229"),
    suchAs(p.text, "yyyy-MM-dd", "yyyy-MM-dd[ HH:mm:ss]", "yyyy-MM-dd'T'HH:mm:ss.SSSXXX", "d/M/y", "yyyyMMdd"),
  ],
  optional: 1,
  prepare: readAs(1, datetimeReader).prepare,
};

function tryToTimestamp(text: string, pattern?: string): bigint | undefined {
  return pattern === undefined
    ? castTextToTimestamp(text, true)
    : (datetimeReader(pattern)(text) as bigint | undefined);
}

function misfit(text: string, pattern: string | undefined, wanted: string): never {
  const advice = "tryToTimestamp gives null instead.";
  if (pattern === undefined) throw sparkError("CAST_INVALID_INPUT", `${preview(text)} is not a ${wanted}. ${advice}`);
  throw sparkError("CANNOT_PARSE_TIMESTAMP", `${preview(text)} is not a ${wanted} like ${preview(pattern)}. ${advice}`);
}

const TO_DATE = defineFunction({
  ...READS_TEXT,
  name: "toDate",
  returns: DATE,
  spark: "to_date",
  evaluate: (text: string, pattern?: string) =>
    pattern === undefined
      ? (castTextToDate(text) ?? misfit(text, pattern, "date"))
      : daysOfMicros(tryToTimestamp(text, pattern) ?? misfit(text, pattern, "date")),
});

const TO_TIMESTAMP = defineFunction({
  ...READS_TEXT,
  name: "toTimestamp",
  returns: TIMESTAMP,
  spark: "to_timestamp",
  evaluate: (text: string, pattern?: string) => tryToTimestamp(text, pattern) ?? misfit(text, pattern, "timestamp"),
});

const TRY_TO_TIMESTAMP = defineFunction({
  ...READS_TEXT,
  name: "tryToTimestamp",
  returns: withNullable(TIMESTAMP, true),
  spark: "try_to_timestamp",
  evaluate: (text: string, pattern?: string) => tryToTimestamp(text, pattern) ?? null,
});

const UNIX_TIMESTAMP = defineFunction({
  ...READS_TEXT,
  name: "unixTimestamp",
  returns: LONG,
  spark: "unix_timestamp",
  evaluate: (text: string, pattern: string = DEFAULT_PATTERN) =>
    (tryToTimestamp(text, pattern) ?? misfit(text, pattern, "timestamp")) / MICROS_PER_SECOND,
});

defineMethods("date", { format: method(FORMAT) });
defineMethods("whole", { fromUnixTime: method(FROM_UNIX_TIME) });
defineMethods("string", {
  toDate: method(TO_DATE),
  toTimestamp: method(TO_TIMESTAMP),
  tryToTimestamp: method(TRY_TO_TIMESTAMP),
  unixTimestamp: method(UNIX_TIMESTAMP),
});
