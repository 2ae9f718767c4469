// Compiles plans, fills the temporary tables that they read, and runs them.
import type { Cache, Plan, TableScan } from "../../ir/plan.js";
import type { DataType } from "../../types/data-type.js";
import { atOneTime } from "../../values/clock.js";
import type { Row } from "../../values/value.js";
import type { Connection } from "./connection.js";
import { needsRetry } from "./failures.js";
import { fileRows } from "./files.js";
import { declaredType, toColumn, type SqlValue } from "./forms/stored.js";
import type { Sql } from "./query/bindings.js";
import { checkRawSql } from "./query/raw-sql.js";
import type { SourceContext, Stage } from "./query/sources.js";
import type { Programs } from "./query/user-functions.js";
import { SqliteWriter } from "./query/writer.js";
import { Tables, type BoundTable } from "./tables/binding.js";
import { notFound } from "./tables/catalog.js";
import { BatchInserter } from "./tables/insert.js";
import { shapeOf, Templates } from "./templates.js";

export interface Compiled extends Sql {
  readonly programs: Programs;
  readonly stages: readonly Stage[];
}

/** Writes one statement. */
export type Compose = (writer: SqliteWriter) => string;

export class Runner implements SourceContext {
  readonly tables: Tables;
  private readonly cacheTables = new WeakMap<Cache, string>();
  private cacheCount = 0;
  private readonly templates = new Templates();

  constructor(readonly connection: Connection) {
    this.tables = new Tables(connection);
  }

  bind({ table }: TableScan): BoundTable {
    const bound = this.tables.find(table);
    if (!bound) throw notFound(this.connection, table.name);
    return bound;
  }

  cacheTable(cache: Cache): string {
    if (!this.cacheTables.has(cache)) this.cacheTables.set(cache, `temp.doric_cache_${++this.cacheCount}`);
    return this.cacheTables.get(cache)!;
  }

  compile(compose: Compose, optimistic: boolean, context: SourceContext = this): Compiled {
    const writer = new SqliteWriter(this, context, optimistic);
    const sql = writer.bindings.finish(atOneTime(() => compose(writer)));
    if (writer.rawPieces.size > 0) checkRawSql(this.connection, writer.rawPieces);
    return { ...sql, programs: writer.programs, stages: writer.sources.stages };
  }

  /** As `compile`, for a statement that follows from its plan alone. It reuses the last compilation of the same shape. */
  compileQuery(plan: Plan, compose: Compose): Compiled {
    const shape = shapeOf(plan);
    const compile = (): Compiled => this.compile(compose, true);
    return shape?.scan.owner === this ? this.templates.compiled(this.bind(shape.scan), shape, compile) : compile();
  }

  /** Compiles a statement and fills its temporary tables. `unstage` must follow. */
  async stage(compose: Compose, optimistic: boolean, signal?: AbortSignal, fill = true): Promise<Compiled> {
    const { connection } = this;
    const compiled = await connection.whenFree(
      () => (this.tables.refresh(), this.compile(compose, optimistic)),
      signal,
    );
    try {
      // A cache runs a query of its own, whose temporary tables have the same names as this one's.
      for (const stage of compiled.stages) if (stage.kind === "cache") await this.fillCache(stage, signal);
      connection.functions.use(compiled.programs);
      for (const stage of compiled.stages) {
        if (stage.kind === "cache") continue;
        this.createTemporary(stage.table, stage.columns);
        if (fill) await this.fill(stage, signal);
      }
      return compiled;
    } catch (error) {
      this.unstage(compiled);
      throw error;
    }
  }

  unstage({ stages }: Compiled): void {
    for (const { kind, table } of stages)
      if (kind !== "cache") this.connection.db.exec(`DROP TABLE IF EXISTS ${table}`);
  }

  /** Runs a statement optimistically, and again exactly if a sum has passed 64 bits. `run` must have no effect if it fails. */
  async execute<Out>(compose: Compose, run: (compiled: Compiled) => Out, signal?: AbortSignal): Promise<Out> {
    for (let optimistic = true; ; optimistic = false) {
      let compiled: Compiled | undefined;
      try {
        const staged = (compiled = await this.stage(compose, optimistic, signal));
        return await this.connection.whenFree(() => run(staged), signal);
      } catch (error) {
        if (!optimistic || !needsRetry(error)) throw error;
      } finally {
        if (compiled) this.unstage(compiled);
      }
    }
  }

  /** Runs a statement that changes rows, and gives their number. */
  change(compose: Compose, signal?: AbortSignal): Promise<number> {
    return this.execute(compose, ({ text, values }) => this.connection.prepare(text).run(...values).changes, signal);
  }

  /** Stores a plan's rows in a new temporary table, whose columns are `column1`, `column2` and so on. */
  async materialize(table: string, plan: Plan, signal?: AbortSignal): Promise<number> {
    this.createTemporary(
      table,
      plan.output.map(({ type }, index) => [`column${index + 1}`, type]),
    );
    try {
      return await this.change((writer) => `INSERT INTO ${table} ${writer.query(plan)}`, signal);
    } catch (error) {
      this.connection.db.exec(`DROP TABLE IF EXISTS ${table}`);
      throw error;
    }
  }

  private createTemporary(table: string, columns: readonly (readonly [string, DataType])[]): void {
    const list = columns.map(([name, type]) => `${name} ${declaredType(type)}`).join(", ") || "column1 ANY";
    this.connection.db.exec(`DROP TABLE IF EXISTS ${table}; CREATE TABLE ${table} (${list}) STRICT`);
  }

  /** The database is asked whether it has the table, since a rollback takes it away again. */
  private async fillCache({ table, cache }: Stage & { kind: "cache" }, signal?: AbortSignal): Promise<void> {
    if (this.connection.all("SELECT 1 FROM temp.sqlite_schema WHERE 'temp.' || name = ?", table).length > 0) return;
    await this.materialize(table, cache.plan, signal);
  }

  private async fill(stage: Exclude<Stage, { kind: "cache" }>, signal?: AbortSignal): Promise<void> {
    const { connection } = this;
    if (stage.kind === "query") {
      await connection.whenFree(
        () => connection.run(`INSERT INTO ${stage.table} ${stage.sql.text}`, ...stage.sql.values),
        signal,
      );
    } else if (stage.kind === "rows") {
      this.append(stage, stage.rows, stage.positions);
    } else {
      const positions = stage.positions.map((_, index) => index);
      for await (const batch of fileRows(stage, signal)) this.append(stage, batch, positions);
    }
  }

  private append({ table, columns }: Stage, rows: readonly Row[], positions: readonly number[]): void {
    const inserter = new BatchInserter(
      this.connection,
      table,
      columns.length > 0 ? columns.map(([name]) => name) : ["column1"],
    );
    const stores = columns.map(([, type]) => toColumn(type));
    for (let first = 0; first < rows.length; first += inserter.rowsPerStatement) {
      const end = Math.min(first + inserter.rowsPerStatement, rows.length);
      const cells: SqlValue[] = [];
      for (let index = first; index < end; index++) {
        if (stores.length === 0) cells.push(null);
        for (let column = 0; column < stores.length; column++)
          cells.push(stores[column](rows[index][positions[column]]));
      }
      inserter.insert(cells, end - first);
    }
  }
}
