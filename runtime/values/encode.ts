import { types as is } from "node:util";
import { preview } from "../errors/errors.js";
import { didYouMean } from "../errors/suggest.js";
import { INT, LONG, withNullable } from "../types/data-type.js";
import type { DataType, Field, MapDataType, StringDataType } from "../types/data-type.js";
import { simpleString } from "../types/print.js";
import { parseIsoDate, parseIsoDateTime } from "./calendar.js";
import { repeatedKey } from "./compare.js";
import { exactDecimal } from "./decimal.js";
import { explainMisfit, inside, mapItems, Misfit, notA, nullMisfit, runCodec } from "./misfit.js";
import { fitsLong, WHOLE_MAX, type Entry, type Row, type Value } from "./value.js";

/** Checks a user's value and turns it into an internal one. It throws a `Misfit`. */
export type Encoder = (input: unknown) => Value;

export const CALENDAR_INTERVAL_FIELDS: readonly Field[] = [
  { name: "months", type: INT },
  { name: "days", type: INT },
  { name: "microseconds", type: LONG },
];

function absent(type: DataType, input: null | undefined): null {
  if (type.nullable) return null;
  throw nullMisfit(`the value is ${input === null ? "null" : "missing"}, but its type is not nullable`);
}

export function encoderOf(type: DataType): Encoder {
  const encode = presentEncoder(type);
  return (input) => (input === null || input === undefined ? absent(type, input) : encode(input));
}

function refuse(input: unknown, expected: string): never {
  throw notA(input, expected);
}

function wholeEncoder(max: number, expected: string): Encoder {
  return (input) =>
    typeof input === "number" && (input | 0) === input && input <= max && input >= -max - 1
      ? input | 0
      : refuse(input, expected);
}

function encodeLong(input: unknown): Value {
  if (typeof input === "bigint" && fitsLong(input)) return input;
  if (typeof input === "number" && Number.isSafeInteger(input)) return BigInt(input);
  return refuse(input, "a long (a bigint of 64 bits, or a safe integer)");
}

function encodeFloat(input: unknown): Value {
  const fits = typeof input === "number" && Number.isFinite(Math.fround(input)) === Number.isFinite(input);
  return fits ? Math.fround(input) : refuse(input, "a float");
}

function textEncoder(parse: (text: string) => Value | undefined, expected: string): Encoder {
  return (input) => (typeof input === "string" ? parse(input) : undefined) ?? refuse(input, expected);
}

function presentEncoder(type: DataType): Encoder {
  const { codec } = type;
  if (codec?.internal) return (input) => runCodec(codec, "encode", input) as Value;
  if (codec) {
    const encodeStored = encoderOf(codec.storage);
    return (input) => encodeStored(runCodec(codec, "encode", input));
  }
  switch (type.kind) {
    case "boolean":
      return (input) => (typeof input === "boolean" ? input : refuse(input, "a boolean"));
    case "byte":
    case "short":
    case "int": {
      const max = WHOLE_MAX[type.kind];
      return wholeEncoder(max, `a whole number from ${-max - 1} to ${max}`);
    }
    case "yearMonthInterval":
      return wholeEncoder(WHOLE_MAX.int, "a whole number of months");
    case "long":
    case "dayTimeInterval":
      return encodeLong;
    case "float":
      return encodeFloat;
    case "double":
      return (input) => (typeof input === "number" ? input : refuse(input, "a number"));
    case "decimal":
      return textEncoder((text) => exactDecimal(text, type), `a string of digits that fits ${simpleString(type)}`);
    case "string":
      return stringEncoder(type);
    case "binary":
      return (input) => (is.isUint8Array(input) ? new Uint8Array(input) : refuse(input, "a Uint8Array"));
    case "date":
      return textEncoder(parseIsoDate, 'a date written "YYYY-MM-DD"');
    case "timestamp":
      return (input) => {
        const micros = is.isDate(input) && !Number.isNaN(input.getTime()) ? BigInt(input.getTime()) * 1000n : undefined;
        return micros ?? refuse(input, "a valid Date");
      };
    case "timestampNtz":
      return textEncoder(parseIsoDateTime, 'a date and time written "YYYY-MM-DDTHH:MM:SS.ffffff", without a zone');
    case "void":
      return (input) => refuse(input, "null, the only value of void");
    case "variant":
      return textEncoder((text) => (isJson(text) ? text : undefined), "JSON text");
    case "calendarInterval":
      return structEncoder(CALENDAR_INTERVAL_FIELDS);
    case "array": {
      const element = encoderOf(type.element);
      return (input) => (Array.isArray(input) ? mapItems(input, element) : refuse(input, "an array"));
    }
    case "map":
      return mapEncoder(type);
    case "struct":
      return structEncoder(type.fields);
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return text.isWellFormed();
  } catch {
    return false;
  }
}

