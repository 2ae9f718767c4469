// Arrow batches as internal values. Everything goes by position, since names may repeat.
import { tableFromIPC, type Batch } from "@uwdata/flechette";
import { variantReader } from "../../../formats/parquet/variant-read.js";
import { BINARY, type DataType } from "../../../types/data-type.js";
import { asBuffer, type Row, type Value } from "../../../values/value.js";

export type CellReader = (index: number) => Value;

const EXACT = { useBigInt: true, useDecimalInt: true, useBigIntTimestamp: true };
const INTERVAL_BYTES = 16;
const VARIANT_PARTS = ["value", "metadata"].map((name) => ({ name, type: BINARY }));

function listReader({ offsets }: Batch<Value>, item: CellReader): CellReader {
  const starts = offsets as Int32Array;
  return (index) => {
    const items: Value[] = [];
    for (let at = starts[index]; at < starts[index + 1]; at++) items.push(item(at));
    return items;
  };
}

function tupleReader({ children }: Batch<Value>, types: readonly DataType[]): CellReader {
  const parts = types.map((type, index) => cellReader(children[index], type));
  return (index) => parts.map((part) => part(index));
}

function presentReader(batch: Batch<Value>, type: DataType): CellReader {
  const { values, offsets, children } = batch;
  switch (type.kind) {
    case "string": {
      // The library's own decoder would drop a byte-order mark at the start of a value.
      const [bytes, starts] = [asBuffer(values as Uint8Array), offsets as Int32Array];
      return (index) => bytes.toString("utf8", starts[index], starts[index + 1]);
    }
    case "date":
      return (index) => values[index];
    case "calendarInterval": {
      const bytes = asBuffer(values as Uint8Array);
      return (index) => {
        const at = index * INTERVAL_BYTES;
        return [bytes.readInt32LE(at), bytes.readInt32LE(at + 4), bytes.readBigInt64LE(at + 8) / 1000n];
      };
    }
    case "variant": {
      const [json, parts] = [variantReader(VARIANT_PARTS), tupleReader(batch, [BINARY, BINARY])];
      return (index) => json(parts(index) as Row);
    }
    case "array":
      return listReader(batch, cellReader(children[0], type.element));
    case "map":
      return listReader(batch, tupleReader(children[0], [type.key, type.value]));
    case "struct":
      return tupleReader(
        batch,
        type.fields.map((field) => field.type),
      );
    default:
      return (index) => batch.value(index);
  }
}

function cellReader(batch: Batch<Value>, type: DataType): CellReader {
  if (type.kind === "void" || batch.nullCount === batch.length) return () => null;
  const read = presentReader(batch, type);
  return batch.nullCount === 0 ? read : (index) => (batch.isValid(index) ? read(index) : null);
}

/** The rows of one Arrow stream, which arrived in these pieces. */
export function readRows(pieces: readonly Uint8Array[], types: readonly DataType[]): Value[][] {
  // The copy also aligns the bytes, as 64-bit arrays need.
  const bytes = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
  const { children } = tableFromIPC(bytes, EXACT);
  const rows: Value[][] = [];
  for (const [position, { length }] of children[0].data.entries()) {
    const readers = types.map((type, column) => cellReader(children[column].data[position], type));
    for (let index = 0; index < length; index++) rows.push(readers.map((read) => read(index)));
  }
  return rows;
}
