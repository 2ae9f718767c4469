// Time zones as Java names them. The rules of regions come from `Intl`.
import { preview, sparkError } from "../errors/errors.js";
import { floorDivide, MICROS_PER_SECOND } from "./calendar.js";
import { remembering } from "./remember.js";

export interface Zone {
  /** The id that Java prints. */
  readonly id: string;
  /** Seconds ahead of UTC, at a number of seconds since 1970. */
  offsetAt(seconds: number): number;
}

const DAY = 86_400;
const MAX_OFFSET = 18 * 3600;
const GREGORIAN_CYCLE = 146_097 * DAY;
const OFFSET_TEXT = /^([+-])(?:(\d)|(\d\d)(?:(:?)([0-5]\d)(?:\4([0-5]\d))?)?)$/;
/** `Intl` ignores case and Java does not. */
const REGION_SPELLING =
  /^(?:(?:Etc|US|SystemV)\/[A-Z][\w+-]*|[A-Z][a-z]+(?:\/[A-Z][a-z][\w-]*)+|[A-Z][a-z]+|[CEMW]ET|[CEMP]ST\d[CEMP]DT|Australia\/[A-Z]{3}|GB|GB-Eire|GMT0|NZ|NZ-CHAT|PRC|ROK|UCT|W-SU)$/;

/** Java's `ZoneId.SHORT_IDS`. */
const SHORT_IDS = new Map(
  Object.entries({
    ACT: "Australia/Darwin", AET: "Australia/Sydney", AGT: "America/Argentina/Buenos_Aires", ART: "Africa/Cairo",
    AST: "America/Anchorage", BET: "America/Sao_Paulo", BST: "Asia/Dhaka", CAT: "Africa/Harare",
    CNT: "America/St_Johns", CST: "America/Chicago", CTT: "Asia/Shanghai", EAT: "Africa/Addis_Ababa",
    ECT: "Europe/Paris", IET: "America/Indiana/Indianapolis", IST: "Asia/Kolkata", JST: "Asia/Tokyo",
    MIT: "Pacific/Apia", NET: "Asia/Yerevan", NST: "Pacific/Auckland", PLT: "Asia/Karachi", PNT: "America/Phoenix",
    PRT: "America/Puerto_Rico", PST: "America/Los_Angeles", SST: "Pacific/Guadalcanal", VST: "Asia/Ho_Chi_Minh",
    EST: "-05:00", MST: "-07:00", HST: "-10:00",
  }),
); // prettier-ignore

/** `+HH:MM`, with seconds if there are any. */
export function offsetText(offset: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 ? [size % 60] : [])];
  return (offset < 0 ? "-" : "+") + parts.map((part) => String(part).padStart(2, "0")).join(":");
}

export function fixedZone(offset: number, prefix = ""): Zone {
  return { id: offset === 0 ? prefix || "Z" : prefix + offsetText(offset), offsetAt: () => offset };
}

export const UTC = fixedZone(0, "UTC");

function parseOffset(text: string): number | undefined {
  const match = OFFSET_TEXT.exec(text);
  if (!match) return undefined;
  const size = Number(match[2] ?? match[3]) * 3600 + Number(match[5] ?? 0) * 60 + Number(match[6] ?? 0);
  return size > MAX_OFFSET ? undefined : match[1] === "-" ? 0 - size : size;
}

function region(id: string): Zone | undefined {
  if (!REGION_SPELLING.test(id)) return undefined;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone: id, timeZoneName: "longOffset", year: "numeric" });
  } catch {
    return undefined;
  }
  const { timeZone } = format.resolvedOptions();
  if (timeZone !== id && timeZone.toLowerCase() === id.toLowerCase()) return undefined;
  const lookUp = (seconds: number): number => {
    // Rules repeat with the calendar, and nothing changed before the 1800s, so any instant maps into a Date's range.
    const near = seconds > 2 * GREGORIAN_CYCLE ? GREGORIAN_CYCLE + (seconds % GREGORIAN_CYCLE) : seconds;
    const [, offset] = format.format(Math.max(near, -GREGORIAN_CYCLE / 2) * 1000).split("GMT");
    return parseOffset(offset.replace("−", "-")) ?? 0;
  };
  const atMidnight = remembering((day: number) => lookUp(day * DAY), 20_000);
  return {
    id,
    offsetAt(seconds) {
      const day = Math.floor(seconds / DAY);
      const offset = atMidnight(day);
      return offset === atMidnight(day + 1) ? offset : lookUp(seconds);
    },
  };
}

/** The zone of an id as Java's `ZoneId.of` reads it. */
export const javaZone = remembering((id: string): Zone | undefined => {
  if (id === "Z") return fixedZone(0);
  const [, prefix = "", offsetPart] = /^(UTC|GMT|UT)?([+-].*)?$/s.exec(id) ?? [];
  if (offsetPart === undefined) return prefix ? fixedZone(0, prefix) : region(id);
  const offset = parseOffset(offsetPart);
  return offset === undefined ? undefined : fixedZone(offset, prefix);
}, 1000);

/** The zone of an id as Spark reads it: it also takes three-letter names and one-digit hours and minutes. */
export const findZone = remembering((id: string): Zone | undefined => {
  const padded = id.replace(/([+-])(\d):/, "$10$2:").replace(/([+-]\d\d):(\d)$/, "$1:0$2");
  return javaZone(SHORT_IDS.get(padded) ?? padded);
}, 1000);

export function zoneOf(id: string): Zone {
  const zone = findZone(id);
  if (zone) return zone;
  throw sparkError(
    "INVALID_TIMEZONE",
    `${preview(id)} is not a time zone. Give a region such as "Europe/Madrid", or an offset such as "+01:00".`,
  );
}

/** What a zone's clocks show at an instant. Both are in microseconds. */
export function localTime(instant: bigint, zone: Zone): bigint {
  if (zone === UTC) return instant;
  return instant + BigInt(zone.offsetAt(Number(floorDivide(instant, MICROS_PER_SECOND)))) * MICROS_PER_SECOND;
}

/** The instant at which a zone's clocks show a time. In a gap or an overlap, the offset before the change applies. */
export function instantOf(local: bigint, zone: Zone): bigint {
  if (zone === UTC) return local;
  const seconds = Number(floorDivide(local, MICROS_PER_SECOND));
  const [before, after] = [zone.offsetAt(seconds - DAY), zone.offsetAt(seconds + DAY)];
  const holds = (offset: number): boolean => zone.offsetAt(seconds - offset) === offset;
  return local - BigInt(before === after || holds(before) || !holds(after) ? before : after) * MICROS_PER_SECOND;
}
