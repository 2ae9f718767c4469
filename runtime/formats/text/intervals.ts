import type { IntervalDataType } from "../../types/data-type.js";
import { fitsLong } from "../../values/value.js";

/** Each unit in months or microseconds. */
const UNIT_SIZES = new Map([
  ["year", 12n],
  ["month", 1n],
  ["day", 86_400_000_000n],
  ["hour", 3_600_000_000n],
  ["minute", 60_000_000n],
  ["second", 1_000_000n],
]);
const UNITS = [...UNIT_SIZES.keys()];
const INTERVAL = /^INTERVAL '(-?)(\d+(?:[- :]\d+)*)(?:\.(\d{1,6}))?' (.+)$/i;

/** Reads an interval as Spark writes it, such as `INTERVAL '1 02:03' DAY TO MINUTE`. */
export function parseInterval(text: string, type: IntervalDataType): number | bigint | undefined {
  const match = INTERVAL.exec(text);
  if (match?.[4].toLowerCase() !== type.units) return undefined;
  const [first, last = first] = type.units.split(" to ");
  const units = UNITS.slice(UNITS.indexOf(first), UNITS.indexOf(last) + 1);
  const parts = match[2].split(/[- :]/);
  if (parts.length !== units.length || (match[3] && last !== "second")) return undefined;
  const fraction = BigInt((match[3] ?? "").padEnd(6, "0"));
  const size = units.reduce((sum, unit, index) => sum + BigInt(parts[index]) * UNIT_SIZES.get(unit)!, fraction);
  const amount = match[1] ? -size : size;
  if (type.kind === "dayTimeInterval") return fitsLong(amount) ? amount : undefined;
  return BigInt.asIntN(32, amount) === amount ? Number(amount) : undefined;
}
