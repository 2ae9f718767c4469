/** Options of whatever runs a query or writes rows. */
export interface RunOptions {
  /** Stops the work, which then rejects with the signal's reason. A stopped write leaves the old data. */
  readonly signal?: AbortSignal | undefined;
}

/** Options of a write to a table. */
export interface WriteOptions extends RunOptions {
  /** Called after each batch of rows, with the number written so far. */
  readonly onProgress?: ((progress: { readonly rows: number }) => void) | undefined;
}

/**
 * What a write does with a table that is already there: `error` refuses, `ignore` writes nothing, `append` adds to it,
 * `overwrite` replaces its rows, and `upsert` updates the rows whose key it has and adds the others.
 */
export type TableMode = "error" | "ignore" | "append" | "overwrite" | "upsert";

/** What an upsert did with the rows that it was given. */
export interface UpsertCounts {
  /** Rows whose key was new. */
  readonly inserted: number;
  /** Rows that replaced different values. */
  readonly updated: number;
  /** Rows that the table already had. */
  readonly unchanged: number;
}

/** Options of `show`. */
export interface ShowOptions {
  /** How many rows to show; 20 by default. */
  readonly rows?: number | undefined;
  /** The width that cells are cut to: 20 by default, and `false` for none. */
  readonly truncate?: boolean | number | undefined;
}

/** Options of `openSession`. */
export interface SessionOptions {
  /** Refuses every write. An SQLite file must then exist already. */
  readonly readOnly?: boolean | undefined;
  /** On SQLite, how many milliseconds to wait for another connection's lock; 30,000 by default. */
  readonly lockTimeout?: number | undefined;
  /** Settings for a Spark session, such as `{ "spark.sql.shuffle.partitions": "8" }`. SQLite ignores them. */
  readonly spark?: Readonly<Record<string, string | number | boolean>> | undefined;
  /** On Spark, how many milliseconds to wait for the server to answer at first. */
  readonly connectTimeout?: number | undefined;
}
