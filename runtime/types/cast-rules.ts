import {
  childTypes,
  isFloating,
  isNested,
  isNumeric,
  isTemporal,
  isWhole,
  sameStorage,
  type DataType,
  type IntervalDataType,
} from "./data-type.js";
import { asDecimal } from "./widening.js";

export function isInterval(type: DataType): type is IntervalDataType {
  return type.kind === "yearMonthInterval" || type.kind === "dayTimeInterval";
}

function fitsVariant(type: DataType): boolean {
  if (type.kind === "array") return fitsVariant(type.element);
  return !isNested(type) && !isInterval(type) && type.kind !== "calendarInterval";
}

function comesFromVariant(type: DataType): boolean {
  if (type.kind === "map" && type.key.kind !== "string") return false;
  return isNested(type) ? childTypes(type).every(comesFromVariant) : fitsVariant(type);
}

/** Whether Spark's ANSI mode has a cast between two types. */
export function castExists(from: DataType, to: DataType): boolean {
  if (from.kind === "void" || to.kind === "string" || sameStorage(from, to)) return true;
  if (to.kind === "void") return false;
  if (from.kind === "variant") return comesFromVariant(to);
  if (to.kind === "variant") return fitsVariant(from);
  if (isNested(from) || isNested(to)) {
    const [sources, targets] = [childTypes(from), childTypes(to)];
    const alike = from.kind === to.kind && sources.length === targets.length;
    return alike && sources.every((source, index) => castExists(source, targets[index]));
  }
  if (from.kind === "string" || from.kind === to.kind || (isTemporal(from) && isTemporal(to))) return true;
  if (!isNumeric(from) && !isNumeric(to)) return false;
  const [number, other] = isNumeric(from) ? [from, to] : [to, from];
  if (isInterval(other)) return !isFloating(number);
  return isNumeric(other) || other.kind === "boolean" || other.kind === "timestamp";
}

/** What keeps a cast that Spark has from giving values of its target type, if anything does. */
export function castObstacle(from: DataType, to: DataType, lenient: boolean, nested = false): string | undefined {
  if (castCannotFail(from, to)) return undefined;
  if (to.kind === "string" && to.limit) return "Spark does not check the length in a cast. Cast to StringType.";
  if (to.kind === "string" && nested) return "only a whole column can be checked against a list of strings.";
  if (lenient && from.kind === "map" && to.kind === "map" && !castCannotFail(from.key, to.key))
    return "a key that does not fit cannot become null. Use strictCast.";
  const sources = childTypes(from);
  return childTypes(to)
    .map((target, index) => castObstacle(sources[index] ?? from, target, lenient, true))
    .find(Boolean);
}

/** Whether every value of one type can be cast to the other. */
export function castCannotFail(from: DataType, to: DataType): boolean {
  if (from.kind === "void") return true;
  if (to.kind === "string") {
    if (to.limit) return from.kind === "string" && (from.limit?.length ?? Infinity) <= to.limit.length;
    return !to.values || (from.kind === "string" && !!from.values?.every((value) => to.values?.includes(value)));
  }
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
