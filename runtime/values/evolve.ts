import { isNumeric, isWhole, sameStorage, type DataType } from "../types/data-type.js";
import { asDecimal } from "../types/widening.js";
import { converterOf, type Converter } from "./cast.js";
import type { Entry, Row, Value } from "./value.js";

function holdsNumbers(from: DataType, to: DataType): boolean {
  if (to.kind === "double") return from.kind === "float" || (isWhole(from) && from.kind !== "long");
  if (
    to.kind === "float" ||
    from.kind === "float" ||
    from.kind === "double" ||
    (from.kind === "decimal" && isWhole(to))
  )
    return false;
  const [source, target] = [asDecimal(from), asDecimal(to)];
  return target.scale >= source.scale && target.precision - target.scale >= source.precision - source.scale;
}

function evolvePresent(from: DataType, to: DataType): Converter | undefined {
  if (from.kind === "array" && to.kind === "array") {
    const element = evolve(from.element, to.element);
    return element && ((items) => (items as Row).map(element));
  }
  if (from.kind === "map" && to.kind === "map") {
    const [key, value] = [evolve(from.key, to.key), evolve(from.value, to.value)];
    return key && value && ((entries) => (entries as Entry[]).map(([k, v]) => [key(k), value(v)]));
  }
  if (from.kind === "struct" && to.kind === "struct") {
    const fields = to.fields.map(({ name, type }): ((row: Row) => Value) | undefined => {
      const position = from.fields.findIndex((field) => field.name === name);
      const convert = position < 0 ? undefined : evolve(from.fields[position].type, type);
      return convert ? (row) => convert(row[position]) : position < 0 && type.nullable ? () => null : undefined;
    });
    const keepsAll = from.fields.every(({ name }) => to.fields.some((field) => field.name === name));
    return keepsAll && !fields.includes(undefined) ? (row) => fields.map((field) => field!(row as Row)) : undefined;
  }
  if (
    from.kind === "string" &&
    to.kind === "string" &&
    (from.limit?.length ?? Infinity) > (to.limit?.length ?? Infinity)
  )
    return undefined;
  const holds =
    sameStorage(from, to) || from.kind === "void" || (isNumeric(from) && isNumeric(to) && holdsNumbers(from, to));
  return holds ? converterOf(from, to) : undefined;
}

/**
 * Converts a column's values to a later version of its type; undefined if any value could be lost or changed.
 * Numbers may widen, anything may become nullable, and a struct may gain nullable fields.
 */
export function evolve(from: DataType, to: DataType): Converter | undefined {
  const convert = from.nullable && !to.nullable ? undefined : evolvePresent(from, to);
  return convert && ((value) => (value === null ? null : convert(value)));
}
