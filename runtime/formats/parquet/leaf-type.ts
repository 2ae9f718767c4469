import type { LogicalType, SchemaElement } from "hyparquet/src/types.js";
import { BINARY, BOOLEAN, BYTE, DATE, DOUBLE, FLOAT, INT, LONG, SHORT, STRING } from "../../types/data-type.js";
import { decimalOf, MAX_PRECISION, TIMESTAMP, TIMESTAMP_NTZ, type DataType } from "../../types/data-type.js";

/** What a column's values mean, whether the file says it the new way or the old. */
export function annotationOf(element: SchemaElement): LogicalType | undefined {
  const { logical_type: logical, converted_type: converted } = element;
  if (logical?.type) return logical;
  const integer = /^(U?)INT_(\d+)$/.exec(converted ?? "");
  if (integer) return { type: "INTEGER", bitWidth: Number(integer[2]), isSigned: !integer[1] };
  switch (converted) {
    case "UTF8":
      return { type: "STRING" };
    case "MAP_KEY_VALUE":
      return { type: "MAP" };
    case "DECIMAL":
      return { type: "DECIMAL", precision: element.precision ?? MAX_PRECISION, scale: element.scale ?? 0 };
    case "TIME_MILLIS":
    case "TIME_MICROS":
      return { type: "TIME", isAdjustedToUTC: true, unit: converted === "TIME_MILLIS" ? "MILLIS" : "MICROS" };
    case "TIMESTAMP_MILLIS":
    case "TIMESTAMP_MICROS":
      return { type: "TIMESTAMP", isAdjustedToUTC: true, unit: converted === "TIMESTAMP_MILLIS" ? "MILLIS" : "MICROS" };
    case "MAP":
    case "LIST":
    case "ENUM":
    case "JSON":
    case "DATE":
      return { type: converted };
    default:
      return undefined;
  }
}

const PHYSICAL: Readonly<Record<string, DataType>> = {
  BOOLEAN,
  INT32: INT,
  INT64: LONG,
  INT96: TIMESTAMP,
  FLOAT,
  DOUBLE,
};
const SIGNED: Readonly<Record<number, DataType>> = { 8: BYTE, 16: SHORT };
const UNSIGNED: Readonly<Record<number, DataType>> = { 8: SHORT, 16: INT, 32: LONG, 64: decimalOf(20, 0) };

/**
 * The type that Spark reads a primitive column as. Of those that Spark refuses, a time of day, a UUID and a decimal of
 * over 38 digits are text, a half float is a float, and nanoseconds are a timestamp.
 */
export function leafType(element: SchemaElement): DataType {
  const annotation = annotationOf(element);
  const physical = PHYSICAL[element.type ?? ""] ?? BINARY;
  switch (annotation?.type) {
    case "STRING":
    case "ENUM":
    case "JSON":
    case "UUID":
    case "TIME":
      return STRING;
    case "DATE":
      return DATE;
    case "FLOAT16":
      return FLOAT;
    case "DECIMAL": {
      const { precision, scale } = annotation;
      return precision <= MAX_PRECISION && scale <= precision ? decimalOf(precision, scale) : STRING;
    }
    case "TIMESTAMP":
      return annotation.isAdjustedToUTC ? TIMESTAMP : TIMESTAMP_NTZ;
    case "INTEGER":
      return (annotation.isSigned ? SIGNED : UNSIGNED)[annotation.bitWidth] ?? physical;
    default:
      return physical;
  }
}

/** The types that only Spark's own schema can tell from the one that stores them. */
const STORED_AS: Partial<Record<DataType["kind"], readonly DataType["kind"][]>> = {
  string: ["string", "binary"],
  byte: ["int"],
  short: ["int"],
  yearMonthInterval: ["int"],
  dayTimeInterval: ["long"],
  timestamp: ["timestampNtz"],
  timestampNtz: ["timestamp"],
  void: ["boolean", "int"],
};

export function refinedLeafType(stored: DataType, declared: DataType | undefined): DataType {
  return declared && STORED_AS[declared.kind]?.includes(stored.kind) ? declared : stored;
}
