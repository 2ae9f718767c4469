// Moving through the calendar.
import { preview, sparkError } from "../../../errors/errors.js";
import { defineFunction, type Parameter, type ScalarFunction } from "../../../ir/definitions.js";
import { constantOf } from "../../../ir/expression.js";
import { DATE, DOUBLE, INT, TIMESTAMP, TIMESTAMP_NTZ, withNullable } from "../../../types/data-type.js";
import type { DateType, DoubleType, IntegerType, TimestampType } from "../../../types/spark-types.js";
import type { Kind } from "../../../types/typing.js";
import { daysFromCivil, isValidDate } from "../../../values/calendar.js";
import * as dates from "../../../values/date-arithmetic.js";
import type { Value } from "../../../values/value.js";
import { call, method } from "../../call.js";
import { defineMethods } from "../../column.js";
import type { Expr, IntArg, Result, Temporal } from "../../kinds.js";
import * as p from "../../parameters.js";
import { readAs, suchAs } from "../text/arguments.js";

/** A date or a timestamp: a column, a `Date`, or `"YYYY-MM-DD"` with or without a time. */
export type TimeArg = string | Date | Expr<Temporal>;
/** The units that a date can be truncated to. */
export type DateUnit = "year" | "quarter" | "month" | "week";
/** The units that a timestamp can be truncated to. */
export type TimeUnit = DateUnit | "day" | "hour" | "minute" | "second" | "millisecond" | "microsecond";
/** What `truncate` gives for each kind, and the units that are sure to give a value. */
export interface Truncation extends Record<Exclude<Kind, "date">, { type: TimestampType; unit: TimeUnit }> {
  date: { type: DateType; unit: DateUnit };
}

declare module "../../kinds.js" {
  interface DateExpr<T, N, Name, R> {
    /**
     * The date so many days later.
     * @spark date_add
     */
    addDays<V extends IntArg>(days: V): Result<DateType, N, R, V>;
    /**
     * The date so many days earlier.
     * @spark date_sub
     */
    subDays<V extends IntArg>(days: V): Result<DateType, N, R, V>;
    /**
     * The date so many months later. A day past the month's end becomes its last day.
     * @spark add_months
     */
    addMonths<V extends IntArg>(months: V): Result<DateType, N, R, V>;
    /**
     * The calendar days from `start` to this.
     * @spark datediff
     */
    diff<V extends TimeArg>(start: V): Result<IntegerType, N, R, V>;
    /**
     * The months from `start` to this, where part of a month counts in 31sts. It has 8 digits unless `roundOff` is false.
     * @spark months_between
     */
    monthsBetween<V extends [start: TimeArg, roundOff?: BooleanArg]>(...args: V): Result<DoubleType, N, R, V[number]>;
    /**
     * The last day of the month.
     * @spark last_day
     */
    lastDayOfMonth(): Result<DateType, N, R>;
    /**
     * The same as `lastDayOfMonth`.
     * @spark last_day
     */
    endOfMonth(): Result<DateType, N, R>;
    /**
     * The first later date that falls on a weekday, such as "Monday", "Mon" or "Mo".
     * @spark next_day
     */
    nextDay<V extends TextArg>(weekday: V): Result<DateType, N, R, V>;
    /**
     * The start of the year, quarter, month or week (a Monday); for a timestamp also of the day, hour, minute, second or
     * millisecond. Null for any other unit.
     *
     * @example
     * orders.placed.truncate("month")
     * @spark date_trunc
     */
    truncate<V extends TimeUnit | (string & {}) | Expr<OfKind<"string">>, K extends Kind = T["~kind"]>(
      unit: V,
    ): Result<Truncation[K]["type"], N | (V extends Truncation[K]["unit"] ? never : null), R, V>;
  }
}

/** So many days from the years 1000 to 9000, a date is still stored as text. */
const SHIFT_LIMIT = 300_000;

/** Spark's days wrap around in 32 bits. */
function dayShift(name: string, spark: string, sign: 1 | -1): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.date, p.int],
    returns: DATE,
    infallible: true,
    spark,
    evaluate: (days: number, count: number) => (days + sign * count) | 0,
    sqlite([date, count], _, { fallback }) {
      const safe = `${date} BETWEEN '1000' AND '9000' AND ${count} BETWEEN -${SHIFT_LIMIT} AND ${SHIFT_LIMIT}`;
      return `CASE WHEN ${safe} THEN date(${date}, (${count} * ${sign}) || ' days') ELSE ${fallback} END`;
    },
  });
}

const ADD_MONTHS = defineFunction({
  name: "addMonths",
  takes: [p.date, p.int],
  returns: DATE,
  spark: "add_months",
  evaluate: dates.addMonths,
});

/** A plain value is read by its own form, and then cast as a column is. */
const plainType = (_: unknown, value: unknown) => (typeof value === "string" ? TIMESTAMP_NTZ : TIMESTAMP);

