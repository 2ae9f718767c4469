// Reads text by a datetime pattern, as strictly as Java does, and fills in what is missing as Spark does.
import { civilFromDays, daysFromCivil, isLeapYear, isValidDate, MICROS_PER_DAY } from "./calendar.js";
import { checkedDays, checkedMicros, dayOfYear } from "./date-arithmetic.js";
import { JULIAN_DAYS_TO_EPOCH, type TemporalKind } from "./datetime-pattern-format.js";
import { takeOffset, takeZone, type Taken } from "./datetime-pattern-zones.js";
import { namesOf, readPattern, type PatternField, type PatternItem } from "./datetime-pattern.js";
import { remembering } from "./remember.js";
import { fixedZone, instantOf, UTC, type Zone } from "./zones.js";

/** What has been read, by pattern letter. Names count from 1, `S` is in nanoseconds and `X` in seconds. */
type Fields = Partial<Record<string, number>>;

interface Reading {
  readonly text: string;
  at: number;
  fields: Fields;
  zone?: Zone | undefined;
}

/** Whether an item fits here. If so, it moves on. */
type Step = (reading: Reading) => boolean;

/** Sets a field, unless it already has another value. */
function agree(fields: Fields, letter: string, value: number): boolean {
  return (fields[letter] ??= value) === value;
}

function isNumber(item: PatternItem | undefined): item is PatternField {
  return typeof item === "object" && "letter" in item && "uyMLDdgHkKhmsS".includes(item.letter) && !namesOf(item);
}

function widthsOf({ letter, count }: PatternField): readonly [min: number, max: number] {
  if (letter === "S") return [1, count];
  if (letter === "D" && count === 2) return [2, 3];
  return count === 1 || letter === "g" || ("uy".includes(letter) && count > 2) ? [count, 19] : [count, count];
}

/** A number of no fixed width leaves digits for the fixed ones right after it, as in `yyyyMMdd`. */
function reservedAfter(items: readonly PatternItem[], index: number): number {
  let reserved = 0;
  for (let item = items[++index]; isNumber(item); item = items[++index]) {
    const [min, max] = widthsOf(item);
    if (min !== max) break;
    reserved += max;
  }
  return reserved;
}

function numberTaker(field: PatternField, reserved: number): (text: string) => Taken<number> {
  const { letter, count } = field;
  const [min, max] = widthsOf(field);
  const isYear = letter === "u" || letter === "y";
  return (text) => {
    const [, sign, available] = /^([+-]?)(\d*)/.exec(text)!;
    const digits = available.slice(0, letter === "S" ? max : Math.max(min, Math.min(max, available.length - reserved)));
    if (digits.length < min) return undefined;
    const needsPlus = isYear && count > 3 && digits.length > count;
    const value = Number(digits);
    if (sign === "-") return max === 19 && value !== 0 ? [-value, digits.length + 1] : undefined;
    if ((sign === "+") !== needsPlus) return undefined;
    if (letter === "S") return [Number(digits.padEnd(9, "0")), digits.length];
    return [isYear && count === 2 ? 2000 + value : value, sign.length + digits.length];
  };
}

function startsWithIgnoringCase(text: string, prefix: string, at = 0): boolean {
  return text.startsWith(prefix, at) || text.slice(at, at + prefix.length).toLowerCase() === prefix.toLowerCase();
}

function takerOf(field: PatternField, reserved: number): (text: string) => Taken<number> {
  const names = namesOf(field);
  if (!names) return isNumber(field) ? numberTaker(field, reserved) : (text) => takeOffset(text, field);
  return (text) => {
    const index = names.findIndex((name) => startsWithIgnoringCase(text, name));
    return index < 0 ? undefined : [index + 1, names[index].length];
  };
}

function fieldStep(field: PatternField, reserved: number): Step {
  if ("Vzv".includes(field.letter)) {
    return (reading) => {
      const taken = takeZone(reading.text.slice(reading.at), field);
      if (taken) [reading.zone, reading.at] = [taken[0], reading.at + taken[1]];
      return taken !== undefined;
    };
  }
  const take = takerOf(field, reserved);
  const key = "OxZ".includes(field.letter) ? "X" : field.letter === "L" ? "M" : field.letter;
  return (reading) => {
    const taken = take(reading.text.slice(reading.at));
    if (taken) reading.at += taken[1];
    return taken !== undefined && agree(reading.fields, key, taken[0]);
  };
}

