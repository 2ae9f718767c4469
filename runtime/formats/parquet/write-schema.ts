import type { SchemaElement } from "hyparquet-writer";
import {
  BINARY,
  mapChildTypes,
  structOf,
  withNullable,
  type DataType,
  type DecimalDataType,
  type Field,
} from "../../types/data-type.js";
import { toSparkJson } from "../../types/spark-json.js";

type Stored = Omit<SchemaElement, "name">;

const timestamp = (isAdjustedToUTC: boolean): Stored => ({
  type: "INT64",
  logical_type: { type: "TIMESTAMP", unit: "MICROS", isAdjustedToUTC },
  ...(isAdjustedToUTC && { converted_type: "TIMESTAMP_MICROS" }),
});

const STORED: Partial<Record<DataType["kind"], Stored>> = {
  boolean: { type: "BOOLEAN" },
  byte: { type: "INT32", converted_type: "INT_8" },
  short: { type: "INT32", converted_type: "INT_16" },
  int: { type: "INT32" },
  long: { type: "INT64" },
  float: { type: "FLOAT" },
  double: { type: "DOUBLE" },
  string: { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } },
  binary: { type: "BYTE_ARRAY" },
  date: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } },
  timestamp: timestamp(true),
  timestampNtz: timestamp(false),
  yearMonthInterval: { type: "INT32" },
  dayTimeInterval: { type: "INT64" },
  void: { type: "BOOLEAN", logical_type: { type: "NULL" } },
};

const VARIANT_PARTS: readonly Field[] = [
  { name: "value", type: BINARY },
  { name: "metadata", type: BINARY },
];

function storedDecimal({ precision, scale }: DecimalDataType): Stored {
  const annotation: Stored = {
    converted_type: "DECIMAL",
    precision,
    scale,
    logical_type: { type: "DECIMAL", precision, scale },
  };
  if (precision <= 18) return { ...annotation, type: precision <= 9 ? "INT32" : "INT64" };
  return { ...annotation, type: "FIXED_LEN_BYTE_ARRAY", type_length: Math.ceil((precision * Math.log2(10) + 1) / 8) };
}

function elementsOf({ name, type }: Field): SchemaElement[] {
  const own = { name, repetition_type: type.nullable ? "OPTIONAL" : "REQUIRED" } as const;
  const list = (annotation: "LIST" | "MAP", group: string, parts: readonly Field[]): SchemaElement[] => [
    { ...own, converted_type: annotation, logical_type: { type: annotation }, num_children: 1 },
    { name: group, repetition_type: "REPEATED", num_children: parts.length },
    ...parts.flatMap(elementsOf),
  ];
  switch (type.kind) {
    case "array":
      return list("LIST", "list", [{ name: "element", type: type.element }]);
    case "map":
      return list("MAP", "key_value", [
        { name: "key", type: withNullable(type.key, false) },
        { name: "value", type: type.value },
      ]);
    case "struct":
      return [{ ...own, num_children: type.fields.length }, ...type.fields.flatMap(elementsOf)];
    case "variant":
      return [{ ...own, num_children: VARIANT_PARTS.length }, ...VARIANT_PARTS.flatMap(elementsOf)];
    default:
      return [{ ...own, ...(type.kind === "decimal" ? storedDecimal(type) : STORED[type.kind]) }];
  }
}

/** The Parquet schema that Spark writes for these columns. */
export function parquetSchemaOf(fields: readonly Field[]): SchemaElement[] {
  return [{ name: "spark_schema", num_children: fields.length }, ...fields.flatMap(elementsOf)];
}

/** Spark's own schema for the footer, which alone can tell a variant, an interval or a UDT. It has no length limits. */
export function sparkSchemaOf(fields: readonly Field[]): string {
  const unlimited = (type: DataType): DataType =>
    type.kind === "string" ? { ...type, limit: undefined } : mapChildTypes(type, unlimited);
  return JSON.stringify(toSparkJson(unlimited(structOf(fields))));
}
