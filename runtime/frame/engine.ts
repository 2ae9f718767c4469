import type { Change } from "../analysis/assignment.js";
import type { AnyWriteOptions, FileFormat, FileSource } from "../ir/files.js";
import type { Plan } from "../ir/plan.js";
import type { Field } from "../types/data-type.js";
import type { TableDefinition } from "../types/table-definition.js";
import type { Row } from "../values/value.js";
import type { RunOptions, TableMode, UpsertCounts, WriteOptions } from "./options.js";
import type { RowForm } from "./rows.js";

/** A caller's rows, encoded as they are asked for, so that an engine need not hold a copy of them all. */
export interface RowSource {
  readonly length: number;
  /** It throws if the row does not fit. */
  rowAt(index: number): Row;
  /** Whether the caller left a column out of a row, so that the database's own default may apply. */
  omits(index: number, column: string): boolean;
}

/** What runs plans. Whatever an engine cannot do, it refuses by name. */
export interface Engine {
  /** The same for a session and its transactions; see `TableScan.owner`. */
  readonly owner: object;

  toSql(plan: Plan): string;
  explain(plan: Plan): Promise<string>;
  /** The rows as users get them; see `rowBuilder`. */
  collect(plan: Plan, form: RowForm, options: RunOptions): Promise<unknown[]>;
  /** Batches of internal values. Leaving the loop stops the query. */
  stream(plan: Plan, options: RunOptions): AsyncIterable<readonly Row[]>;

  tables(): Promise<string[]>;
  /** A table as the database has it. The name is as the user wrote it. */
  describe(name: string): Promise<TableDefinition>;
  /** Creates or migrates a table, and says what it changed. */
  ensureTable(table: TableDefinition): Promise<string[]>;
  dropTable(table: Pick<TableDefinition, "name" | "nameParts">): Promise<void>;
  /** Creates the table if it is missing. All or nothing. */
  insert(table: TableDefinition, rows: RowSource, options: WriteOptions): Promise<void>;
  /** A plan has the table's columns, in order, and checks its own values. */
  writeTable(
    table: TableDefinition,
    plan: Plan,
    mode: Exclude<TableMode, "upsert">,
    options: WriteOptions,
  ): Promise<void>;
  upsert(table: TableDefinition, rows: RowSource | Plan, options: WriteOptions): Promise<UpsertCounts>;
  /** Each gives the number of rows that matched. */
  update(change: Change): Promise<number>;
  delete(change: Change): Promise<number>;
  transaction<Out>(work: (engine: Engine) => Promise<Out>): Promise<Out>;

  /** The columns of files that come without a schema. */
  inferFields(format: FileFormat, paths: readonly string[], options: FileSource["options"]): Promise<readonly Field[]>;
  /** Fails early if files are missing or do not fit their schema. */
  checkFiles(source: FileSource): Promise<void>;
  writeFiles(format: FileFormat, path: string, plan: Plan, options: AnyWriteOptions): Promise<void>;

  close(): Promise<void>;
}
