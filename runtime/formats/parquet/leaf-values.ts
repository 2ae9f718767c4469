// Stored values as internal ones, for each type of `leafType`.
import { isUtf8 } from "node:buffer";
import { parseFloat16 } from "hyparquet/src/convert.js";
import type { TimeUnit } from "hyparquet/src/types.js";
import { floorDivide, formatDateTime, MICROS_PER_DAY, padded } from "../../values/calendar.js";
import { formatDecimal } from "../../values/decimal.js";
import { Misfit } from "../../values/misfit.js";
import { asBuffer, fitsLong, toHex, type Value } from "../../values/value.js";
import type { LeafLayout } from "./layout.js";
import { annotationOf } from "./leaf-type.js";
import type { Rebase } from "./rebase.js";

export type Convert = (stored: never) => Value;

const JULIAN_DAY_OF_EPOCH = 2_440_588;
const NANOS_PER = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const unchanged = (stored: Value): Value => stored;

export function utf8Text(bytes: Uint8Array): string {
  const text = asBuffer(bytes).toString();
  if (!text.includes("\ufffd") || isUtf8(bytes)) return text;
  throw new Misfit(`the bytes ${toHex(bytes.subarray(0, 20))} are not UTF-8 text; read the column as BinaryType`);
}

function unscaledOf(stored: number | bigint | Uint8Array): bigint {
  if (typeof stored !== "object") return BigInt(stored);
  return stored.length === 0 ? 0n : BigInt.asIntN(stored.length * 8, BigInt(`0x${toHex(stored)}`));
}

export function uuidText(bytes: Uint8Array): string {
  return toHex(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export function timeText(amount: number | bigint, unit: TimeUnit): string {
  const nanos = BigInt(amount) * NANOS_PER[unit];
  return formatDateTime(nanos / 1000n).slice(11) + (unit === "NANOS" ? padded(nanos % 1000n, 3) : "");
}

/** It wraps around as Spark's does, which is how Spark reads back the far years that it wrote. */
function int96Micros(bytes: Uint8Array): bigint {
  const stored = asBuffer(bytes);
  const days = BigInt(stored.readInt32LE(8) - JULIAN_DAY_OF_EPOCH);
  return BigInt.asIntN(64, days * MICROS_PER_DAY + stored.readBigInt64LE(0) / 1000n);
}

function microsOf(amount: bigint, unit: TimeUnit): bigint {
  if (unit !== "MILLIS") return unit === "MICROS" ? amount : floorDivide(amount, 1000n);
  if (fitsLong(amount * 1000n)) return amount * 1000n;
  throw new Misfit(`${amount} milliseconds is beyond the range of a timestamp`, "DATETIME_OVERFLOW");
}

/** `asBytes` reads text as the bytes that store it. */
export function leafConverter({ path, type }: LeafLayout, rebase: Rebase, asBytes: boolean): Convert {
  const { element } = path.at(-1)!;
  const annotation = annotationOf(element);
  if (element.type === "INT96") return (bytes: Uint8Array) => rebase.int96(int96Micros(bytes));
  if (asBytes) return unchanged;
  switch (annotation?.type) {
    case "DECIMAL":
      return type.kind === "decimal" ? unscaledOf : (stored) => formatDecimal(unscaledOf(stored), annotation.scale);
    case "DATE":
      return rebase.days;
    case "TIME":
      return (amount: number | bigint) => timeText(amount, annotation.unit);
    case "TIMESTAMP":
      if (type.kind === "timestampNtz") return (amount: bigint) => microsOf(amount, annotation.unit);
      return (amount: bigint) => rebase.micros(microsOf(amount, annotation.unit));
    case "UUID":
      return uuidText;
    case "FLOAT16":
      return (bytes: Uint8Array) => parseFloat16(bytes)!;
    case "INTEGER":
      if (annotation.isSigned || annotation.bitWidth < 32) return unchanged;
      return (stored: number | bigint) => BigInt.asUintN(annotation.bitWidth, BigInt(stored));
    default:
      return type.kind === "string" ? utf8Text : unchanged;
  }
}
