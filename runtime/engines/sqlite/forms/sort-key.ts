import type { DataType } from "../../../types/data-type.js";
import { toHex, type Row, type Value, type ValueFunction } from "../../../values/value.js";

const HALF_RANGE = 1n << 127n;
const bits = new DataView(new ArrayBuffer(8));

function doubleKey(value: number): string {
  if (Number.isNaN(value)) return "g";
  bits.setFloat64(0, value + 0);
  const signed = bits.getBigInt64(0);
  return (signed < 0n ? ~signed : signed + (1n << 63n)).toString(16).padStart(16, "0");
}

/**
 * Text that sorts as Spark sorts the value, for the types whose stored form does not.
 * A part of any length ends in a mark that sorts before every digit, so a prefix comes first.
 */
export function sortKeyOf(type: DataType): ValueFunction<string> {
  const part = (inner: DataType): ((value: Value) => string) => {
    const key = sortKeyOf(inner) as (value: Value) => string;
    return (value) => (value === null ? "0" : `1${key(value)}`);
  };
  switch (type.kind) {
    case "float":
    case "double":
      return doubleKey;
    case "string":
      return (text: string) => `${Buffer.from(text).toString("hex")}.`;
    case "binary":
      return (bytes: Uint8Array) => `${toHex(bytes)}.`;
    case "array": {
      const element = part(type.element);
      return (items: Row) => `${items.map(element).join("")}.`;
    }
    case "struct": {
      const fields = type.fields.map((field) => part(field.type));
      return (row: Row) => fields.map((key, index) => key(row[index])).join("");
    }
    default:
      return (value: bigint | number | boolean) => (BigInt(value) + HALF_RANGE).toString(16).padStart(32, "0");
  }
}
