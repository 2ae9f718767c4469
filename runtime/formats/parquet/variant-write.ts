// JSON text in Parquet's variant encoding, with the number types that Spark's `parse_json` picks.
import { MAX_PRECISION } from "../../types/data-type.js";
import { digitCount, parseDecimal } from "../../values/decimal.js";
import { fitsLong } from "../../values/value.js";
import { JsonNumber, parseJson, type Json } from "../json/parse.js";

const PRIMITIVE = { null: 0, true: 1, false: 2, int8: 3, double: 7, decimal4: 8, string: 16 };
const [SHORT_STRING, OBJECT, ARRAY] = [1, 2, 3];
const MAX_SHORT_STRING = 63;

function littleEndian(value: bigint | number, size: number): Buffer {
  return Buffer.from(
    BigInt.asUintN(size * 8, BigInt(value))
      .toString(16)
      .padStart(size * 2, "0"),
    "hex",
  ).reverse();
}

const sizeFor = (largest: number): number => [1, 2, 3].find((size) => largest < 256 ** size) ?? 4;
const primitive = (id: number, ...parts: Buffer[]): Buffer => Buffer.concat([Buffer.of(id << 2), ...parts]);

function numberBytes(text: string): Buffer {
  const exact = /[eE]/.test(text) ? undefined : parseDecimal(text);
  if (exact?.scale === 0 && fitsLong(exact.unscaled)) {
    const step = [8, 16, 32, 64].findIndex((bits) => BigInt.asIntN(bits, exact.unscaled) === exact.unscaled);
    return primitive(PRIMITIVE.int8 + step, littleEndian(exact.unscaled, 2 ** step));
  }
  const digits = exact ? Math.max(digitCount(exact.unscaled), exact.scale) : Infinity;
  const step = [9, 18, MAX_PRECISION].findIndex((most) => digits <= most);
  if (exact && step >= 0) {
    return primitive(PRIMITIVE.decimal4 + step, Buffer.of(exact.scale), littleEndian(exact.unscaled, 4 * 2 ** step));
  }
  const double = Buffer.alloc(8);
  double.writeDoubleLE(Number(text));
  return primitive(PRIMITIVE.double, double);
}

/** Where each of some parts starts and the last one ends, then the parts. */
function withOffsets(parts: readonly Buffer[], atLeast = 0): { size: number; bytes: Buffer[] } {
  let end = 0;
  const offsets = [0, ...parts.map((part) => (end += part.length))];
  const size = sizeFor(Math.max(end, atLeast));
  return { size, bytes: [...offsets.map((offset) => littleEndian(offset, size)), ...parts] };
}

function valueBytes(json: Json, idOf: (key: string) => number): Buffer {
  if (json instanceof JsonNumber) return numberBytes(json.text);
  if (json === null || typeof json === "boolean") return primitive(PRIMITIVE[`${json}`]);
  if (typeof json === "string") {
    const text = Buffer.from(json);
    if (text.length > MAX_SHORT_STRING) return primitive(PRIMITIVE.string, littleEndian(text.length, 4), text);
    return Buffer.concat([Buffer.of((text.length << 2) | SHORT_STRING), text]);
  }
  const keys = Array.isArray(json) ? [] : [...json.keys()].sort();
  const items = Array.isArray(json) ? json : keys.map((key) => json.get(key)!);
  const { size, bytes } = withOffsets(items.map((item) => valueBytes(item, idOf)));
  const isLarge = Number(items.length > 255);
  const count = littleEndian(items.length, isLarge ? 4 : 1);
  if (Array.isArray(json))
    return Buffer.concat([Buffer.of((isLarge << 4) | ((size - 1) << 2) | ARRAY), count, ...bytes]);
  const ids = keys.map(idOf);
  const idSize = sizeFor(ids.reduce((a, b) => Math.max(a, b), 0));
  const header = Buffer.of((isLarge << 6) | ((idSize - 1) << 4) | ((size - 1) << 2) | OBJECT);
  return Buffer.concat([header, count, ...ids.map((id) => littleEndian(id, idSize)), ...bytes]);
}

export function variantParts(text: string): { value: Uint8Array; metadata: Uint8Array } {
  const ids = new Map<string, number>();
  const value = valueBytes(parseJson(text), (key) => ids.get(key) ?? ids.set(key, ids.size).size - 1);
  const { size, bytes } = withOffsets(
    [...ids.keys()].map((key) => Buffer.from(key)),
    ids.size,
  );
  const version = 1;
  return {
    value,
    metadata: Buffer.concat([Buffer.of(((size - 1) << 6) | version), littleEndian(ids.size, size), ...bytes]),
  };
}
