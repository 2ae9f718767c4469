import { isTemporal, isWhole, type DataType } from "../../types/data-type.js";
import { MICROS_PER_DAY } from "../../values/calendar.js";
import { powerOfTen } from "../../values/decimal.js";
import { stringCheck } from "../../values/encode.js";
import { Misfit } from "../../values/misfit.js";
import { fitsLong, type Value } from "../../values/value.js";
import { utf8Text, type Convert } from "./leaf-values.js";

const WHOLE_DIGITS: Readonly<Record<string, number>> = { byte: 3, short: 5, int: 10, long: 19 };
export const unchanged = (value: Value): Value => value;

function startOfDay(days: number): bigint {
  const micros = BigInt(days) * MICROS_PER_DAY;
  if (fitsLong(micros)) return micros;
  throw new Misfit("the date is beyond the range of a timestamp", "DATETIME_OVERFLOW");
}

function digitsOf(type: DataType): { precision: number; scale: number } | undefined {
  if (type.kind === "decimal") return type;
  return isWhole(type) ? { precision: WHOLE_DIGITS[type.kind], scale: 0 } : undefined;
}

/** How values that are not nested become those of a type that holds them all. Undefined if it does not. */
export function widening(from: DataType, to: DataType): Convert | undefined {
  if (from.kind === "void") return unchanged;
  if (to.kind === "string") {
    const check = to.values || to.limit ? stringCheck(to) : undefined;
    if (from.kind === "binary") return check ? (bytes: Uint8Array) => check(utf8Text(bytes)) : utf8Text;
    return from.kind === "string" || from.kind === "variant" ? (check ?? unchanged) : undefined;
  }
  if (to.kind === "decimal") {
    const digits = digitsOf(from);
    if (!digits || digits.scale > to.scale || digits.precision - digits.scale > to.precision - to.scale)
      return undefined;
    const factor = powerOfTen(to.scale - digits.scale);
    return from.kind === "decimal" && factor === 1n ? unchanged : (value: number | bigint) => BigInt(value) * factor;
  }
  if ("units" in from && "units" in to) return from.units === to.units ? unchanged : undefined;
  if (from.kind === to.kind) return unchanged;
  if (isWhole(from) && isWhole(to)) {
    if (WHOLE_DIGITS[from.kind] > WHOLE_DIGITS[to.kind]) return undefined;
    return to.kind === "long" ? (value: number) => BigInt(value) : unchanged;
  }
  if (to.kind === "double" && (from.kind === "float" || (isWhole(from) && from.kind !== "long"))) return unchanged;
  if (isTemporal(from) && isTemporal(to) && to.kind !== "date") return from.kind === "date" ? startOfDay : unchanged;
  return undefined;
}
