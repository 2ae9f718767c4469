// Weeks, months and units of time, over days and microseconds since 1970.
import { sparkError } from "../errors/errors.js";
import {
  civilFromDays,
  daysFromCivil,
  daysInMonth,
  daysOfMicros,
  floorDivide,
  MICROS_PER_DAY,
  timeOfDay,
} from "./calendar.js";
import { fitsLong } from "./value.js";

export const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

export function checkedDays(days: number): number {
  if (days === (days | 0)) return days;
  throw sparkError("ARITHMETIC_OVERFLOW", "The date is more than 5.8 million years from 1970.");
}

export function checkedMicros(micros: bigint): bigint {
  if (fitsLong(micros)) return micros;
  throw sparkError("ARITHMETIC_OVERFLOW", "The timestamp is more than 292,000 years from 1970.");
}

/** Monday is 0. */
export function weekdayOf(days: number): number {
  return ((days % 7) + 10) % 7;
}

export function dayOfYear(days: number): number {
  return days - daysFromCivil(civilFromDays(days).year, 1, 1) + 1;
}

/** A week belongs to the year of its Thursday. */
export function isoWeek(days: number): number {
  return Math.ceil(dayOfYear(days - weekdayOf(days) + 3) / 7);
}

export function addMonths(days: number, count: number): number {
  const start = civilFromDays(days);
  const months = start.year * 12 + start.month - 1 + count;
  const year = Math.floor(months / 12);
  const month = months - year * 12 + 1;
  return checkedDays(daysFromCivil(year, month, Math.min(start.day, daysInMonth(year, month))));
}

export function lastDayOfMonth(days: number): number {
  const { year, month, day } = civilFromDays(days);
  return days - day + daysInMonth(year, month);
}

/** Whole between the same day of two months or their last days. Otherwise the rest counts in months of 31 days. */
export function monthsBetween(end: bigint, start: bigint, rounded = true): number {
  const [to, from] = [end, start].map((micros) => {
    const { year, month, day } = civilFromDays(daysOfMicros(micros));
    const seconds = day * 86_400 + Math.floor(timeOfDay(micros) / 1e6);
    return { months: year * 12 + month, day, isLast: day === daysInMonth(year, month), seconds };
  });
  if (to.day === from.day || (to.isLast && from.isLast)) return to.months - from.months;
  const months = to.months - from.months + (to.seconds - from.seconds) / (31 * 86_400);
  return rounded ? Math.round(months * 1e8) / 1e8 + 0 : months;
}

const MONTHS_IN = new Map(Object.entries({ YEAR: 12, YYYY: 12, YY: 12, QUARTER: 3, MONTH: 1, MON: 1, MM: 1 }));
const MICROS_IN = new Map(
  Object.entries({ DAY: 864e8, DD: 864e8, HOUR: 36e8, MINUTE: 6e7, SECOND: 1e6, MILLISECOND: 1e3, MICROSECOND: 1 }),
);

/** The first day of a date's week, month, quarter or year; null for any other unit. */
export function truncateDate(days: number, unit: string): number | null {
  if (unit.toUpperCase() === "WEEK") return (days - weekdayOf(days)) | 0;
  const span = MONTHS_IN.get(unit.toUpperCase());
  if (span === undefined) return null;
  const { year, month } = civilFromDays(days);
  return daysFromCivil(year, month - ((month - 1) % span), 1) | 0;
}

export function truncateTimestamp(micros: bigint, unit: string): bigint | null {
  const span = MICROS_IN.get(unit.toUpperCase());
  if (span !== undefined) return checkedMicros(floorDivide(micros, BigInt(span)) * BigInt(span));
  const days = truncateDate(daysOfMicros(micros), unit);
  return days === null ? null : checkedMicros(BigInt(days) * MICROS_PER_DAY);
}
