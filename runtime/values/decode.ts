import { preview } from "../errors/errors.js";
import type { DataType, Field } from "../types/data-type.js";
import { floorDivide, formatDate, formatDateTime } from "./calendar.js";
import { formatDecimal } from "./decimal.js";
import { CALENDAR_INTERVAL_FIELDS } from "./encode.js";
import { inside, mapItems, Misfit, notA, nullMisfit, runCodec } from "./misfit.js";
import type { Entry, Row, Value, ValueFunction } from "./value.js";

/** Turns an internal value into the one that a user gets. It throws a `Misfit`. */
export type Decoder = (value: Value) => unknown;

const unchanged = (value: Value): Value => value;

export function unexpectedNull(): never {
  throw nullMisfit("the value is null, but its type is not nullable");
}

export function decoderOf(type: DataType): Decoder {
  const decode = presentDecoder(type) as Decoder;
  if (!type.nullable) return (value) => (value === null ? unexpectedNull() : decode(value));
  return decode === unchanged ? unchanged : (value) => (value === null ? null : decode(value));
}

function toDate(micros: bigint): Date {
  const date = new Date(Number(floorDivide(micros, 1000n)));
  if (!Number.isNaN(date.getTime())) return date;
  const advice = "read it as TimestampMicrosType";
  throw new Misfit(`a Date cannot hold ${formatDateTime(micros)}Z; ${advice}`, "DATETIME_OVERFLOW");
}

function presentDecoder(type: DataType): ValueFunction<unknown> {
  const { codec } = type;
  if (codec) {
    const decodeStored = codec.internal ? unchanged : decoderOf(codec.storage);
    return (value: Value) => runCodec(codec, "decode", decodeStored(value));
  }
  switch (type.kind) {
    case "decimal":
      return (unscaled: bigint) => formatDecimal(unscaled, type.scale);
    case "string": {
      if (!type.values) return unchanged;
      const allowed = new Set(type.values);
      return (text: string) => {
        if (allowed.has(text)) return text;
        throw notA(text, `one of ${preview(type.values)}`);
      };
    }
    case "binary":
      return (bytes: Uint8Array) => new Uint8Array(bytes);
    case "date":
      return formatDate;
    case "timestamp":
      return toDate;
    case "timestampNtz":
      return formatDateTime;
    case "array": {
      const element = decoderOf(type.element);
      return (items: Row) => mapItems(items, element);
    }
    case "map": {
      const [decodeKey, decodeValue] = [decoderOf(type.key), decoderOf(type.value)];
      return (entries: readonly Entry[]) =>
        new Map(mapItems(entries, ([key, value]) => [decodeKey(key), decodeValue(value)] as const));
    }
    case "struct":
      return structDecoder(type.fields);
    case "calendarInterval":
      return structDecoder(CALENDAR_INTERVAL_FIELDS);
    default:
      return unchanged;
  }
}

/** An object that already owns these properties, so that a copy can be assigned even one called `__proto__`. */
export function blankRecord(names: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(names.map((name) => [name, null]));
}

function structDecoder(fields: readonly Field[]): (row: Row) => unknown {
  const names = fields.map((field) => field.name);
  const decoders = fields.map((field) => decoderOf(field.type));
  const blank = blankRecord(names);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  return (row) => {
    if (repeated !== undefined) throw new Misfit(`two fields are called \`${repeated}\``, "AMBIGUOUS_REFERENCE");
    const record = { ...blank };
    let index = 0;
    try {
      for (; index < names.length; index++) record[names[index]] = decoders[index](row[index]);
    } catch (error) {
      throw inside(`.${names[index]}`, error);
    }
    return record;
  };
}
