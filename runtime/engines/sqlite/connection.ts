import { statSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import Database from "better-sqlite3";
import { codeOf, DoricError, messageOf, preview } from "../../errors/errors.js";
import type { SessionOptions } from "../../frame/options.js";
import { isBusy } from "./failures.js";
import type { SqlValue } from "./forms/stored.js";
import { UserFunctions } from "./query/user-functions.js";

export type Statement = Database.Statement<SqlValue[], SqlValue[]>;

const CACHED_STATEMENTS = 256;
/** A longer text is unlikely to come again, and would keep much memory. */
const LONGEST_CACHED = 100_000;
/** SQLite's own wait blocks the event loop, where the lock's holder may be waiting. So it is short, and we retry. */
const BLOCKING_WAIT = 5;
const NOTHING_HELD = (): void => {};

function isNewFile(path: string): boolean {
  try {
    return statSync(path).size === 0;
  } catch (error) {
    return codeOf(error) === "ENOENT";
  }
}

/** One better-sqlite3 database, with its statements and transactions. */
export class Connection {
  readonly db: Database.Database;
  readonly functions: UserFunctions;
  readonly readOnly: boolean;
  /** Goes up whenever a rollback may have undone what callers remember about tables. */
  rollbacks = 0;
  /** Finishes the open iterator, if there is one, since nothing else can run beside it. */
  yieldIterator: (() => void) | undefined;
  private readonly statements = new Map<string, Statement>();
  private readonly lockTimeout: number;
  private readonly isNew: boolean;

  constructor(
    readonly path: string,
    { readOnly = false, lockTimeout = 30_000 }: SessionOptions,
  ) {
    if (typeof lockTimeout !== "number" || !(lockTimeout >= 0))
      throw new DoricError(`lockTimeout is a number of milliseconds, but got ${preview(lockTimeout)}.`);
    this.readOnly = readOnly;
    this.lockTimeout = lockTimeout;
    this.isNew = path !== ":memory:" && !readOnly && isNewFile(path);
    // better-sqlite3 would trim the name, and so open another file.
    if (path !== path.trim())
      throw new DoricError(`A database's path cannot start or end with a blank: ${JSON.stringify(path)}.`);
    try {
      this.db = new Database(path, { readonly: readOnly && path !== ":memory:", timeout: BLOCKING_WAIT });
    } catch (cause) {
      throw cause instanceof TypeError
        ? new DoricError(`Cannot use the database ${path}: ${messageOf(cause)}.`, { cause })
        : cause;
    }
    this.functions = new UserFunctions(this.db);
  }

  /** The journal mode of a file that another program made is left as it is. */
  async configure(): Promise<void> {
    await this.whenFree(() => {
      this.db.pragma("schema_version");
      if (this.isNew) this.db.pragma("journal_mode = WAL");
      // WAL lowers this unasked, which could lose the last commits in a power cut.
      this.db.pragma("synchronous = FULL");
      const encoding = this.db.pragma("encoding", { simple: true });
      if (encoding !== "UTF-8") {
        throw new DoricError(
          `Cannot use the database ${this.path}: its text is in ${encoding}, which sorts differently from UTF-8. Copy it with sqlite3's .dump.`,
        );
      }
    });
  }

  /** A statement that gives integers as bigints, and a row as an array or as its first value. One text has one form. */
  prepare(sql: string, row: "array" | "value" = "array"): Statement {
    let statement = this.statements.get(sql);
    if (statement) return statement;
    statement = this.db.prepare<SqlValue[], SqlValue[]>(sql).safeIntegers(true);
    if (statement.reader) statement[row === "array" ? "raw" : "pluck"](true);
    if (this.statements.size >= CACHED_STATEMENTS) this.statements.delete(this.statements.keys().next().value!);
    if (sql.length <= LONGEST_CACHED) this.statements.set(sql, statement);
    return statement;
  }

  run(sql: string, ...values: SqlValue[]): number {
    return this.prepare(sql).run(...values).changes;
  }

  all(sql: string, ...values: SqlValue[]): SqlValue[][] {
    return this.prepare(sql).all(...values);
  }

  /** Tries a step again for as long as another connection has the lock. The step must have no effect when it fails. */
  async whenFree<Out>(step: () => Out, signal?: AbortSignal): Promise<Out> {
    const deadline = Date.now() + this.lockTimeout;
    for (;;) {
      signal?.throwIfAborted();
      try {
        return step();
      } catch (error) {
        if (!isBusy(error) || Date.now() >= deadline) throw error;
      }
      await pause(1 + Math.random() * 10);
    }
  }

  /**
   * Shows one state of the file to all reading until the returned function is called. Otherwise another connection
   * could change a column's form after it was looked up, or commit between two statements of one query.
   */
  holdSnapshot(): () => void {
    if (this.db.memory || this.db.inTransaction) return NOTHING_HELD;
    this.run("BEGIN");
    return () => void (this.db.inTransaction && this.run("COMMIT"));
  }

  /** Runs `work` in a transaction, or in a savepoint within one. Taking the write lock first means it never waits midway. */
  async atomically<Out>(work: () => Out | Promise<Out>, signal?: AbortSignal): Promise<Out> {
    const nested = this.db.inTransaction;
    await this.whenFree(
      () => this.run(nested ? "SAVEPOINT doric" : this.readOnly ? "BEGIN" : "BEGIN IMMEDIATE"),
      signal,
    );
    try {
      const result = await work();
      this.yieldIterator?.();
      signal?.throwIfAborted();
      await this.whenFree(() => this.run(nested ? "RELEASE doric" : "COMMIT"));
      return result;
    } catch (error) {
      this.yieldIterator?.();
      this.rollbacks++;
      // After some failures, such as a full disk, SQLite has rolled back by itself.
      if (this.db.inTransaction) this.db.exec(nested ? "ROLLBACK TO doric; RELEASE doric" : "ROLLBACK");
      throw error;
    }
  }
}
