// The proleptic Gregorian calendar in UTC, over a wider range than `Date` has.

export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_DAY = 86_400_000_000n;

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

const DAYS_PER_ERA = 146_097;
/** From 0000-03-01, where an era of 400 years starts, to 1970-01-01. */
const DAYS_TO_EPOCH = 719_468;
const DATE_TEXT = /^(\d{4}|[+-]\d{4,7})-(\d\d)-(\d\d)$/;
const TIME_TEXT = /^([^T ]+)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,6})0*)?)?)?$/;

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export function isValidDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

/** Days since 1970. Years are counted from March, which puts the leap day last. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return years * 365 + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1 - DAYS_TO_EPOCH;
}

export function civilFromDays(days: number): CivilDate {
  let year = Math.floor(((days + DAYS_TO_EPOCH + 2) * 400) / DAYS_PER_ERA);
  if (daysFromCivil(year, 3, 1) > days) year--;
  const sinceMarch = days - daysFromCivil(year, 3, 1);
  const months = Math.floor((5 * sinceMarch + 2) / 153);
  const day = sinceMarch - Math.floor((153 * months + 2) / 5) + 1;
  return months < 10 ? { year, month: months + 3, day } : { year: year + 1, month: months - 9, day };
}

export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return dividend % divisor < 0n ? quotient - 1n : quotient;
}

export function daysOfMicros(micros: bigint): number {
  return Number(floorDivide(micros, MICROS_PER_DAY));
}

/** Microseconds since midnight. */
export function timeOfDay(micros: bigint): number {
  const rest = Number(micros % MICROS_PER_DAY);
  return rest < 0 ? rest + Number(MICROS_PER_DAY) : rest;
}

export function padded(value: number | bigint, width: number): string {
  return String(value).padStart(width, "0");
}

/** `YYYY-MM-DD`, with a sign on a year outside 0000 to 9999. */
export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${padded(Math.abs(year), 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

/** `YYYY-MM-DDTHH:MM:SS.ffffff`. */
export function formatDateTime(micros: bigint): string {
  const time = timeOfDay(micros);
  const seconds = Math.floor(time / 1e6);
  const clock = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60].map((part) =>
    padded(part, 2),
  );
  return `${formatDate(daysOfMicros(micros))}T${clock.join(":")}.${padded(time % 1e6, 6)}`;
}

/** Reads exactly what `formatDate` writes. */
export function parseIsoDate(text: string): number | undefined {
  const match = DATE_TEXT.exec(text);
  if (!match) return undefined;
  const [year, month, day] = [Number(match[1]), Number(match[2]), Number(match[3])];
  const days = daysFromCivil(year, month, day);
  return isValidDate(year, month, day) && days === (days | 0) ? days : undefined;
}

/** Reads what `formatDateTime` writes, or less of it, with a space or a T. */
export function parseIsoDateTime(text: string): bigint | undefined {
  const match = TIME_TEXT.exec(text);
  if (!match) return undefined;
  const [, date, hour = "0", minute = "0", second = "0", fraction = ""] = match;
  const days = parseIsoDate(date);
  if (days === undefined || +hour > 23 || +minute > 59 || +second > 59) return undefined;
  const time = ((+hour * 60 + +minute) * 60 + +second) * 1e6 + +fraction.padEnd(6, "0");
  const micros = BigInt(days) * MICROS_PER_DAY + BigInt(time);
  return BigInt.asIntN(64, micros) === micros ? micros : undefined;
}

/** Reads a date and time with `Z`, an offset, or no zone, which means UTC. */
export function parseIsoInstant(text: string): bigint | undefined {
  const zone = /(?<=:\d\d(?:\.\d+)?) ?(?:Z|([+-])(\d\d)(?::?([0-5]\d))?)$/.exec(text);
  const local = parseIsoDateTime(zone ? text.slice(0, zone.index) : text);
  if (local === undefined || !zone?.[1]) return local;
  const offset = BigInt(Number(zone[2]) * 60 + Number(zone[3] ?? 0)) * 60n * MICROS_PER_SECOND;
  return zone[1] === "+" ? local - offset : local + offset;
}
