import { setImmediate as nextTurn } from "node:timers/promises";
import type { Change } from "../../analysis/assignment.js";
import { DoricError, sparkError } from "../../errors/errors.js";
import type { Engine, RowSource } from "../../frame/engine.js";
import type { RunOptions, SessionOptions, TableMode, UpsertCounts, WriteOptions } from "../../frame/options.js";
import type { RowForm } from "../../frame/rows.js";
import type { AnyReadOptions, AnyWriteOptions, FileFormat, FileSource } from "../../ir/files.js";
import type { Plan, TableScan } from "../../ir/plan.js";
import type { Field } from "../../types/data-type.js";
import type { TableDefinition } from "../../types/table-definition.js";
import { explainMisfit } from "../../values/misfit.js";
import type { Row } from "../../values/value.js";
import { collector } from "./collect.js";
import { Connection } from "./connection.js";
import { Cursor } from "./cursor.js";
import { explainFailure, isBusy, needsRetry } from "./failures.js";
import { fromSql } from "./forms/stored.js";
import { TransactionContext, Turns } from "./lock.js";
import { Runner, type Compiled } from "./runner.js";
import { ownColumn, type BoundTable } from "./tables/binding.js";
import { describe, liveTable, tableName, tableNames } from "./tables/catalog.js";
import { appendPlan, deleteRows, overwriteWithPlan, updateRows, withPendingRows } from "./tables/changes.js";
import { addIndexes, createTable, dropTable } from "./tables/create.js";
import { insertRows, upsertRows } from "./tables/insert.js";
import { ensureTable } from "./tables/migrate.js";

const formats = () => import("../../formats/index.js");

/** One for the session, and one for each of its transactions. They share a connection and differ in their queue. */
class SqliteEngine implements Engine {
  private readonly connection: Connection;

  constructor(
    readonly owner: Runner,
    private readonly turns: Turns,
    private readonly context: TransactionContext,
  ) {
    this.connection = owner.connection;
  }

  toSql(plan: Plan): string {
    const { owner: runner } = this;
    this.ready(this.turns.live);
    runner.tables.refresh();
    // A table that does not exist yet will have our own forms.
    const bind = ({ table }: TableScan): BoundTable =>
      runner.tables.find(table) ?? {
        ...table,
        sqlName: tableName(table.name),
        columns: table.fields.map((field) => ownColumn(field)),
        provisional: true,
      };
    const { stages, text } = runner.compile((writer) => writer.query(plan), true, {
      bind,
      cacheTable: (cache) => runner.cacheTable(cache),
    });
    return [
      ...stages.flatMap((stage) => (stage.kind === "query" ? `INSERT INTO ${stage.table} ${stage.sql.text};` : [])),
      text,
    ].join("\n");
  }

  explain(plan: Plan): Promise<string> {
    return this.inTurn(async () => {
      const compiled = await this.owner.stage(
        (writer) => `EXPLAIN QUERY PLAN ${writer.query(plan)}`,
        true,
        undefined,
        false,
      );
      try {
        const depths = new Map<unknown, number>();
        const lines = this.connection.db
          .prepare<unknown[], unknown[]>(compiled.text)
          .raw()
          .all(...compiled.values)
          .map(([id, parent, , step]) => {
            depths.set(id, (depths.get(parent) ?? -1) + 1);
            return `${"  ".repeat(depths.get(id)!)}${step}\n`;
          });
        return lines.join("");
      } finally {
        this.owner.unstage(compiled);
      }
    });
  }

  async collect(plan: Plan, form: RowForm, { signal }: RunOptions): Promise<unknown[]> {
    const { owner: runner, connection } = this;
    const { compose, run } = collector(connection, plan, form);
    const turns = this.context.current(this.turns);
    if (connection.functions.gathering) await null;
    if (turns.idle && !signal) {
      // Most queries need no temporary table and meet no lock, and so need not wait for anything.
      let release: (() => void) | undefined;
      try {
        this.ready(turns);
        release = connection.holdSnapshot();
        runner.tables.refresh();
        const compiled = runner.compileQuery(plan, compose);
        connection.functions.use(compiled.programs);
        if (compiled.stages.length === 0) return run(compiled);
      } catch (error) {
        if (!isBusy(error) && !needsRetry(error)) throw this.explained(error);
      } finally {
        release?.();
      }
    }
    return await this.inTurn(() => {
      const release = connection.holdSnapshot();
      return runner.execute(compose, run, signal).finally(release);
    });
  }

