// Values as Spark prints them.
import type { DataType, IntervalDataType } from "../types/data-type.js";
import { formatDate, formatDateTime, padded } from "./calendar.js";
import { formatDecimal } from "./decimal.js";
import { asBuffer, toHex, type Entry, type Row, type Value, type ValueFunction } from "./value.js";

/** Java's `Double.toString`, given the digits in exponent form. */
function javaNumber(value: number, exponential: string): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const [mantissa, exponent] = exponential.split("e");
  const withPoint = (digits: string): string => (digits.includes(".") ? digits : `${digits}.0`);
  if (Number(exponent) >= -3 && Number(exponent) < 7) return withPoint(String(Number(exponential)));
  return `${withPoint(mantissa)}E${Number(exponent)}`;
}

export function doubleText(value: number): string {
  const shortest = value.toExponential();
  // Java prints at least two digits, and picks the nearest pair: 4.9E-324.
  return javaNumber(value, shortest.includes(".") ? shortest : value.toExponential(1));
}

export function floatText(value: number): string {
  let digits = 1;
  while (digits < 8 && Math.fround(Number(value.toExponential(digits))) !== value) digits++;
  return javaNumber(value, value.toExponential(digits));
}

function withoutTrailingZeros(text: string): string {
  return text.replace(/\.?0*$/, "");
}

export function timestampText(micros: bigint): string {
  return withoutTrailingZeros(formatDateTime(micros).replace("T", " "));
}

/** The size of each unit of an interval, in months or microseconds, and the mark that goes before it. */
const INTERVAL_UNITS: readonly (readonly [name: string, size: bigint, mark: string])[] = [
  ["year", 12n, ""],
  ["month", 1n, "-"],
  ["day", 86_400_000_000n, ""],
  ["hour", 3_600_000_000n, " "],
  ["minute", 60_000_000n, ":"],
  ["second", 1_000_000n, ":"],
];

function intervalText(amount: number | bigint, type: IntervalDataType): string {
  const [first, last = first] = type.units
    .split(" to ")
    .map((unit) => INTERVAL_UNITS.findIndex(([name]) => name === unit));
  let rest = BigInt(amount < 0 ? -amount : amount);
  let text = amount < 0 ? "-" : "";
  for (let index = first; index <= last; index++) {
    const [name, size, mark] = INTERVAL_UNITS[index];
    text += (index > first ? mark : "") + padded(rest / size, index > 2 ? 2 : 1);
    rest %= size;
    if (name === "second") text += withoutTrailingZeros(`.${padded(rest, 6)}`);
  }
  return `INTERVAL '${text}' ${type.units.toUpperCase()}`;
}

function calendarIntervalText([months, days, micros]: readonly [number, number, bigint]): string {
  const seconds = withoutTrailingZeros(formatDecimal(micros % 60_000_000n, 6));
  const parts = Object.entries({
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: micros / 3_600_000_000n,
    minutes: (micros / 60_000_000n) % 60n,
    seconds,
  }).filter(([, amount]) => Number(amount) !== 0);
  return parts.map(([unit, amount]) => `${amount} ${unit}`).join(" ") || "0 seconds";
}

function presentText(type: DataType, style: "cast" | "show"): ValueFunction<string> {
  switch (type.kind) {
    case "float":
      return floatText;
    case "double":
      return doubleText;
    case "decimal":
      return (unscaled: bigint) => formatDecimal(unscaled, type.scale);
    case "date":
      return formatDate;
    case "timestamp":
    case "timestampNtz":
      return timestampText;
    case "binary":
      if (style === "cast") return (bytes: Uint8Array) => asBuffer(bytes).toString();
      return (bytes: Uint8Array) =>
        `[${toHex(bytes)
          .toUpperCase()
          .replace(/..(?!$)/g, "$& ")}]`;
    case "yearMonthInterval":
    case "dayTimeInterval":
      return (amount: number | bigint) => intervalText(amount, type);
    case "calendarInterval":
      return calendarIntervalText;
    case "array": {
      const element = textOf(type.element, style);
      return (items: Row) => `[${items.map(element).join(", ")}]`;
    }
    case "map": {
      const [keyText, valueText] = [textOf(type.key, style), textOf(type.value, style)];
      return (entries: readonly Entry[]) =>
        `{${entries.map(([k, v]) => `${keyText(k)} -> ${valueText(v)}`).join(", ")}}`;
    }
    case "struct": {
      const fields = type.fields.map((field) => textOf(field.type, style));
      return (row: Row) => `{${fields.map((text, index) => text(row[index])).join(", ")}}`;
    }
    default:
      return String;
  }
}

/** The text of a cast to string, or of a cell of `show`. They differ in null and in binary. */
export function textOf(type: DataType, style: "cast" | "show" = "cast"): (value: Value) => string {
  const text = presentText(type, style) as (value: Value) => string;
  const nullText = style === "cast" ? "null" : "NULL";
  return (value) => (value === null ? nullText : text(value));
}
