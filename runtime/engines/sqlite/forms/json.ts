// Nested values as JSON text. Equal values give the same text, apart from the sign of zero, so SQLite can compare it.
import type { DataType, Field } from "../../../types/data-type.js";
import { simpleString } from "../../../types/print.js";
import { formatDate, formatDateTime, parseIsoDate, parseIsoInstant } from "../../../values/calendar.js";
import { exactDecimal, formatDecimal } from "../../../values/decimal.js";
import { CALENDAR_INTERVAL_FIELDS } from "../../../values/encode.js";
import { inside, mapItems, notA } from "../../../values/misfit.js";
import {
  fitsLong,
  toHex,
  WHOLE_MAX,
  type Entry,
  type Row,
  type Value,
  type ValueFunction,
} from "../../../values/value.js";

const SPECIAL_NUMBERS = new Set<unknown>(["NaN", "Infinity", "-Infinity", "-0.0"]);

function hasRepeatedName(fields: readonly Field[]): boolean {
  return new Set(fields.map((field) => field.name)).size < fields.length;
}

function structWriter(fields: readonly Field[], mapsAsObjects: boolean): (row: Row) => string {
  const writers = fields.map((field) => jsonWriter(field.type, mapsAsObjects));
  if (hasRepeatedName(fields)) return (row) => `[${writers.map((write, index) => write(row[index])).join()}]`;
  const keys = fields.map((field) => `${JSON.stringify(field.name)}:`);
  return (row) => `{${writers.map((write, index) => keys[index] + write(row[index])).join()}}`;
}

function presentWriter(type: DataType, mapsAsObjects: boolean): ValueFunction<string> {
  switch (type.kind) {
    case "long":
    case "dayTimeInterval":
      return (value: bigint) => (Number.isSafeInteger(Number(value)) ? String(value) : `"${value}"`);
    case "float":
    case "double":
      return (value: number) =>
        Object.is(value, -0) ? '"-0.0"' : Number.isFinite(value) ? String(value) : `"${value}"`;
    case "decimal":
      return (unscaled: bigint) => `"${formatDecimal(unscaled, type.scale)}"`;
    case "binary":
      return (bytes: Uint8Array) => `"${toHex(bytes)}"`;
    case "date":
      return (days: number) => `"${formatDate(days)}"`;
    case "timestamp":
    case "timestampNtz":
      return (micros: bigint) => `"${formatDateTime(micros)}${type.kind === "timestamp" ? "Z" : ""}"`;
    case "array": {
      const element = jsonWriter(type.element, mapsAsObjects);
      return (items: Row) => `[${items.map(element).join()}]`;
    }
    case "map": {
      const [key, value] = [jsonWriter(type.key, mapsAsObjects), jsonWriter(type.value, mapsAsObjects)];
      if (mapsAsObjects && type.key.kind === "string")
        return (entries: Entry[]) => `{${entries.map(([k, v]) => `${key(k)}:${value(v)}`).join()}}`;
      return (entries: Entry[]) => `[${entries.map(([k, v]) => `[${key(k)},${value(v)}]`).join()}]`;
    }
    case "struct":
      return structWriter(type.fields, mapsAsObjects);
    case "calendarInterval":
      return structWriter(CALENDAR_INTERVAL_FIELDS, mapsAsObjects);
    default:
      return JSON.stringify;
  }
}

/** A map is a list of pairs, which keeps its order. `mapsAsObjects` writes what other programs expect for string keys. */
export function jsonWriter(type: DataType, mapsAsObjects = false): (value: Value) => string {
  const write = presentWriter(type, mapsAsObjects) as (value: Value) => string;
  return (value) => (value === null ? "null" : write(value));
}

const isRecord = (json: unknown): json is Record<string, unknown> => typeof json === "object" && !Array.isArray(json);

function structReader(fields: readonly Field[]): (json: unknown) => Value | undefined {
  const readers = fields.map((field) => parsedReader(field.type));
  if (hasRepeatedName(fields))
    return (json) => (Array.isArray(json) ? readers.map((read, index) => read(json[index])) : undefined);
  return (json) => {
    if (!isRecord(json)) return undefined;
    return fields.map(({ name }, index) => {
      try {
        return Object.hasOwn(json, name) ? readers[index](json[name]) : null;
      } catch (error) {
        throw inside(`.${name}`, error);
      }
    });
  };
}

function presentReader(type: DataType): (json: unknown) => Value | undefined {
  const fromText = (parse: (text: string) => Value | undefined) => (json: unknown) =>
    typeof json === "string" ? parse(json) : undefined;
  switch (type.kind) {
    case "boolean":
      return (json) => (typeof json === "boolean" ? json : undefined);
    case "byte":
    case "short":
    case "int":
    case "yearMonthInterval": {
      const max = WHOLE_MAX[type.kind === "yearMonthInterval" ? "int" : type.kind];
      return (json) =>
        typeof json === "number" && Number.isInteger(json) && json <= max && json >= -max - 1 ? json | 0 : undefined;
    }
    case "long":
    case "dayTimeInterval":
      return (json) => {
        const exact =
          typeof json === "number" ? Number.isSafeInteger(json) : typeof json === "string" && /^-?\d+$/.test(json);
        return exact && fitsLong(BigInt(json as string)) ? BigInt(json as string) : undefined;
      };
    case "float":
    case "double": {
      const round = type.kind === "float" ? Math.fround : Number;
      return (json) => (typeof json === "number" || SPECIAL_NUMBERS.has(json) ? round(Number(json)) : undefined);
    }
    case "decimal":
      // JSON.parse has already rounded a number of more than 15 digits.
      return (json) =>
        typeof json === "string" || (typeof json === "number" && Number(json.toPrecision(15)) === json)
          ? exactDecimal(String(json), type)
          : undefined;
    case "binary":
      return fromText((hex) => (hex.length % 2 === 0 && !/[^\da-f]/i.test(hex) ? Buffer.from(hex, "hex") : undefined));
    case "date":
      return fromText(parseIsoDate);
    case "timestamp":
    case "timestampNtz":
      return fromText(parseIsoInstant);
    case "array": {
      const element = parsedReader(type.element);
      return (json) => (Array.isArray(json) ? mapItems(json, element) : undefined);
    }
    case "map": {
      const [key, value] = [parsedReader(type.key), parsedReader(type.value)];
      return (json) => {
        const entries: unknown = isRecord(json) ? Object.entries(json) : json;
        const arePairs = Array.isArray(entries) && entries.every((entry) => Array.isArray(entry) && entry.length === 2);
        return arePairs ? mapItems(entries, ([k, v]) => [key(k), value(v)]) : undefined;
      };
    }
    case "struct":
      return structReader(type.fields);
    case "calendarInterval":
      return structReader(CALENDAR_INTERVAL_FIELDS);
    default:
      return fromText((text) => text);
  }
}

function parsedReader(type: DataType): (json: unknown) => Value {
  const read = presentReader(type);
  return (json) => {
    const value = json === null ? null : read(json);
    if (value === undefined) throw notA(json, simpleString(type));
    return value;
  };
}

/** Reads our own text and that of other programs. It throws a `Misfit`. */
export function jsonReader(type: DataType): (text: string) => Value {
  const read = parsedReader(type);
  return (text) => {
    let json: unknown;
    try {
      json = JSON.parse(text);
    } catch {
      throw notA(text, "JSON text");
    }
    return read(json);
  };
}
