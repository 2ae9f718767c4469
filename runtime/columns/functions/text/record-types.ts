// What the compiler knows about reading and writing JSON and CSV text.
import type { ArrayType, MapType, StructType } from "../../../types/spark-types.js";
import type { Nullable, SparkType } from "../../../types/typing.js";
import type { FieldTypes } from "../../kinds.js";

/** Spark's options for a JSON or CSV function, as strings. SQLite refuses by name any that it does not have. */
export interface RecordOptions {
  /** A datetime pattern for dates. */
  readonly dateFormat?: string | undefined;
  /** A datetime pattern for instants. */
  readonly timestampFormat?: string | undefined;
  /** A datetime pattern for timestamps without a zone. */
  readonly timestampNTZFormat?: string | undefined;
  /** The zone that instants are written in, and read in where the text names none. */
  readonly timeZone?: string | undefined;
  readonly [option: string]: string | undefined;
}

/** The options of `fromJson` and `fromCsv`. */
export interface RecordReadOptions extends RecordOptions {
  /** `"PERMISSIVE"`, the default, gives null for what does not fit. `"FAILFAST"` makes it an error. */
  readonly mode?: "PERMISSIVE" | "FAILFAST" | undefined;
}

/** The options of `toJson`. */
export interface ToJsonOptions extends RecordOptions {
  /** Whether a struct's null fields are left out; `"true"` by default. */
  readonly ignoreNullFields?: "true" | "false" | undefined;
  /** Whether the text is indented. */
  readonly pretty?: "true" | "false" | undefined;
}

/** The options of the CSV functions. */
export interface CsvTextOptions extends RecordOptions {
  /** What separates the cells; `","` by default. */
  readonly sep?: string | undefined;
  /** What goes before a quote inside quotes: a backslash by default, and `'"'` in most files. */
  readonly escape?: string | undefined;
  /** The text that stands for null. */
  readonly nullValue?: string | undefined;
}

/** A type as it is read from text: everything inside it may be null. */
export type Parsed<T extends SparkType> = T["~kind"] extends "struct"
  ? StructType<{ [K in keyof FieldTypes<T>]: Nullable<Parsed<(FieldTypes<T>[K] & SparkType)["~bare"]>> }>
  : T["~kind"] extends "array"
    ? ArrayType<Nullable<Parsed<T["~element"]["~bare"]>>>
    : T["~kind"] extends "map"
      ? MapType<T["~key"], Nullable<Parsed<T["~element"]["~bare"]>>>
      : T;
