// Spark's lenient casts from text to dates and timestamps.
import { daysFromCivil, daysOfMicros, isValidDate, MICROS_PER_DAY } from "./calendar.js";
import { queryTime } from "./clock.js";
import { fitsLong } from "./value.js";
import { findZone, instantOf, localTime, UTC, type Zone } from "./zones.js";

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const DATE_AND_REST = /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/s;
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?$/s;

function isBlank(code: number): boolean {
  return code <= 0x20 || code === 0x7f;
}

function trimmed(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

function daysOf([, year, month = "1", day = "1"]: readonly string[]): number | undefined {
  return isValidDate(+year, +month, +day) ? daysFromCivil(+year, +month, +day) : undefined;
}

/** Days since 1970, from `yyyy`, `yyyy-m` or `yyyy-m-d`. After a day, a space or a T may lead anything. */
export function castTextToDate(text: string): number | undefined {
  const match = DATE.exec(trimmed(text));
  const days = match ? daysOf(match) : undefined;
  return days !== undefined && days === (days | 0) ? days : undefined;
}

/** The parts of a timestamp's text. A bare time has no `days`. */
export interface TimestampText {
  readonly days: number | undefined;
  readonly microsOfDay: number;
  readonly zone: Zone | undefined;
}

export function splitTimestampText(text: string): TimestampText | undefined {
  const bare = trimmed(text);
  const timeOnly = text.startsWith("T") ? bare.slice(1) : /^\d\d?:/.test(bare) ? bare : undefined;
  const date = timeOnly === undefined ? DATE_AND_REST.exec(bare) : null;
  const days = date ? daysOf(date) : undefined;
  const time = TIME.exec(timeOnly ?? date?.[4] ?? "0");
  if (!time || (days === undefined && timeOnly === undefined)) return undefined;
  const [, hour, minute = "0", second = "0", fraction = "", zoneId] = time;
  const zone = zoneId === undefined ? undefined : findZone(trimmed(zoneId));
  if (+hour > 23 || +minute > 59 || +second > 59 || (zoneId !== undefined && !zone)) return undefined;
  return {
    days,
    microsOfDay: ((+hour * 60 + +minute) * 60 + +second) * 1e6 + +fraction.slice(0, 6).padEnd(6, "0"),
    zone,
  };
}

/**
 * Microseconds since 1970. `withZone` reads an instant: a zone in the text counts, `defaultZone` stands in for a
 * missing one, and a bare time is today's. Without it the result is a timestamp_ntz, and a zone is ignored.
 */
export function castTextToTimestamp(text: string, withZone: boolean, defaultZone: Zone = UTC): bigint | undefined {
  const parts = splitTimestampText(text);
  if (!parts || (parts.days === undefined && !withZone)) return undefined;
  const zone = withZone ? (parts.zone ?? defaultZone) : UTC;
  const days = parts.days ?? daysOfMicros(localTime(queryTime(), zone));
  const micros = instantOf(BigInt(days) * MICROS_PER_DAY + BigInt(parts.microsOfDay), zone);
  return fitsLong(micros) ? micros : undefined;
}
