// Reads the zone and offset fields of a datetime pattern.
import { preview, unsupported } from "../errors/errors.js";
import type { PatternField } from "./datetime-pattern.js";
import { fixedZone, javaZone, type Zone } from "./zones.js";

/** The value of a field, and how many characters it took. */
export type Taken<Value> = readonly [value: Value, length: number] | undefined;

/** The names whose region Java 17 reads as one would expect. */
const REGIONS: readonly (readonly [names: RegExp, id: string])[] = [
  [/^(P[SD]?T|Pacific (Standard |Daylight )?Time)\b/i, "America/Los_Angeles"],
  [/^(M[SD]T|Mountain (Standard |Daylight )?Time)\b/i, "America/Denver"],
  [/^(C[SD]T|Central (Standard |Daylight )?Time)\b/i, "America/Chicago"],
  [/^(E[SD]?T|Eastern (Standard |Daylight )?Time)\b/i, "America/New_York"],
  [/^AK[SD]T\b/i, "America/Juneau"],
  [/^HST\b/i, "Pacific/Honolulu"],
  [/^A[SD]T\b/i, "America/Halifax"],
  [/^CES?T\b/i, "Europe/Paris"],
  [/^EES?T\b/i, "Europe/Bucharest"],
  [/^WES?T\b/i, "Atlantic/Canary"],
  [/^MSK\b/i, "Europe/Moscow"],
  [/^JST\b/i, "Asia/Tokyo"],
  [/^KST\b/i, "Asia/Seoul"],
  [/^SGT\b/i, "Asia/Singapore"],
  [/^HKT\b/i, "Asia/Hong_Kong"],
  [/^AE[SD]T\b/i, "Australia/Sydney"],
  [/^NZ[SD]T\b/i, "Pacific/Auckland"],
  [/^Coordinated Universal Time\b/i, "UTC"],
];

/** The five forms of `X`. */
const OFFSETS = [
  /^([+-])([0-5]\d)([0-5]\d)?/,
  /^([+-])([0-5]\d)([0-5]\d)/,
  /^([+-])([0-5]\d):([0-5]\d)/,
  /^([+-])([0-5]\d)([0-5]\d)([0-5]\d)?/,
  /^([+-])([0-5]\d):([0-5]\d)(?::([0-5]\d))?/,
];
const SHORT_GMT = /^GMT(?:([+-])(\d\d?)(?::(\d\d)(?::(\d\d))?)?|(?![+-]))/i;
const FULL_GMT = /^GMT(?:([+-])(\d\d):(\d\d)(?::(\d\d))?|(?![+-]))/i;

function offsetBy(form: RegExp, text: string): Taken<number> {
  const [all, sign, hours = 0, minutes = 0, seconds = 0] = form.exec(text) ?? [];
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return all === undefined ? undefined : [sign === "-" ? 0 - size : size, all.length];
}

/** Seconds ahead of UTC, from the start of a text. */
export function takeOffset(text: string, { letter, count }: PatternField): Taken<number> {
  if (letter === "O" || (letter === "Z" && count === 4)) return offsetBy(count === 4 ? FULL_GMT : SHORT_GMT, text);
  const form = letter === "Z" && count < 4 ? 2 : count;
  const zero =
    letter === "X" || (letter === "Z" && count === 5) ? "Z" : ["+00", "+0000", "+00:00", "+0000", "+00:00"][form - 1];
  // Java tries the text of a zero offset first, even where more digits follow.
  return text.slice(0, zero.length).toUpperCase() === zero ? [0, zero.length] : offsetBy(OFFSETS[form - 1], text);
}

/** The longest id that the text starts with. Java ignores case here, so its usual spellings are tried too. */
function takeRegion(text: string): Taken<Zone> {
  for (let id = /^[a-z][\w/+-]{0,35}|/i.exec(text)![0]; id !== ""; id = id.slice(0, -1)) {
    const usual = id.toLowerCase().replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase());
    const zone = javaZone(id) ?? javaZone(usual) ?? javaZone(id.toUpperCase());
    if (zone) return [zone, id.length];
  }
  return undefined;
}

/** A zone by id or, for the letters `z` and `v`, by name, from the start of a text. */
export function takeZone(text: string, { letter, count }: PatternField): Taken<Zone> {
  const [prefix] = /^(?:UTC|UT|GMT|)/i.exec(text)!;
  const offset = offsetBy(OFFSETS[4], text.slice(prefix.length));
  if (offset && Math.abs(offset[0]) <= 18 * 3600) return [fixedZone(offset[0]), prefix.length + offset[1]];
  if (prefix) return [fixedZone(0), /^GMT0/i.test(text) ? 4 : prefix.length];
  const named = letter === "V" ? undefined : REGIONS.find(([names]) => names.test(text));
  const name = named?.[0].exec(text)![0];
  if (name && name.includes(" ") === (count === 4)) return [javaZone(named[1])!, name.length];
  const region = takeRegion(text);
  // A short id, such as Z, may be just the start of a name.
  const [word] = /^[a-z]*/i.exec(text)!;
  if (letter === "V" || word.length < 2 || (region && region[1] >= word.length)) return region;
  throw unsupported(
    `Reading the zone name in ${preview(text)}`,
    "only Spark has all of Java's names. Use an offset or an id.",
  );
}