  async *stream(plan: Plan, { signal }: RunOptions): AsyncIterable<Row[]> {
    const { owner: runner, connection } = this;
    const readers = plan.output.map(({ type }) => fromSql(type));
    let cursor: Cursor | undefined;
    try {
      let batch = await this.inTurn(async () => {
        const release = connection.holdSnapshot();
        let staged: Compiled | undefined;
        let opened = false;
        const finish = (): void => {
          try {
            if (staged) runner.unstage(staged);
          } finally {
            release();
          }
        };
        try {
          // Rows that were handed out cannot be taken back, so a stream is never optimistic.
          const compiled = (staged = await runner.stage((writer) => writer.query(plan), false, signal));
          return await connection.whenFree(() => {
            opened = false;
            cursor = new Cursor(
              connection,
              connection.prepare(compiled.text).iterate(...compiled.values),
              () => opened && finish(),
            );
            const first = cursor.next();
            opened = connection.yieldIterator !== undefined;
            return first;
          }, signal);
        } finally {
          if (!opened) finish();
        }
      });
      for (; batch; batch = cursor!.next()) {
        yield batch.map((cells) => readers.map((read, index) => read(cells[index])));
        // Timers, and with them an abort, get their turn even if the reader never waits.
        await nextTurn();
        signal?.throwIfAborted();
      }
    } catch (error) {
      throw this.explained(error);
    } finally {
      cursor?.close();
    }
  }

  tables(): Promise<string[]> {
    return this.inTurn(() => this.connection.whenFree(() => tableNames(this.connection)));
  }

  describe(name: string): Promise<TableDefinition> {
    return this.inTurn(() => this.connection.whenFree(() => describe(this.connection, name)));
  }

  ensureTable(table: TableDefinition): Promise<string[]> {
    return this.writing("ensureTable", () => (this.owner.tables.forget(), ensureTable(this.connection, table)));
  }

  dropTable({ name }: Pick<TableDefinition, "name">): Promise<void> {
    return this.writing("dropTable", () => (this.owner.tables.forget(), dropTable(this.connection, name)));
  }

  insert(table: TableDefinition, rows: RowSource, options: WriteOptions): Promise<void> {
    return this.writing(
      "insert",
      () => this.loading(table, (bound) => insertRows(this.connection, bound, rows, options)),
      options,
    );
  }

  writeTable(
    table: TableDefinition,
    plan: Plan,
    mode: Exclude<TableMode, "upsert">,
    options: WriteOptions,
  ): Promise<void> {
    const work = async (): Promise<void> => {
      const exists = liveTable(this.connection, table.name) !== undefined;
      if (exists && mode === "ignore") return;
      if (exists && mode === "error") {
        throw sparkError(
          "TABLE_OR_VIEW_ALREADY_EXISTS",
          `The table \`${table.name}\` exists. Choose a mode: append, overwrite, upsert or ignore.`,
        );
      }
      const write = exists && mode === "overwrite" ? overwriteWithPlan : appendPlan;
      const rows = await this.loading(table, (bound) => write(this.owner, bound, plan, options.signal));
      options.onProgress?.({ rows });
    };
    return this.writing("write.table", work, options);
  }

  upsert(table: TableDefinition, source: RowSource | Plan, options: WriteOptions): Promise<UpsertCounts> {
    const upsert = (rows: RowSource): Promise<UpsertCounts> =>
      this.loading(table, (bound) => upsertRows(this.connection, bound, rows, options));
    return this.writing(
      "upsert",
      () => ("kind" in source ? withPendingRows(this.owner, source, options.signal, upsert) : upsert(source)),
      options,
    );
  }

