// Spark 2 counted days before 15 October 1582 in the Julian calendar. Spark reads them as the dates that were meant.
import type { FileMetaData } from "hyparquet";
import { daysFromCivil, daysOfMicros, MICROS_PER_DAY } from "../../values/calendar.js";
import { footerNote } from "./footer.js";

const FIRST_GREGORIAN_DAY = daysFromCivil(1582, 10, 15);
/** Before this, Java's old time zones kept today's standard time, where its new ones keep local mean time. */
const ZONES_AGREE_FROM = BigInt(daysFromCivil(1900, 1, 1)) * MICROS_PER_DAY;
/** From 1 March of the Julian year 0 to 1970. */
const JULIAN_DAYS_TO_EPOCH = 719_470;
const BEFORE_ANY_ZONE = Date.UTC(1800, 0);
const OFFSET = /GMT(?:([+-])(\d+):(\d+)(?::(\d+))?)?/;

function rebaseDays(days: number): number {
  if (days >= FIRST_GREGORIAN_DAY) return days;
  const sinceStart = days + JULIAN_DAYS_TO_EPOCH;
  const year = Math.floor((4 * sinceStart + 3) / 1461);
  const sinceMarch = sinceStart - Math.floor((1461 * year) / 4);
  return daysFromCivil(year, 3, 1) + sinceMarch;
}

/** A zone's offset in microseconds, at a time in milliseconds. */
function offsetsOf(timeZone: string): (millis: number) => number {
  const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  return (millis) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(format.format(millis))!;
    return (sign === "-" ? -1e6 : 1e6) * ((+hours * 60 + +minutes) * 60 + +seconds);
  };
}

function microsRebase(timeZone: string): (micros: bigint) => bigint {
  let offsetAt: ((millis: number) => number) | undefined;
  let standard: number | undefined;
  return (micros) => {
    if (micros >= ZONES_AGREE_FROM) return micros;
    offsetAt ??= offsetsOf(timeZone);
    standard ??= Math.min(offsetAt(Date.UTC(2025, 0)), offsetAt(Date.UTC(2025, 6)));
    const days = daysOfMicros(micros + BigInt(standard));
    const shifted = micros + BigInt(rebaseDays(days) - days) * MICROS_PER_DAY;
    return shifted + BigInt(standard - offsetAt(Math.max(Number(shifted / 1000n), BEFORE_ANY_ZONE)));
  };
}

export interface Rebase {
  readonly days: (days: number) => number;
  readonly micros: (micros: bigint) => bigint;
  readonly int96: (micros: bigint) => bigint;
}

export function rebaseOf(footer: FileMetaData): Rebase {
  const version = footerNote(footer, "org.apache.spark.version");
  const isLegacy = (before: string, key: string): boolean =>
    version !== undefined && (version < before || footerNote(footer, `org.apache.spark.${key}`) !== undefined);
  const micros = microsRebase(footerNote(footer, "org.apache.spark.timeZone") ?? "UTC");
  const same = <T>(value: T): T => value;
  const legacy = isLegacy("3.0.0", "legacyDateTime");
  return {
    days: legacy ? rebaseDays : same,
    micros: legacy ? micros : same,
    int96: isLegacy("3.1.0", "legacyINT96") ? micros : same,
  };
}