function stepOf(items: readonly PatternItem[]): Step {
  const steps = items.map((item, index): Step => {
    if (typeof item === "string")
      return (reading) => startsWithIgnoringCase(reading.text, item, reading.at) && (reading.at += item.length) > 0;
    if (!Array.isArray(item)) return fieldStep(item, reservedAfter(items, index));
    const section = stepOf(item);
    return (reading) => {
      const attempt = { ...reading, fields: { ...reading.fields } };
      if (section(attempt)) Object.assign(reading, attempt);
      return true;
    };
  });
  return (reading) => steps.every((step) => step(reading));
}

const MAX_YEAR = 999_999_999;

function within(value: number | undefined, min: number, max: number): boolean {
  return value === undefined || (value >= min && value <= max);
}

function dateOf({ G: era, y: yearOfEra, u, M: month, d: day, D: ordinal, g: julian }: Fields): number | undefined {
  // A year of an unnamed era is no year at all to Java.
  const known = era && yearOfEra !== undefined ? (era === 2 ? yearOfEra : 1 - yearOfEra) : u;
  const year = known ?? 1970;
  if (!within(yearOfEra, 1, MAX_YEAR) || !within(year, -MAX_YEAR, MAX_YEAR)) return undefined;
  if (ordinal === undefined && julian === undefined)
    return isValidDate(year, month ?? 1, day ?? 1) ? daysFromCivil(year, month ?? 1, day ?? 1) : undefined;
  if (julian === undefined && !within(ordinal, 1, isLeapYear(year) ? 366 : 365)) return undefined;
  const days = julian === undefined ? daysFromCivil(year, 1, ordinal!) : julian - JULIAN_DAYS_TO_EPOCH;
  const civil = civilFromDays(days);
  const pairs = [[known, civil.year], [month, civil.month], [day, civil.day], [ordinal, dayOfYear(days)]]; // prettier-ignore
  return pairs.every(([read, derived]) => read === undefined || read === derived) ? days : undefined;
}

/** With `clockNeeded` false, only what Java itself checks can fail: Spark never looks at a date's time. */
function timeOf(fields: Fields, clockNeeded: boolean): number | undefined {
  const { k, h, a, m = 0, s = 0, S = 0 } = fields;
  if (!within(k, 1, 24) || (k !== undefined && !agree(fields, "H", k % 24))) return undefined;
  if (!within(h, 1, 12) || (h !== undefined && !agree(fields, "K", h % 12))) return undefined;
  const { K } = fields;
  if (a && K !== undefined && !(within(K, 0, 11) && agree(fields, "H", (a - 1) * 12 + K))) return undefined;
  const { H } = fields;
  const hasGap =
    (fields.m === undefined && (fields.s ?? fields.S) !== undefined) || (fields.s === undefined && "S" in fields);
  const isWhole = H !== undefined && !hasGap;
  if (isWhole && (((a ?? 0) > 0 && a !== (H < 12 ? 1 : 2)) || (K !== undefined && K !== H % 12))) return undefined;
  const valid = (H === undefined ? within(K, 0, 11) : within(H, 0, 23)) && within(m, 0, 59) && within(s, 0, 59);
  const hour = H ?? K ?? (a === 2 ? 12 : 0);
  return valid || !(clockNeeded || isWhole) ? ((hour * 60 + m) * 60 + s) * 1e6 + Math.floor(S / 1000) : undefined;
}

/** A date's days, or a timestamp's microseconds; undefined if the text does not fit. */
export type DatetimeReader = (text: string, defaultZone?: Zone) => number | bigint | undefined;

function patternReader(pattern: string, kind: TemporalKind): DatetimeReader {
  const step = stepOf(readPattern(pattern, "parse"));
  return (text, defaultZone = UTC) => {
    const reading: Reading = { text, at: 0, fields: {} };
    if (!step(reading) || reading.at < text.length) return undefined;
    const { fields } = reading;
    const [days, time] = [dateOf(fields), timeOf(fields, kind !== "date")];
    if (days === undefined || time === undefined || !within(fields.X, -18 * 3600, 18 * 3600)) return undefined;
    if (kind === "date") return checkedDays(days);
    const zone = reading.zone ?? (fields.X === undefined ? undefined : fixedZone(fields.X));
    if (kind === "timestampNtz" && zone) return undefined;
    const local = BigInt(days) * MICROS_PER_DAY + BigInt(time);
    return checkedMicros(kind === "timestamp" ? instantOf(local, zone ?? defaultZone) : local);
  };
}

const readers = remembering((kind: TemporalKind) => remembering((pattern: string) => patternReader(pattern, kind)));

/** It throws Spark's error for an invalid pattern. */
export function datetimeReader(pattern: string, kind: TemporalKind = "timestamp"): DatetimeReader {
  return readers(kind)(pattern);
}
