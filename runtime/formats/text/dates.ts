// Dates and times as people write them.
import { preview } from "../../errors/errors.js";
import { daysFromCivil, isValidDate, MICROS_PER_DAY, parseIsoDate } from "../../values/calendar.js";
import type { TemporalKind } from "../../values/datetime-pattern-format.js";
import { Misfit } from "../../values/misfit.js";
import { Habit, likelierConvention, type Readings } from "./habit.js";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$|^(\d{4})()(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/;
const DAY_THEN_NAME = /^(?<day>\d\d?)[ -](?<name>[a-z]{3,9})[ -](?<year>\d{4})$/i;
const NAME_THEN_DAY = /^(?<name>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})$/i;
const CLOCK =
  /(?:T|,? )(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,12}))?)?(?:\s?([AP])M)?\s?(Z|UTC|GMT|([+-])(\d\d)(?::?([0-5]\d))?)?$/i;

function daysOf(year: string, month: string | number, day: string): number | undefined {
  return isValidDate(+year, +month, +day) ? daysFromCivil(+year, +month, +day) : undefined;
}

function unambiguousDate(text: string): number | undefined {
  const iso = parseIsoDate(text);
  if (iso !== undefined) return iso;
  const [year, , month, day] =
    YEAR_FIRST.exec(text)
      ?.slice(1)
      .filter((part) => part !== undefined) ?? [];
  if (year !== undefined) return daysOf(year, month, day);
  const named = (DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text))?.groups;
  return (
    named && daysOf(named.year, MONTHS.findIndex((name) => name.startsWith(named.name.toLowerCase())) + 1, named.day)
  );
}

/** Days since 1970, with the day first and with the month first. */
function dateReadings(text: string): Readings<number> {
  const days = unambiguousDate(text);
  const match = days === undefined ? YEAR_LAST.exec(text) : null;
  return match ? [daysOf(match[4], match[3], match[1]), daysOf(match[4], match[1], match[3])] : [days, days];
}

interface Written {
  readonly date: string;
  /** Microseconds since midnight, if there is a time. */
  readonly time?: number;
  /** Minutes ahead of UTC, if there is a zone. */
  readonly offset?: number | undefined;
  readonly tooFine?: boolean;
}

function split(text: string): Written {
  const clock = text.length > 10 ? CLOCK.exec(text) : null;
  if (!clock) return { date: text };
  const [, hours, minutes, seconds = "0", fraction = "", half, zone, sign, zoneHours = "0", zoneMinutes = "0"] = clock;
  if ((half ? +hours < 1 || +hours > 12 : +hours > 23) || +zoneHours > 18) return { date: text };
  const hour = half ? (+hours % 12) + (half.toUpperCase() === "P" ? 12 : 0) : +hours;
  return {
    date: text.slice(0, clock.index),
    time: ((hour * 60 + +minutes) * 60 + +seconds) * 1e6 + +fraction.slice(0, 6).padEnd(6, "0"),
    offset: zone ? (sign === "-" ? -1 : 1) * (+zoneHours * 60 + +zoneMinutes) : undefined,
    tooFine: Number(fraction.slice(6)) > 0,
  };
}

/** What a text looks like, before it is known whether its day or its month comes first. */
export function temporalKindOf(text: string): "date" | "timestamp" | undefined {
  const { date, time, tooFine } = split(text);
  if (tooFine || dateReadings(date).every((days) => days === undefined)) return undefined;
  return time === undefined ? "date" : "timestamp";
}

/** Reads one column's dates as days, or its timestamps as microseconds. Undefined is for what is neither. */
export function temporalSpelling(
  kind: TemporalKind,
  samples: readonly string[],
): (text: string) => number | bigint | undefined {
  const option = kind === "date" ? "`dateFormat`" : "`timestampFormat`";
  const patterns = (text: string): string => {
    const [mark, time] = [/[-/.]/.exec(text)?.[0], kind === "date" ? "" : " H:mm"];
    return `"d${mark}M${mark}yyyy${time}" or "M${mark}d${mark}yyyy${time}"`;
  };
  const habit = new Habit<number>(likelierConvention(samples.map((text) => dateReadings(split(text).date))), {
    ambiguous: (text) =>
      new Misfit(
        `${preview(text)} is ambiguous: the day or the month may be first. Set ${option}, as in ${patterns(text)}`,
      ),
    against: (text, convention) =>
      new Misfit(
        `${preview(text)} is not a date with the ${convention ? "month" : "day"} first, as the others are. Mend it, or set ${option}`,
      ),
  });
  return (text) => {
    const { date, time = 0, offset, tooFine } = split(text);
    const days = habit.choose(text, dateReadings(date));
    if (days === undefined) return undefined;
    if (kind === "date") {
      if (time === 0 && !offset) return days;
      throw new Misfit(`${preview(text)} has a time of day, which a date cannot hold`);
    }
    if (tooFine)
      throw new Misfit(`${preview(text)} is finer than a microsecond. A ${option} with nine S's drops the rest`);
    if (kind === "timestampNtz" && offset !== undefined) {
      throw new Misfit(`${preview(text)} has a time zone, which a timestamp_ntz cannot hold`);
    }
    const micros = BigInt(days) * MICROS_PER_DAY + BigInt(time - (offset ?? 0) * 60e6);
    return BigInt.asIntN(64, micros) === micros ? micros : undefined;
  };
}
