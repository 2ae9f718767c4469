// The public face of a session. `session-object.ts` implements it.
import type { Expr, Like, Naming, Shown } from "../columns/kinds.js";
import type { ShapeOf, TableInfo, tableInfo } from "../columns/table.js";
import type { LongType } from "../types/spark-types.js";
import type { InputOf, Shape } from "../types/typing.js";
import type { DataFrame, DataFrameOf, UntypedDataFrame } from "./data-frame.js";
import type { Condition, Field, FieldsOf, OrCallback, TableFields } from "./fields.js";
import type { UpsertCounts, WriteOptions } from "./options.js";
import type { FileReader } from "./reader.js";

/** The rows that may be written to a table. */
export type InputRows<T extends TableInfo> = readonly T[typeof tableInfo]["input"][];
/** New values for some of a table's columns. */
export type Changes<T extends TableInfo, S extends Shape = ShapeOf<T>> = {
  readonly [K in keyof S]?:
    S[K]["~input"] | Expr<Like<S[K]["~bare"]>, S[K]["~null"] | string, Naming, TableFields<T>["id"]>;
};
/** A condition on a table's rows. */
export type Where<T extends TableInfo> = Shown<OrCallback<TableFields<T>, Condition<TableFields<T>["id"]>>>;

/** A connection to an SQLite database or a Spark cluster. */
export interface Session {
  /** Reads files. */
  readonly read: FileReader;

  /**
   * The rows of a table. A generated table gives a typed frame, which is checked against the database when it runs.
   * A name gives a promise of a frame with whatever columns the database has.
   */
  table<T extends TableInfo | string>(source: T): T extends string ? Promise<UntypedDataFrame> : DataFrame<FieldsOf<T>>;
  /** The names of the database's tables and views, in order. */
  tables(): Promise<string[]>;
  /**
   * A frame of these rows, with the columns of a table or a shape.
   *
   * @example
   * session.createDataFrame({ id: IntegerType, note: nullable(StringType) }, [{ id: 1 }])
   */
  createDataFrame<Source extends TableInfo | Shape>(
    source: Source,
    rows: NoInfer<Source extends TableInfo ? InputRows<Source> : readonly InputOf<Source & Shape>[]>,
  ): DataFrame<FieldsOf<Source>>;
  /** A frame whose one column, `id`, counts from 0 to just before `end`. */
  range(end: number | bigint): DataFrameOf<{ id: LongType }>;
  /** A frame whose one column, `id`, counts from `start` to just before `end`. */
  range(start: number | bigint, end: number | bigint, step?: number | bigint): DataFrameOf<{ id: LongType }>;

  /** Adds rows to a table, and creates it if it is missing. If one row does not fit, none is written. */
  insert<T extends TableInfo>(target: T, rows: InputRows<T>, options?: WriteOptions): Promise<void>;
  /** Replaces the rows whose key the table has, and adds the others, in order. All or nothing. SQLite only. */
  upsert<T extends TableInfo>(
    target: T,
    rows: InputRows<T> | { readonly "~fields": Field },
    options?: WriteOptions,
  ): Promise<UpsertCounts>;
  /**
   * Changes the rows where a condition holds, and gives their number. SQLite only.
   *
   * @example
   * await session.update(users, { score: users.score.plus(1) }, users.id.eq(1));
   */
  update<T extends TableInfo>(target: T, changes: NoInfer<Changes<T>>, where: NoInfer<Where<T>>): Promise<number>;
  /** Removes the rows where a condition holds, and gives their number. SQLite only. */
  delete<T extends TableInfo>(target: T, where: NoInfer<Where<T>>): Promise<number>;
  /**
   * Creates a table, or brings it up to date with changes that lose nothing, and gives a sentence for each change.
   * It refuses any other difference, with the list.
   */
  ensureTable(target: TableInfo): Promise<string[]>;
  /** Removes a table and its rows, if it exists. */
  dropTable(target: TableInfo | string): Promise<void>;
  /**
   * Runs `work` as one transaction: all its writes stay, or none if it throws. Other work on the session waits.
   * Transactions nest. SQLite only.
   */
  transaction<Out>(work: (tx: Session) => Promise<Out>): Promise<Out>;

  /** Waits for work under way, and releases the connection. */
  close(): Promise<void>;
}
