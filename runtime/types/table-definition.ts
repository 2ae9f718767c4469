import type { Field } from "./data-type.js";

/** A column of a table. */
export interface TableField extends Field {
  /** Names that older files and databases may have it under. */
  readonly formerNames?: readonly string[] | undefined;
}

/** What an engine needs to know about a table. */
export interface TableDefinition {
  /** The whole name, with dots between its parts. */
  readonly name: string;
  /** The catalog, database and table, as far as they were given. */
  readonly nameParts: readonly string[];
  readonly fields: readonly TableField[];
  readonly key: readonly string[];
  readonly indexes: readonly (readonly string[])[];
  readonly partitionBy: readonly string[];
}