  update(change: Change): Promise<number> {
    return this.writing("update", () => updateRows(this.owner, change));
  }

  delete(change: Change): Promise<number> {
    return this.writing("delete", () => deleteRows(this.owner, change));
  }

  transaction<Out>(work: (engine: Engine) => Promise<Out>): Promise<Out> {
    return this.inTurn(async (outer) => {
      this.refuseIfUndone("transaction");
      const turns = new Turns(outer);
      const engine = new SqliteEngine(this.owner, turns, this.context);
      try {
        return await this.connection.atomically(async () => {
          const result = await this.context.inside(turns, () => work(engine));
          this.ready(turns);
          return result;
        });
      } catch (error) {
        turns.markUndone();
        throw error;
      }
    });
  }

  async inferFields(format: FileFormat, paths: readonly string[], options: AnyReadOptions): Promise<readonly Field[]> {
    return (await formats()).inferFields(format, paths, options);
  }

  async checkFiles(source: FileSource): Promise<void> {
    await (await formats()).checkFiles(source);
  }

  async writeFiles(format: FileFormat, path: string, plan: Plan, options: AnyWriteOptions): Promise<void> {
    await (await formats()).writeFiles(format, path, plan.output, this.stream(plan, options), options);
  }

  async close(): Promise<void> {
    if (this.context.current(this.turns).depth > 0)
      throw new DoricError("A session cannot be closed inside its own transaction.");
    await this.turns.live.take(() => {
      this.connection.yieldIterator?.();
      this.connection.db.close();
    });
  }

  private explained(error: unknown): unknown {
    return explainFailure(
      explainMisfit(error, (path) => `A stored value is damaged${path && ` at ${path}`}`),
      this.connection.path,
    );
  }

  private ready(turns: Turns): void {
    const { db, yieldIterator } = this.connection;
    if (!db.open) throw sparkError("INVALID_HANDLE.SESSION_CLOSED", "The session is closed.");
    yieldIterator?.();
    // Otherwise its remaining writes would each be committed alone.
    if (turns.depth > 0 && !db.inTransaction)
      throw new DoricError("SQLite rolled this transaction back after an earlier failure.");
  }

  private async inTurn<Out>(work: (turns: Turns) => Out | Promise<Out>): Promise<Out> {
    const turns = this.context.current(this.turns);
    try {
      return await turns.take(() => (this.ready(turns), work(turns)));
    } catch (error) {
      throw this.explained(error);
    }
  }

  private async writing<Out>(verb: string, work: () => Out | Promise<Out>, { signal }: RunOptions = {}): Promise<Out> {
    if (this.connection.readOnly) throw new DoricError(`${verb} writes, and the session was opened read-only.`);
    return await this.inTurn(() => {
      this.refuseIfUndone(verb);
      return this.connection.atomically(() => (this.owner.tables.refresh(), work()), signal);
    });
  }

  /** When one branch of a `Promise.all` fails, the others go on, and their writes would be committed alone. */
  private refuseIfUndone(verb: string): void {
    if (this.turns.undone) throw new DoricError(`${verb} belongs to a transaction that was rolled back.`);
  }

  /** Runs `load` on a table, creating it first if it is missing. */
  private async loading<Out>(table: TableDefinition, load: (bound: BoundTable) => Promise<Out>): Promise<Out> {
    const { tables } = this.owner;
    const existing = tables.find(table);
    if (existing) return await load(existing);
    createTable(this.connection, table);
    const result = await load(tables.find(table)!);
    addIndexes(this.connection, table);
    tables.forget();
    return result;
  }
}

export async function openSqlite(path: string, options: SessionOptions): Promise<Engine> {
  let connection: Connection | undefined;
  try {
    connection = new Connection(path, options);
    await connection.configure();
    return new SqliteEngine(new Runner(connection), new Turns(), new TransactionContext());
  } catch (error) {
    connection?.db.close();
    throw explainFailure(error, path);
  }
}