const DIFF = defineFunction({
  name: "diff",
  takes: [p.date, { ...p.date, plainType }],
  returns: INT,
  infallible: true,
  spark: "datediff",
  evaluate: (end: number, start: number) => (end - start) | 0,
  sqlite: ([end, start], _, { fallback }) =>
    `CASE WHEN typeof(${end}) = 'text' AND typeof(${start}) = 'text' ` +
    `THEN CAST(julianday(${end}) - julianday(${start}) AS INTEGER) ELSE ${fallback} END`,
});

const MONTHS_BETWEEN = defineFunction({
  name: "monthsBetween",
  takes: [p.timestamp, { ...p.timestamp, plainType }, p.boolean],
  optional: 1,
  returns: DOUBLE,
  infallible: true,
  spark: "months_between",
  evaluate: dates.monthsBetween,
});

const LAST_DAY = defineFunction({
  name: "lastDayOfMonth",
  takes: [p.date],
  returns: DATE,
  infallible: true,
  spark: "last_day",
  evaluate: (days: number) => dates.lastDayOfMonth(days) | 0,
});

function weekdayNamed(name: string): number {
  const spellings = (day: string): string[] => [day, day.slice(0, 3), day.slice(0, 2)];
  const index = dates.WEEKDAYS.findIndex((day) => spellings(day.toUpperCase()).includes(name.toUpperCase()));
  if (index < 0)
    throw sparkError("ILLEGAL_DAY_OF_WEEK", `${preview(name)} is not a day of the week, such as "Monday".`);
  return index;
}

const weekday = readAs(1, weekdayNamed);

const NEXT_DAY = defineFunction({
  name: "nextDay",
  takes: [p.date, suchAs(p.text, "Monday", "tu", "WED", "sunday")],
  prepare: weekday.prepare,
  returns: DATE,
  infallible: weekday.isSound,
  spark: "next_day",
  evaluate: (days: number, name: string) => (days + 1 + ((weekdayNamed(name) - dates.weekdayOf(days) + 6) % 7)) | 0,
});

const unit = suchAs(p.text, "year", "YY", "quarter", "month", "week", "day", "hour", "second", "millisecond", "era");

function truncation<Time extends Value>(
  subject: Parameter,
  spark: ScalarFunction["spark"],
  truncate: (time: Time, unit: string) => Time | null,
  epoch: Time,
): ScalarFunction {
  const isKnown = (name: Value | undefined): name is string =>
    typeof name === "string" && truncate(epoch, name) !== null;
  return defineFunction({
    name: "truncate",
    takes: [subject, unit],
    returns: ({ args }) => withNullable(subject.castTo!, !isKnown(constantOf(args[1]))),
    infallible: subject === p.date,
    spark,
    // Spark looks at the unit first, and does not compute the time for one that it does not know.
    lazy:
      ([timeOf, unitOf]) =>
      (slots) => {
        const name = unitOf(slots);
        if (!isKnown(name)) return null;
        const time = timeOf(slots) as Time | null;
        return time === null ? null : truncate(time, name);
      },
  });
}

defineMethods("date", {
  addDays: method(dayShift("addDays", "date_add", 1)),
  subDays: method(dayShift("subDays", "date_sub", -1)),
  addMonths: method(ADD_MONTHS),
  diff: method(DIFF),
  monthsBetween: method(MONTHS_BETWEEN),
  lastDayOfMonth: method(LAST_DAY),
  endOfMonth: method(LAST_DAY),
  nextDay: method(NEXT_DAY),
  truncate: method(truncation(p.date, "trunc", dates.truncateDate, 0)),
});
defineMethods("dateTime", {
  truncate: method(
    truncation(p.timestamp, ([time, name]) => `date_trunc(${name}, ${time})`, dates.truncateTimestamp, 0n),
  ),
});

const MAKE_DATE = defineFunction({
  name: "makeDate",
  takes: [suchAs(p.int, 2024, 1900, 0, -1), suchAs(p.int, 1, 2, 12), suchAs(p.int, 1, 28, 29, 31)],
  returns: DATE,
  spark: "make_date",
  evaluate(year: number, month: number, day: number) {
    if (Math.abs(year) < 1e9 && isValidDate(year, month, day))
      return dates.checkedDays(daysFromCivil(year, month, day));
    throw sparkError(
      "DATETIME_FIELD_OUT_OF_BOUNDS.WITH_SUGGESTION",
      `There is no day ${day} in month ${month} of the year ${year}.`,
    );
  },
});

/**
 * The date of a year, a month and a day. One that does not exist is an error.
 * @spark make_date
 */
export function makeDate<V extends [year: IntArg, month: IntArg, day: IntArg]>(
  ...parts: V
): Result<DateType, never, never, V[number]> {
  return call(MAKE_DATE, parts);
}
