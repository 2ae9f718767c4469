import { isFloating, isNested, isNumeric, type DataType, type Field } from "../../types/data-type.js";
import type { Entry, Row, Value } from "../../values/value.js";
import type { WriterFactory } from "../format.js";
import { lineWriter } from "../text/encoder.js";
import { scalarWriter } from "../text/scalars.js";
import { holdsJson } from "./from-json.js";
import { jsonText, parseJson } from "./parse.js";

type Writer = (value: Value) => string;

function jsonWriter(type: DataType): Writer {
  const write = presentWriter(type);
  return (value) => (value === null ? "null" : write(value));
}

function presentWriter(type: DataType): Writer {
  if (holdsJson(type)) return (text) => jsonText(parseJson(text as string));
  switch (type.kind) {
    case "array": {
      const element = jsonWriter(type.element);
      return (items) => `[${(items as Row).map(element).join()}]`;
    }
    case "map": {
      const [keyText, valueText] = [textWriter(type.key), jsonWriter(type.value)];
      const entryText = ([key, value]: Entry): string => `${JSON.stringify(keyText(key))}:${valueText(value)}`;
      return (entries) => `{${(entries as readonly Entry[]).map(entryText).join()}}`;
    }
    case "struct":
      return objectWriter(type.fields) as Writer;
    default: {
      const text = scalarWriter(type);
      if (isFloating(type)) return (value) => (Number.isFinite(value) ? text(value) : `"${text(value)}"`);
      return isNumeric(type) || type.kind === "boolean" ? text : (value) => JSON.stringify(text(value));
    }
  }
}

function objectWriter(fields: readonly Field[]): (row: Row) => string {
  const keys = fields.map(({ name }) => `${JSON.stringify(name)}:`);
  const writers = fields.map(({ type }) => jsonWriter(type));
  return (row) => {
    let members = "";
    for (let index = 0; index < keys.length; index++) {
      // For a variant, `null` is a value.
      if (row[index] === null && fields[index].type.kind === "variant") continue;
      members += (members && ",") + keys[index] + writers[index](row[index]);
    }
    return `{${members}}`;
  };
}

/** Writes a value of any type, but not null, as a text of its own, such as a cell. */
export function textWriter(type: DataType): Writer {
  return isNested(type) ? presentWriter(type) : scalarWriter(type);
}

export const writer: WriterFactory = (fields, options) => {
  const objectOf = objectWriter(fields);
  return lineWriter(".json", options, "", (row) => `${objectOf(row)}\n`);
};
