import { formatDateTime } from "../../../values/calendar.js";
import { Misfit } from "../../../values/misfit.js";
import { fitsLong } from "../../../values/value.js";
import type { SqlValue } from "./stored.js";

/** How a column of another program writes its dates or timestamps. */
export type TimeStyle =
  | { readonly form: "text"; readonly separator: string; readonly fractionDigits: number; readonly zone: string }
  | { readonly form: "epoch"; readonly unit: (typeof UNITS)[number]; readonly fractional: boolean }
  | { readonly form: "julian" };

/** Each unit takes the numbers that would be past the year 5138 in the one before it. */
const UNITS = [
  { name: "seconds", nanos: 1_000_000_000n, below: 1e11 },
  { name: "milliseconds", nanos: 1_000_000n, below: 1e14 },
  { name: "microseconds", nanos: 1000n, below: 1e17 },
  { name: "nanoseconds", nanos: 1n, below: Infinity },
] as const;
const JULIAN_EPOCH = 2440587.5;
const MILLIS_PER_DAY = 86_400_000;

/** The style of the column's values or, while it has none, the one that its declaration suggests. */
export function timeStyleOf(samples: readonly SqlValue[], declared: string, defaultSql: string): TimeStyle {
  const [sample] = samples;
  if (typeof sample === "string") {
    const [, separator = "T", fraction = "", zone = ""] =
      /^[\d-]+(?:([T ])[\d:]+(?:\.(\d+))?(.*))?$/.exec(sample) ?? [];
    return {
      form: "text",
      separator,
      fractionDigits: Math.min(fraction.length, 6),
      zone: zone.replace(/[+-]\d\d(:?)\d\d/, (_, colon: string) => `+00${colon}00`),
    };
  }
  if (sample !== undefined) {
    const largest = Math.max(...samples.map((each) => Math.abs(Number(each)) || 0));
    const fractional = samples.some((each) => typeof each === "number");
    if (fractional && largest > 1.7e6 && largest < 5.4e6) return { form: "julian" };
    return { form: "epoch", unit: UNITS.find(({ below }) => largest < below) ?? UNITS[3], fractional };
  }
  if (/julianday/i.test(defaultSql)) return { form: "julian" };
  if (/INT|REAL|FLOA|DOUB/.test(declared) || /unixepoch|%s/i.test(defaultSql)) {
    return {
      form: "epoch",
      unit: UNITS[defaultSql.includes("1000") ? 1 : 0],
      fractional: /REAL|FLOA|DOUB/.test(declared),
    };
  }
  const likeSqlite =
    /current_timestamp|datetime\(/i.test(defaultSql) || (defaultSql === "" && /DATETIME|TIMESTAMP/.test(declared));
  return likeSqlite
    ? { form: "text", separator: " ", fractionDigits: 0, zone: "" }
    : { form: "text", separator: "T", fractionDigits: 3, zone: "Z" };
}

/** A number as microseconds. Without a numeric style, its unit is unknown. */
export function readTime(stored: number | bigint, style: TimeStyle | undefined): bigint | undefined {
  if (!style || style.form === "text" || !Number.isFinite(Number(stored))) return undefined;
  if (style.form === "julian") return BigInt(Math.round((Number(stored) - JULIAN_EPOCH) * MILLIS_PER_DAY)) * 1000n;
  const { nanos, below } = style.unit;
  if (Math.abs(Number(stored)) >= below) return undefined;
  const micros =
    typeof stored === "bigint" ? (stored * nanos) / 1000n : BigInt(Math.round((stored * Number(nanos)) / 1000));
  return fitsLong(micros) ? micros : undefined;
}

export function timeWriter(style: TimeStyle): (micros: bigint) => SqlValue {
  if (style.form === "text") {
    return (micros) => {
      const [whole, fraction] = formatDateTime(micros).replace("T", style.separator).split(".");
      const needed = Math.ceil(fraction.replace(/0+$/, "").length / 3) * 3;
      const digits = fraction.slice(0, Math.max(style.fractionDigits, needed));
      return `${whole}${digits && "."}${digits}${style.zone}`;
    };
  }
  return (micros) => {
    const nanos = micros * 1000n;
    const whole = style.form === "epoch" && nanos % style.unit.nanos === 0n;
    const stored =
      style.form === "julian"
        ? Number(micros / 1000n) / MILLIS_PER_DAY + JULIAN_EPOCH
        : whole || !style.fractional
          ? nanos / style.unit.nanos
          : Number(nanos) / Number(style.unit.nanos);
    if (readTime(stored, style) === micros && (typeof stored === "number" || fitsLong(stored))) return stored;
    const unit = style.form === "julian" ? "Julian days" : `whole ${style.unit.name} since 1970`;
    throw new Misfit(`the column holds ${unit}, which cannot keep ${formatDateTime(micros)}Z`, "CAST_OVERFLOW");
  };
}
