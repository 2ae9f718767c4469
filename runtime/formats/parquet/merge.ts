import { sparkError } from "../../errors/errors.js";
import { childTypes, isNested, mapChildTypes, withNullable, type DataType, type Field } from "../../types/data-type.js";
import { simpleString } from "../../types/print.js";
import { placesOf } from "../match-columns.js";
import { widening } from "./widen.js";

function mergeTypes(known: DataType, next: DataType, name: string, path: string): DataType {
  const nullable = known.nullable || next.nullable;
  if (known.kind === "struct" && next.kind === "struct") {
    return { ...known, nullable, fields: mergeFields(known.fields, next.fields, path, `${name}.`) };
  }
  if (isNested(known) && known.kind === next.kind) {
    const merged = mapChildTypes(known, (child, index) => mergeTypes(child, childTypes(next)[index], name, path));
    return withNullable(merged, nullable);
  }
  if (widening(next, known)) return withNullable(known, nullable);
  if (widening(known, next)) return withNullable(next, nullable);
  const types = `${simpleString(next)} in ${path}, but ${simpleString(known)} in the files before it`;
  throw sparkError("CANNOT_MERGE_SCHEMAS", `Column \`${name}\` is ${types}.`);
}

/** The columns that hold those of earlier files and of one more. What either lacks becomes nullable. */
export function mergeFields(known: readonly Field[], next: readonly Field[], path: string, prefix = ""): Field[] {
  const places = placesOf(
    known,
    next.map(({ name }) => name),
  );
  const taken = new Set(places.flat());
  const optional = (field: Field): Field => ({ ...field, type: withNullable(field.type, true) });
  const kept = known.map((field, index) => {
    const other = next[places[index][0]];
    return other ? { ...field, type: mergeTypes(field.type, other.type, prefix + field.name, path) } : optional(field);
  });
  return [...kept, ...next.filter((_, place) => !taken.has(place)).map(optional)];
}
