// All that a generated module imports. Modules from every earlier version must keep working, so nothing here is ever
// removed or given another meaning.
import "./columns/index.js";
import { createTable, type Table } from "./columns/table.js";
import { DoricError } from "./errors/errors.js";
import { sameStorage, STRING, type DataType } from "./types/data-type.js";
import { displayName, simpleString } from "./types/print.js";
import { fromSparkJson } from "./types/spark-json.js";
import { JsonType } from "./types/spark-types.js";
import type { TableField } from "./types/table-definition.js";
import { dataTypeOf, isSparkType } from "./types/type-object.js";
import type { Shape, SparkType } from "./types/typing.js";

export type { Table } from "./columns/table.js";
export type {
  ArrayType,
  BinaryType,
  BooleanType,
  ByteType,
  CalendarIntervalType,
  DateType,
  DayTimeIntervalType,
  DecimalType,
  DoubleType,
  EnumType,
  FloatType,
  IntegerType,
  JsonType,
  LongType,
  MapType,
  NullType,
  ShortType,
  StringType,
  StructType,
  TimestampNTZType,
  TimestampType,
  VariantType,
  YearMonthIntervalType,
} from "./types/spark-types.js";
export type { Nullable, ValueOf } from "./types/typing.js";

/** What may be written to a column of a Spark type. */
export type InputValueOf<T extends SparkType> = T["~input"];
/** What an object has under a name such as `toString` when it leaves that field out. */
export type Inherited<Name extends keyof typeof Object.prototype> = (typeof Object.prototype)[Name];

/** A column, as a field of Spark's JSON with a few additions. */
export interface FieldData {
  readonly name: string;
  /** Spark's JSON form of a type. At any depth it may also be `{ type: "enum", values }` or `{ type: "json" }`. */
  readonly type: unknown;
  readonly nullable: boolean;
  readonly metadata?: { readonly comment?: string };
  readonly formerNames?: readonly string[];
  /** A custom type that is stored as `type`. */
  readonly custom?: SparkType;
}

/** Plain data that no type is inferred from. The fields are a list, because `__proto__` is a legal column name. */
export interface TableData {
  /** The catalog, database and table, where the name is qualified. */
  readonly nameParts?: readonly string[];
  readonly key?: readonly string[];
  readonly indexes?: readonly (readonly string[])[];
  readonly partitionBy?: readonly string[];
  readonly fields: readonly FieldData[];
}

const JSON_TYPE = dataTypeOf(JsonType());

/** Makes the table of a generated module. The module passes its types as arguments, so none has to be inferred. */
export function defineTable<Name extends string, Schema extends Shape, Input>(
  name: Name,
  { nameParts = [name], key = [], indexes = [], partitionBy = [], fields }: TableData,
): Table<Name, Schema, Input> {
  const columns = fields.map((field) => fieldOf(name, field));
  return createTable<Name, Schema, Input>({ name, nameParts, key, indexes, partitionBy, fields: columns });
}

function fieldOf(table: string, data: FieldData): TableField {
  const { name, nullable, metadata, formerNames } = data;
  const stored = fromSparkJson(data.type, ({ type, values }) => {
    if (type === "enum" && Array.isArray(values)) return { ...STRING, values };
    return type === "json" ? JSON_TYPE : undefined;
  });
  const type = "custom" in data ? bind(data.custom, stored, `${table}.${name}`) : stored;
  return { name, type: { ...type, nullable }, comment: metadata?.comment, formerNames };
}

function bind(custom: unknown, stored: DataType, column: string): DataType {
  if (!isSparkType(custom)) {
    const cause = custom === undefined ? " Does its module import the generated code in turn?" : "";
    throw new DoricError(`The type that the config binds to ${column} is not a Spark type.${cause}`);
  }
  const type = dataTypeOf(custom);
  if (!sameStorage(type, stored)) {
    throw new DoricError(
      `The config binds ${displayName(type)} to ${column}, but that type is stored as ${simpleString(type)} ` +
        `and the column is ${simpleString(stored)}.`,
    );
  }
  // The column keeps what only its schema knows.
  if (type.kind === "string" && stored.kind === "string" && stored.limit) return { ...type, limit: stored.limit };
  return type.kind === "struct" && stored.kind === "struct" && stored.udt ? { ...type, udt: stored.udt } : type;
}
