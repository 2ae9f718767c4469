import { preview, unsupported } from "../errors/errors.js";
import { civilFromDays, daysOfMicros, padded, timeOfDay, type CivilDate } from "./calendar.js";
import { dayOfYear, weekdayOf } from "./date-arithmetic.js";
import { namesOf, readPattern, type PatternField, type PatternItem } from "./datetime-pattern.js";
import { remembering } from "./remember.js";
import { localTime, offsetText, UTC, type Zone } from "./zones.js";

/** What is being written. A date has no time, and only an instant has a zone. */
export type TemporalKind = "date" | "timestamp" | "timestampNtz";

interface Moment extends CivilDate {
  readonly days: number;
  readonly micros: number;
  readonly zone: Zone;
  readonly offset: number;
}

type Writer = (moment: Moment) => string;

/** From the start of the Modified Julian count to 1970. */
export const JULIAN_DAYS_TO_EPOCH = 40_587;

const hourOf = ({ micros }: Moment): number => Math.floor(micros / 36e8);
const quarterOf = ({ month }: Moment): number => Math.ceil(month / 3);

/** A field that has names counts them from 1. */
const NUMBERS: Readonly<Record<string, (moment: Moment) => number>> = {
  G: ({ year }) => (year > 0 ? 2 : 1),
  u: ({ year }) => year,
  y: ({ year }) => (year > 0 ? year : 1 - year),
  Q: quarterOf,
  q: quarterOf,
  M: ({ month }) => month,
  L: ({ month }) => month,
  D: ({ days }) => dayOfYear(days),
  d: ({ day }) => day,
  E: ({ days }) => weekdayOf(days) + 1,
  F: ({ day }) => ((day - 1) % 7) + 1,
  g: ({ days }) => days + JULIAN_DAYS_TO_EPOCH,
  a: (moment) => (hourOf(moment) < 12 ? 1 : 2),
  H: hourOf,
  k: (moment) => hourOf(moment) || 24,
  K: (moment) => hourOf(moment) % 12,
  h: (moment) => hourOf(moment) % 12 || 12,
  m: ({ micros }) => Math.floor(micros / 6e7) % 60,
  s: ({ micros }) => Math.floor(micros / 1e6) % 60,
};

function offsetIn(offset: number, { letter, count }: PatternField): string {
  const full = offsetText(offset);
  if (letter === "O" || (letter === "Z" && count === 4))
    return offset === 0 ? "GMT" : `GMT${count === 4 ? full : full.replace(/^(.)0/, "$1").replace(/:00$/, "")}`;
  const form = letter === "Z" && count < 4 ? 2 : count;
  if (offset === 0 && (letter === "X" || (letter === "Z" && count === 5))) return "Z";
  const text = form > 3 ? full : full.slice(0, 6);
  if (form === 3 || form === 5) return text;
  return (form === 1 ? text.replace(/:00$/, "") : text).replaceAll(":", "");
}

function zoneName({ zone }: Moment, count: number): string {
  if (zone.id === "UTC") return count === 4 ? "Coordinated Universal Time" : "UTC";
  if (/^[Z+-]/.test(zone.id)) return zone.id;
  throw unsupported(`Writing the name of the zone ${zone.id}`, "only Spark has Java's names. Use VV or XXX.");
}

function fieldWriter(field: PatternField): Writer {
  const { letter, count } = field;
  if (letter === "S")
    return ({ micros }) =>
      padded(micros % 1e6, 6)
        .padEnd(count, "0")
        .slice(0, count);
  if (letter === "V") return ({ zone }) => zone.id;
  if (letter === "z" || letter === "v") return (moment) => zoneName(moment, count);
  const [number, names] = [NUMBERS[letter], namesOf(field)];
  if (!number) return ({ offset }) => offsetIn(offset, field);
  if (names) return (moment) => names[number(moment) - 1];
  const isYear = letter === "u" || letter === "y";
  if (isYear && count === 2) return (moment) => padded(Math.abs(number(moment)) % 100, 2);
  return (moment) => {
    const value = number(moment);
    const sign = value < 0 ? "-" : isYear && count > 3 && value >= 10 ** count ? "+" : "";
    return sign + padded(Math.abs(value), count);
  };
}

const MISSING: Readonly<Record<TemporalKind, string>> = {
  date: "aHkKhmsSVzvOXxZ",
  timestampNtz: "VzvOXxZ",
  timestamp: "",
};

/** Undefined if the items need a field that the kind lacks. An optional section that does is left out. */
function writerOf(items: readonly PatternItem[], kind: TemporalKind): Writer | undefined {
  const writers: Writer[] = [];
  for (const item of items) {
    if (typeof item === "string") writers.push(() => item);
    else if (Array.isArray(item)) writers.push(writerOf(item, kind) ?? (() => ""));
    else if (MISSING[kind].includes(item.letter)) return undefined;
    else writers.push(fieldWriter(item));
  }
  return (moment) => writers.reduce((text, write) => text + write(moment), "");
}

/** Writes microseconds since 1970; those of a date are its midnight's. */
export type DatetimeWriter = (micros: bigint, zone?: Zone) => string;

function patternWriter(pattern: string, kind: TemporalKind): DatetimeWriter {
  const write = writerOf(readPattern(pattern, "format"), kind);
  return (instant, zone = UTC) => {
    if (!write) throw unsupported(`Writing a ${kind} as ${preview(pattern)}`, "it lacks one of the pattern's fields.");
    const local = localTime(instant, zone);
    const days = daysOfMicros(local);
    const { year, month, day } = civilFromDays(days);
    return write({ year, month, day, days, micros: timeOfDay(local), zone, offset: Number(local - instant) / 1e6 });
  };
}

const writers = remembering((kind: TemporalKind) => remembering((pattern: string) => patternWriter(pattern, kind)));

/** It throws Spark's error for an invalid pattern. */
export function datetimeWriter(pattern: string, kind: TemporalKind = "timestamp"): DatetimeWriter {
  return writers(kind)(pattern);
}
