import { DoricError, preview } from "../errors/errors.js";
import { didYouMean } from "../errors/suggest.js";
import { reference } from "../ir/expression.js";
import { structOf } from "../types/data-type.js";
import type { StructType } from "../types/spark-types.js";
import type { TableDefinition } from "../types/table-definition.js";
import { fieldsOf, sparkTypeOf } from "../types/type-object.js";
import type { InputOf, Shape } from "../types/typing.js";
import { columnObject } from "./column.js";
import type { Declared, Ref } from "./kinds.js";

/** Where a table keeps what is not a column. A symbol, because any string may be a column's name. */
export const tableInfo: unique symbol = Symbol("table");

/** Any table. */
export interface TableInfo<Name extends string = string, S extends Shape = Shape, Input = unknown> {
  readonly [tableInfo]: { readonly name: Name; readonly shape: S; readonly input: Input };
}
/** A column for each field of a table. */
export type Accessors<Name extends string, S extends Shape> = {
  readonly [K in keyof S]: Declared<S[K], `${Name}.${K & string}`, Ref<K & string>, `${Name}.${K & string}`>;
};
/** A table, with its columns as properties. It has no methods, so that any name can be a column's. */
export type Table<Name extends string, S extends Shape, Input> = Accessors<Name, S> & TableInfo<Name, S, Input>;
/** The types of a table's columns. */
export type ShapeOf<T extends TableInfo> = T[typeof tableInfo]["shape"];

/** What the runtime keeps under `tableInfo`. */
export interface TableHandle {
  /** The table's name, or its alias. */
  readonly name: string;
  readonly definition: TableDefinition;
}

/** Makes the object that a generated module exports. */
export function createTable<Name extends string, S extends Shape, Input>(
  definition: TableDefinition,
  name = definition.name,
): Table<Name, S, Input> {
  const table = Object.create(null, { [tableInfo]: { value: { name, definition } satisfies TableHandle } });
  for (const field of definition.fields) {
    table[field.name] = columnObject(reference(field.name, field.type, { table: name }), field.name);
  }
  return Object.freeze(table);
}

/** Whether a value is a table, such as an export of a generated module. */
export function isTable(value: unknown): value is TableInfo {
  return typeof value === "object" && value !== null && tableInfo in value;
}

export function handleOf(table: unknown): TableHandle {
  if (isTable(table)) return table[tableInfo] as unknown as TableHandle;
  throw new DoricError(`Expected a table from a generated module, but got ${preview(table)}.`);
}

/** A table's name, or its alias. */
export function nameOf<T extends TableInfo>(table: T): T[typeof tableInfo]["name"] {
  return handleOf(table).name;
}

/** A table's columns, as a struct type. */
export function schemaOf<T extends TableInfo>(table: T): StructType<ShapeOf<T>> {
  return sparkTypeOf(structOf(handleOf(table).definition.fields));
}

/**
 * A second set of accessors for a table, to tell the two sides of a self-join apart.
 *
 * @example
 * const boss = alias(users, "boss");
 * session.table(users).join(session.table(boss), users.boss_id.eq(boss.id));
 */
export function alias<T extends TableInfo, Name extends string>(table: T, name: Name): Table<Name, ShapeOf<T>, never> {
  return createTable(handleOf(table).definition, name);
}

/** How a table made by {@link tableOf} is stored. */
export interface TableOptions<Name extends string> {
  /** The columns that identify a row. */
  readonly key?: readonly Name[];
  /** Lists of columns to index. */
  readonly indexes?: readonly (readonly Name[])[];
  /** For a column, the names that older files and databases have it under. */
  readonly formerNames?: { readonly [K in Name]?: readonly string[] };
}

/**
 * A table declared in code, for one that has no schema file. Dots in the name separate a catalog's parts.
 *
 * @example
 * const totals = tableOf("totals", { day: DateType, visits: LongType }, { key: ["day"] });
 */
export function tableOf<Name extends string, S extends Shape>(
  name: Name,
  shape: S,
  options: TableOptions<keyof S & string> = {},
): Table<Name, S, InputOf<S>> {
  const { key = [], indexes = [] } = options;
  const formerNames = new Map<string, readonly string[] | undefined>(Object.entries(options.formerNames ?? {}));
  const fields = fieldsOf(shape).map((field) => ({ ...field, formerNames: formerNames.get(field.name) }));
  const names = fields.map((field) => field.name);
  const unknown = [...key, ...indexes.flat(), ...formerNames.keys()].find((each) => !names.includes(each));
  if (unknown !== undefined)
    throw new DoricError(`The table \`${name}\` has no column \`${unknown}\`.${didYouMean(unknown, names)}`);
  return createTable({ name, nameParts: name.split("."), fields, key, indexes, partitionBy: [] });
}
