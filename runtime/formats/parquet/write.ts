import { gzipSync } from "node:zlib";
import { ByteWriter, ParquetWriter, type ColumnSource } from "hyparquet-writer";
import { sparkError } from "../../errors/errors.js";
import { containsType, isFloating, type DataType, type Field } from "../../types/data-type.js";
import { explainMisfit, nullMisfit } from "../../values/misfit.js";
import type { Entry, Row, Value } from "../../values/value.js";
import type { WriterFactory } from "../format.js";
import { SPARK_SCHEMA_KEY } from "./footer.js";
import { variantParts } from "./variant-write.js";
import { parquetSchemaOf, sparkSchemaOf } from "./write-schema.js";

const CODECS = { snappy: "SNAPPY", gzip: "GZIP", none: "UNCOMPRESSED" } as const;
const EXTENSIONS = { snappy: ".snappy.parquet", gzip: ".gz.parquet", none: ".parquet" };

/** Gives a value the form that hyparquet-writer takes. */
type Shaper = (value: Value) => unknown;

function shaperOf(type: DataType): Shaper {
  const shape = presentShaper(type);
  return (value) => {
    if (value !== null) return shape(value);
    if (type.nullable) return null;
    throw nullMisfit("a value is null, but its type is not nullable");
  };
}

function presentShaper(type: DataType): Shaper {
  switch (type.kind) {
    case "array": {
      const element = shaperOf(type.element);
      return (items) => (items as Row).map(element);
    }
    case "map": {
      const [shapeKey, shapeValue] = [shaperOf(type.key), shaperOf(type.value)];
      return (entries) =>
        (entries as readonly Entry[]).map(([key, value]) => ({ key: shapeKey(key), value: shapeValue(value) }));
    }
    case "struct": {
      const shapers = type.fields.map((field) => shaperOf(field.type));
      return (row) =>
        Object.fromEntries(type.fields.map(({ name }, index) => [name, shapers[index]((row as Row)[index])]));
    }
    case "variant":
      return (text) => variantParts(text as string);
    default:
      return (value) => value;
  }
}

function hasNaNOrNegativeZero(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(hasNaNOrNegativeZero);
  return Number.isNaN(value) || Object.is(value, -0);
}

function columnSource({ name, type }: Field, values: readonly Value[]): ColumnSource {
  // A dictionary would take -0 for 0, and bounds that leave out NaN would make a reader's filter miss it.
  const isDelicate = containsType(type, isFloating) && hasNaNOrNegativeZero(values);
  try {
    return { name, data: values.map(shaperOf(type)), ...(isDelicate && { encoding: "PLAIN", statistics: false }) };
  } catch (error) {
    throw explainMisfit(error, () => `Column \`${name}\` cannot be written`);
  }
}

export const writer: WriterFactory = (fields, { compression = "snappy" }) => {
  const empty = fields.find(({ type }) =>
    containsType(type, (inner) => inner.kind === "struct" && inner.fields.length === 0),
  );
  if (empty) {
    throw sparkError(
      "EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE",
      `Parquet cannot hold \`${empty.name}\`: it has a struct without fields.`,
    );
  }
  const settings = {
    schema: parquetSchemaOf(fields),
    codec: CODECS[compression],
    compressors: { GZIP: (bytes: Uint8Array) => gzipSync(bytes) },
    kvMetadata: [{ key: SPARK_SCHEMA_KEY, value: sparkSchemaOf(fields) }],
  };
  return {
    extension: EXTENSIONS[compression],
    batchWeight: 16 << 20,
    startFile() {
      const output = new ByteWriter();
      const file = new ParquetWriter({ ...settings, writer: output });
      // The writer goes on counting offsets, and lets go of the bytes.
      const drain = (): Uint8Array => {
        const bytes = output.getBytes();
        const { buffer, view, index } = new ByteWriter();
        Object.assign(output, { buffer, view, index });
        return bytes;
      };
      return {
        add(rows) {
          const columnData = fields.map((field, index) =>
            columnSource(
              field,
              rows.map((row) => row[index]),
            ),
          );
          void file.write({ columnData, rowGroupSize: rows.length });
          return drain();
        },
        finish() {
          void file.finish();
          return drain();
        },
      };
    },
  };
};
