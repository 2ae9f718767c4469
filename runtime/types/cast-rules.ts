import {
  childTypes,
  isFloating,
  isNested,
  isNumeric,
  isTemporal,
  isWhole,
  sameStorage,
  type DataType,
} from "./data-type.js";
import { asDecimal } from "./widening.js";

/** Whether every value of one type can be cast to the other. */
export function castCannotFail(from: DataType, to: DataType): boolean {
  if (to.kind === "string") {
    if (to.limit) return from.kind === "string" && (from.limit?.length ?? Infinity) <= to.limit.length;
    return !to.values || (from.kind === "string" && !!from.values?.every((value) => to.values?.includes(value)));
  }
  if (from.kind === "void") return true;
  if (isNested(from) && from.kind === to.kind) {
    const [sources, targets] = [childTypes(from), childTypes(to)];
    return (
      sources.length === targets.length && sources.every((source, index) => castCannotFail(source, targets[index]))
    );
  }
  if (sameStorage(from, to) || (isTemporal(from) && isTemporal(to))) return true;
  if (from.kind === "string") return to.kind === "binary";
  if (from.kind === "boolean") return isWhole(to) || isFloating(to);
  if (!isNumeric(from) || !isNumeric(to)) return false;
  if (isFloating(to) || isFloating(from)) return isFloating(to) && from.kind !== "double";
  if (from.kind === "decimal" && to.kind !== "decimal") return false;
  const [source, target] = [asDecimal(from), asDecimal(to)];
  const wholeDigits = from.kind === "long" ? 19 : source.precision - source.scale;
  // Rounding away fraction digits can carry into one more whole digit.
  return target.precision - target.scale >= wholeDigits + Number(target.scale < source.scale);
}
