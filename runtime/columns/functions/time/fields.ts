// The parts of a date or a time.
import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { INT } from "../../../types/data-type.js";
import type { IntegerType } from "../../../types/spark-types.js";
import { civilFromDays, timeOfDay } from "../../../values/calendar.js";
import { dayOfYear, isoWeek, weekdayOf } from "../../../values/date-arithmetic.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";

declare module "../../kinds.js" {
  interface DateExpr<T, N, Name, R> {
    /**
     * The year.
     * @spark year
     */
    year(): Result<IntegerType, N, R>;
    /**
     * The quarter, from 1 to 4.
     * @spark quarter
     */
    quarter(): Result<IntegerType, N, R>;
    /**
     * The month, from 1 to 12.
     * @spark month
     */
    month(): Result<IntegerType, N, R>;
    /**
     * The ISO week, from 1 to 53. Weeks start on Monday, and the first one has the year's first Thursday.
     * @spark weekofyear
     */
    weekOfYear(): Result<IntegerType, N, R>;
    /**
     * The day of the year, from 1 to 366.
     * @spark dayofyear
     */
    dayOfYear(): Result<IntegerType, N, R>;
    /**
     * The day of the month, from 1 to 31.
     * @spark dayofmonth
     */
    dayOfMonth(): Result<IntegerType, N, R>;
    /**
     * The day of the week, from 1 for Sunday to 7 for Saturday.
     * @spark dayofweek
     */
    dayOfWeek(): Result<IntegerType, N, R>;
  }

  interface DateTimeExpr<T, N, Name, R> {
    /**
     * The hour, from 0 to 23. An instant's is that of UTC.
     * @spark hour
     */
    hour(): Result<IntegerType, N, R>;
    /**
     * The minute, from 0 to 59.
     * @spark minute
     */
    minute(): Result<IntegerType, N, R>;
    /**
     * The whole second, from 0 to 59.
     * @spark second
     */
    second(): Result<IntegerType, N, R>;
  }
}

/** `ofText` reads the field from SQLite's `YYYY-MM-DD`, which is the form of the years 0 to 9999. */
function dateField(
  name: string,
  evaluate: (days: number) => number,
  ofText?: (date: string) => string,
): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.date],
    returns: INT,
    infallible: true,
    spark: name.toLowerCase(),
    evaluate,
    sqlite: ([date], _, tools) =>
      ofText && `CASE WHEN typeof(${date}) = 'text' THEN ${ofText(date)} ELSE ${tools.fallback} END`,
  });
}

/** SQLite's cast reads digits up to the next dash. */
function digitsAt(position: number): (date: string) => string {
  return (date) => `CAST(${position === 1 ? date : `substr(${date}, ${position})`} AS INTEGER)`;
}

function timeField(name: string, unit: number, count: number): ScalarFunction {
  const cycle = unit * count;
  return defineFunction({
    name,
    takes: [p.timestamp],
    returns: INT,
    infallible: true,
    spark: name,
    evaluate: (micros: bigint) => Math.floor(timeOfDay(micros) / unit) % count,
    sqlite: ([micros]) => `((${micros} % ${cycle} + ${cycle}) % ${cycle} / ${unit})`,
  });
}

const quarterOf = (days: number): number => Math.ceil(civilFromDays(days).month / 3);

defineMethods("date", {
  year: method(dateField("year", (days) => civilFromDays(days).year, digitsAt(1))),
  quarter: method(dateField("quarter", quarterOf, (date) => `(${digitsAt(6)(date)} + 2) / 3`)),
  month: method(dateField("month", (days) => civilFromDays(days).month, digitsAt(6))),
  weekOfYear: method(dateField("weekOfYear", isoWeek)),
  dayOfYear: method(dateField("dayOfYear", dayOfYear)),
  dayOfMonth: method(dateField("dayOfMonth", (days) => civilFromDays(days).day, digitsAt(9))),
  dayOfWeek: method(dateField("dayOfWeek", (days) => ((weekdayOf(days) + 1) % 7) + 1)),
});

defineMethods("dateTime", {
  hour: method(timeField("hour", 3_600_000_000, 24)),
  minute: method(timeField("minute", 60_000_000, 60)),
  second: method(timeField("second", 1_000_000, 60)),
});