function encodeString(input: unknown): string {
  if (typeof input !== "string") return refuse(input, "a string");
  return input.isWellFormed() ? input : refuse(input, "Unicode text: it has half of a surrogate pair");
}

function stringEncoder(type: StringDataType): Encoder {
  if (!type.values && !type.limit) return encodeString;
  const check = stringCheck(type);
  return (input) => check(encodeString(input));
}

/** Holds text to an enum's values and a length limit, padding a `char(n)` as Spark does on write. */
export function stringCheck(type: StringDataType): (text: string) => string {
  const { values, limit } = type;
  const allowed = values && new Set(values);
  return (text) => {
    if (allowed && !allowed.has(text)) refuse(text, `one of ${preview(values)}`);
    if (!limit) return text;
    const characters = [...text];
    if (characters.slice(limit.length).some((character) => character !== " ")) {
      throw new Misfit(`${preview(text)} is longer than ${simpleString(type)} allows`, "EXCEED_LIMIT_LENGTH");
    }
    const padding = limit.padded ? Math.max(0, limit.length - characters.length) : 0;
    return characters.slice(0, limit.length).join("") + " ".repeat(padding);
  };
}

function mapEncoder(type: MapDataType): Encoder {
  const [encodeKey, encodeValue] = [encoderOf(withNullable(type.key, false)), encoderOf(type.value)];
  return (input) => {
    if (!is.isMap(input)) return refuse(input, "a Map");
    const entries = mapItems([...input], ([key, value]): Entry => [encodeKey(key), encodeValue(value)]);
    const repeated = repeatedKey(entries);
    if (repeated === undefined) return entries;
    throw new Misfit(`two keys of ${preview(input)} are stored as ${preview(repeated)}`, "DUPLICATED_MAP_KEY");
  };
}

function structEncoder(fields: readonly Field[]): (input: unknown) => Row {
  const names = fields.map((field) => field.name);
  const known = new Set(names);
  const encoders = fields.map((field) => presentEncoder(field.type));
  // Every object has `constructor`, `toString` and the like, so those count only as own properties.
  const inherited = names.map((name) => name in Object.prototype);
  return (input) => {
    if (typeof input !== "object" || Array.isArray(input) || is.isMap(input)) return refuse(input, "an object");
    const record = input as Readonly<Record<string, unknown>>;
    let position = 0;
    for (const name in record) {
      if (name === names[position++] || known.has(name) || record[name] === undefined) continue;
      const message = `there is no such field to hold ${preview(record[name])}.${didYouMean(name, names)}`;
      throw inside(`.${name}`, new Misfit(message.replace(/\.$/, ""), "FIELD_NOT_FOUND"));
    }
    const row = new Array<Value>(names.length);
    let index = 0;
    try {
      for (; index < names.length; index++) {
        const name = names[index];
        const value = inherited[index] && !Object.hasOwn(record, name) ? undefined : record[name];
        row[index] = value === null || value === undefined ? absent(fields[index].type, value) : encoders[index](value);
      }
    } catch (error) {
      throw inside(`.${names[index]}`, error);
    }
    return row;
  };
}

/** Encodes one of a user's rows. A mistake names the row by its index, the column and the value. */
export function rowEncoder(fields: readonly Field[], owner: string): (input: unknown, index: number) => Row {
  const encode = structEncoder(fields);
  return (input, index) => {
    try {
      return input === null ? refuse(input, "an object") : encode(input);
    } catch (error) {
      throw explainMisfit(error, (path) => `rows[${index}] does not fit ${owner}${path && `, in column \`${path}\``}`);
    }
  };
}
