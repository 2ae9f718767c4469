// Parquet's variant encoding, shredded or not, as the JSON text that Spark prints.
import { DATE, DOUBLE, FLOAT, isNumeric, TIMESTAMP, TIMESTAMP_NTZ, BINARY } from "../../types/data-type.js";
import type { DataType, Field } from "../../types/data-type.js";
import { floorDivide } from "../../values/calendar.js";
import { compareStrings } from "../../values/compare.js";
import { formatDecimal } from "../../values/decimal.js";
import { timestampText } from "../../values/to-text.js";
import { asBuffer, type Row, type Value } from "../../values/value.js";
import { JsonNumber, jsonText, MAX_JSON_DEPTH, type Json, type JsonObject } from "../json/parse.js";
import { scalarWriter } from "../text/scalars.js";
import { timeText, utf8Text, uuidText } from "./leaf-values.js";

function decimalJson(unscaled: bigint, scale: number): Json {
  const text = formatDecimal(unscaled, scale);
  return new JsonNumber(scale > 0 ? text.replace(/\.?0+$/, "") : text);
}

function scalarJson(type: DataType, value: Value): Json {
  if (type.kind === "boolean" || type.kind === "string") return value as Json;
  if (type.kind === "decimal") return decimalJson(value as bigint, type.scale);
  if (type.kind === "timestamp") return `${timestampText(value as bigint)}+00:00`;
  if (type.kind === "timestampNtz") return timestampText(value as bigint);
  const text = scalarWriter(type)(value);
  return isNumeric(type) ? new JsonNumber(text) : text;
}

function signedAt(bytes: Buffer, at: number, size: number): bigint {
  let value = 0n;
  for (let index = size - 1; index >= 0; index--) value = (value << 8n) | BigInt(bytes.readUInt8(at + index));
  return BigInt.asIntN(size * 8, value);
}

function primitiveAt(bytes: Buffer, at: number, id: number): Json {
  const sized = (): Buffer => bytes.subarray(at + 4, at + 4 + bytes.readUInt32LE(at));
  if (id <= 2) return [null, true, false][id];
  if (id <= 6) return new JsonNumber(String(signedAt(bytes, at, 2 ** (id - 3))));
  if (id >= 8 && id <= 10) return decimalJson(signedAt(bytes, at + 1, 2 ** (id - 6)), bytes.readUInt8(at));
  switch (id) {
    case 7:
      return scalarJson(DOUBLE, bytes.readDoubleLE(at));
    case 11:
      return scalarJson(DATE, bytes.readInt32LE(at));
    case 12:
    case 13:
      return scalarJson(id === 12 ? TIMESTAMP : TIMESTAMP_NTZ, bytes.readBigInt64LE(at));
    case 14:
      return scalarJson(FLOAT, bytes.readFloatLE(at));
    case 15:
      return scalarJson(BINARY, sized());
    case 16:
      return utf8Text(sized());
    case 17:
      return timeText(bytes.readBigInt64LE(at), "MICROS");
    case 18:
    case 19:
      return scalarJson(id === 18 ? TIMESTAMP : TIMESTAMP_NTZ, floorDivide(bytes.readBigInt64LE(at), 1000n));
    case 20:
      return uuidText(bytes.subarray(at, at + 16));
    default:
      throw new Error(`a variant holds the unknown type ${id}`);
  }
}

function valueAt(bytes: Buffer, at: number, keys: readonly string[], depth: number): Json {
  if (depth > MAX_JSON_DEPTH) throw new Error(`a variant nests at most ${MAX_JSON_DEPTH} deep`);
  const [basic, header] = [bytes.readUInt8(at) & 3, bytes[at] >> 2];
  if (basic === 0) return primitiveAt(bytes, at + 1, header);
  if (basic === 1) return utf8Text(bytes.subarray(at + 1, at + 1 + header));
  const isObject = basic === 2;
  const countSize = header & (isObject ? 16 : 4) ? 4 : 1;
  const [offsetSize, idSize] = [(header & 3) + 1, isObject ? ((header >> 2) & 3) + 1 : 0];
  const count = bytes.readUIntLE(at + 1, countSize);
  const ids = at + 1 + countSize;
  const offsets = ids + count * idSize;
  const data = offsets + (count + 1) * offsetSize;
  if (data > bytes.length) throw new Error("a variant is cut short");
  const items = Array.from({ length: count }, (_, index) =>
    valueAt(bytes, data + bytes.readUIntLE(offsets + index * offsetSize, offsetSize), keys, depth + 1),
  );
  return isObject
    ? new Map(items.map((item, index) => [keys[bytes.readUIntLE(ids + index * idSize, idSize)], item]))
    : items;
}

function keysOf(metadata: Buffer): string[] {
  const size = (metadata[0] >> 6) + 1;
  const numberAt = (index: number): number => metadata.readUIntLE(1 + index * size, size);
  const start = 1 + (numberAt(0) + 2) * size;
  if (start > metadata.length) throw new Error("a variant is cut short");
  return Array.from({ length: numberAt(0) }, (_, index) =>
    utf8Text(metadata.subarray(start + numberAt(index + 1), start + numberAt(index + 2))),
  );
}

/** Joins a group's `value` and `typed_value`. Undefined means that an object does not have this member. */
function unshred(fields: readonly Field[], parts: Row | null, keys: readonly string[]): Json | undefined {
  const [valueAtPlace, typedAt] = ["value", "typed_value"].map((name) =>
    fields.findIndex((field) => field.name === name),
  );
  const [bytes, typed] = [parts?.[valueAtPlace] ?? null, parts?.[typedAt] ?? null];
  const rest = bytes === null ? undefined : valueAt(asBuffer(bytes as Uint8Array), 0, keys, 0);
  if (typed === null) return rest;
  const { type } = fields[typedAt];
  const inner = (group: DataType, value: Value): Json | undefined =>
    unshred(group.kind === "struct" ? group.fields : [], value as Row | null, keys);
  if (type.kind === "array") return (typed as Row).map((item) => inner(type.element, item) ?? null);
  if (type.kind !== "struct") return scalarJson(type, typed);
  const members: JsonObject = rest instanceof Map ? rest : new Map();
  type.fields.forEach((field, index) => {
    const member = inner(field.type, (typed as Row)[index]);
    if (member !== undefined) members.set(field.name, member);
  });
  return new Map([...members].sort(([a], [b]) => compareStrings(a, b)));
}

/** Reads the struct that stores a variant. */
export function variantReader(fields: readonly Field[]): (parts: Row) => string {
  const metadataAt = fields.findIndex(({ name }) => name === "metadata");
  return (parts) => jsonText(unshred(fields, parts, keysOf(asBuffer(parts[metadataAt] as Uint8Array))) ?? null);
}
