// JSON as values of a type. Whatever does not fit is a `Misfit`.
import { preview } from "../../errors/errors.js";
import { isNested, isNumeric, type DataType, type MapDataType } from "../../types/data-type.js";
import { simpleString } from "../../types/print.js";
import { repeatedKey } from "../../values/compare.js";
import { inside, mapItems, Misfit, nullMisfit } from "../../values/misfit.js";
import type { Entry, Row, Value } from "../../values/value.js";
import type { FileField } from "../format.js";
import { blankRow, placesOf } from "../match-columns.js";
import { scalarReader, type Spelling, type TextReader } from "../text/scalars.js";
import { JsonNumber, JsonSyntaxError, jsonText, parseJson, type Json, type JsonObject } from "./parse.js";

type JsonReader = (json: Json) => Value;

/** Whether a type's value is itself JSON text, which a JSON file holds as it is and not in a string. */
export function holdsJson(type: DataType): boolean {
  return type.kind === "variant" || (type.kind === "string" && type.codec?.name === "Json");
}

function refuse(json: Json, expected: string): never {
  const text = jsonText(json);
  throw new Misfit(`${text.length > 80 ? `${text.slice(0, 80)}...` : text} is not ${expected}`);
}

function jsonReader(type: DataType, spelling: Spelling): JsonReader {
  const read = presentReader(type, spelling);
  // As in Spark, a variant tells JSON's null from a missing value.
  if (type.kind === "variant" || (holdsJson(type) && !type.nullable)) return read;
  return (json) => {
    if (json !== null) return read(json);
    if (type.nullable) return null;
    throw nullMisfit("the value is null, but its type is not nullable");
  };
}

function presentReader(type: DataType, spelling: Spelling): JsonReader {
  if (holdsJson(type)) return jsonText;
  switch (type.kind) {
    case "array": {
      const element = jsonReader(type.element, spelling);
      return (json) => (Array.isArray(json) ? mapItems(json, element) : refuse(json, "an array"));
    }
    case "map":
      return mapReader(type, spelling);
    case "struct":
      return objectReader(type.fields, () => spelling);
    default: {
      const read = scalarReader(type, spelling);
      const takesNumbers = isNumeric(type) || type.kind === "string" || type.kind === "boolean";
      return (json) => {
        if (typeof json === "string") return read(json);
        if (json instanceof JsonNumber && takesNumbers) return read(json.text);
        if (typeof json === "boolean" && type.kind === "boolean") return json;
        return type.kind === "string" ? read(jsonText(json)) : refuse(json, `a value of ${simpleString(type)}`);
      };
    }
  }
}

function mapReader(type: MapDataType, spelling: Spelling): JsonReader {
  const [readKey, readValue] = [textReader(type.key, spelling), jsonReader(type.value, spelling)];
  return (json) => {
    if (!(json instanceof Map)) return refuse(json, "an object");
    const entries = mapItems([...json], ([key, value]): Entry => [readKey(key), readValue(value)]);
    const repeated = repeatedKey(entries);
    if (repeated === undefined) return entries;
    throw new Misfit(`two keys are read as ${preview(repeated)}`, "DUPLICATED_MAP_KEY");
  };
}

/** How many different sets of keys an object reader remembers the places for. */
const REMEMBERED_SHAPES = 256;

/** Reads objects as rows. Keys are matched as a header's names are, and unknown ones are passed over. */
export function objectReader(
  fields: readonly FileField[],
  spellingOf: (field: FileField) => Spelling,
): (json: Json) => Row {
  const readers = fields.map((field) => jsonReader(field.type, spellingOf(field)));
  const names = new Set(fields.map(({ name }) => name));
  const blank = blankRow(fields);
  const shapes = new Map<string, string[][]>();

  function otherKeys(object: JsonObject): string[][] | undefined {
    const keys = [...object.keys()];
    if (keys.every((key) => names.has(key))) return undefined;
    const shape = JSON.stringify(keys);
    if (shapes.size > REMEMBERED_SHAPES) shapes.clear();
    if (!shapes.has(shape))
      shapes.set(
        shape,
        placesOf(fields, keys).map((places) => places.map((place) => keys[place])),
      );
    return shapes.get(shape);
  }

  function underOtherKey(object: JsonObject, keys: readonly string[] = []): Json | undefined {
    if (keys.length > 1) throw new Misfit(`it could be any of the keys ${preview(keys)}`, "AMBIGUOUS_REFERENCE");
    return object.get(keys[0]);
  }

  return (json) => {
    if (!(json instanceof Map)) return refuse(json, "an object");
    const row = blank.slice();
    let others: string[][] | undefined;
    let index = 0;
    try {
      for (; index < fields.length; index++) {
        const field = fields[index];
        if (field.fixed !== undefined) continue;
        let member = json.get(field.name);
        if (member === undefined) member = underOtherKey(json, (others ??= otherKeys(json) ?? [])[index]);
        if (member !== undefined) row[index] = readers[index](member);
        else if (row[index] === null && !field.type.nullable) {
          throw nullMisfit("the key is missing, but its type is not nullable");
        }
      }
    } catch (error) {
      throw inside(`.${fields[index].name}`, error);
    }
    return row;
  };
}

/** Reads a value of any type from a text of its own, such as a cell. A nested value is JSON there. */
export function textReader(type: DataType, spelling: Spelling): TextReader {
  if (!isNested(type) && !holdsJson(type)) return scalarReader(type, spelling);
  const read = jsonReader(type, { dateFormat: spelling.dateFormat, timestampFormat: spelling.timestampFormat });
  return (text) => {
    try {
      return read(parseJson(text));
    } catch (error) {
      throw error instanceof JsonSyntaxError ? new Misfit(`${preview(text)} is not JSON: ${error.message}`) : error;
    }
  };
}
