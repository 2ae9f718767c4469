// Turns a plan into SQL, and puts on the server whatever that SQL reads.
import { inputPlans, inputsFirst, type Plan, type Source } from "../../ir/plan.js";
import { backticked } from "../../types/print.js";
import type { TableDefinition } from "../../types/table-definition.js";
import type { Row } from "../../values/value.js";
import type { Cluster } from "./cluster.js";
import { projected, sqlRelation, unwrapped } from "./connect/relations.js";
import { scanFiles } from "./files/read.js";
import { checkRawSql } from "./query/raw-sql.js";
import { SparkWriter, type SourceSql } from "./query/writer.js";
import { checkDrift, liveColumns, tableSql } from "./tables/catalog.js";
import { upload, uploadedColumn } from "./uploads.js";
import { Views, type Held } from "./views.js";

const AT_ONCE = 8;

/** SQL cannot look inside a user-defined type, so such a table is read through a view. */
const hasUdt = ({ fields }: TableDefinition): boolean => fields.some(({ type }) => type.kind === "struct" && type.udt);

export class Runner {
  readonly views: Views;

  constructor(readonly cluster: Cluster) {
    this.views = new Views(cluster);
  }

  toSql(plan: Plan): string {
    const writer = this.newWriter();
    const result = writer.query(plan);
    return [...writer.stages.map(({ view, sql }) => `CACHE TABLE ${view} AS ${sql};`), result].join("\n");
  }

  /** What stops a query: its own signal, and those that its files were read with. */
  signalFor(plan: Plan, own: AbortSignal | undefined): AbortSignal | undefined {
    const scans = inputsFirst(plan, inputPlans).filter((each) => each.kind === "files");
    const signals = [own, ...scans.map(({ source }) => source.options.signal)].filter((each) => each !== undefined);
    return signals.length > 1 ? AbortSignal.any(signals) : signals[0];
  }

  /** Runs `work`, which may ask for a plan's SQL, and then frees what that needed. */
  async using<Out>(
    plan: Plan,
    signal: AbortSignal | undefined,
    work: (prepare: () => Promise<string>) => Promise<Out>,
  ): Promise<Out> {
    const stages: Held[] = [];
    try {
      return await work(() => this.prepare(plan, signal, stages));
    } finally {
      await this.views.drop(stages);
    }
  }

  async *batches(plan: Plan, own: AbortSignal | undefined): AsyncGenerator<Row[]> {
    const signal = this.signalFor(plan, own);
    const stages: Held[] = [];
    try {
      yield* this.cluster.rows(await this.prepare(plan, signal, stages), signal, plan.output);
    } finally {
      await this.views.drop(stages);
    }
  }

  /** The SQL of a plan, once the server is ready to run it. */
  private async prepare(plan: Plan, signal: AbortSignal | undefined, stages: Held[]): Promise<string> {
    const writer = this.newWriter();
    const result = writer.query(plan);
    await checkRawSql(this.cluster, writer.rawPieces, signal);
    await this.views.dropUnused();
    // A few at a time, since a union may have thousands of sources.
    for (const sources = [...writer.sources]; sources.length > 0;) {
      const steps = await Promise.allSettled(sources.splice(0, AT_ONCE).map((source) => this.provide(source, signal)));
      for (const step of steps) if (step.status === "rejected") throw step.reason;
    }
    for (const { view, sql } of writer.stages) {
      stages.push({ views: [view] });
      await this.keep(stages[stages.length - 1], sql, signal);
    }
    return result;
  }

  private async keep(held: Held, sql: string, signal: AbortSignal | undefined): Promise<void> {
    const kept = await this.cluster.checkpoint(sql, signal);
    held.checkpoint = kept.checkpoint;
    await this.cluster.createView(held.views[0], kept, signal);
  }

  private newWriter(): SparkWriter {
    return new SparkWriter(this, {
      sourceSql: (source) => this.sourceSql(source),
      newView: () => this.views.newName(),
    });
  }

  private sourceSql(source: Source): SourceSql {
    switch (source.kind) {
      case "table": {
        const { table } = source;
        const from = hasUdt(table) ? this.views.of(table).views[0] : tableSql(table);
        return { from, column: (alias, at) => `${alias}.${backticked(table.fields[at].name)}` };
      }
      case "range": {
        const { start, step, count } = source;
        // The step after the last row may lie beyond 64 bits.
        const end = count === 0n ? start : start + step * (count - 1n) + (step > 0n ? 1n : -1n);
        return { from: `range(${start}L, ${end}L, ${step}L)`, column: (alias) => `${alias}.id` };
      }
      case "rows":
        return {
          from: this.views.of(source.rows).views[0],
          column: (alias, at) => uploadedColumn(alias, at, source.output[at]),
        };
      case "cache":
        return { from: this.views.of(source.plan).views[0], column: (alias, at) => `${alias}.r${at + 1}` };
      case "files":
        return { from: this.views.of(source.source).views[0], column: (alias, at) => `${alias}.r${at + 1}` };
    }
  }

  private async provide(source: Source, signal: AbortSignal | undefined): Promise<void> {
    const { cluster, views } = this;
    if (source.kind === "table") {
      const { table } = source;
      const live = await liveColumns(cluster, table, signal);
      checkDrift(table, live);
      if (!hasUdt(table)) return;
      const columns = live.map(({ name, type }) => (type.kind === "udt" ? unwrapped(name) : backticked(name)));
      await views.replace(table, projected(sqlRelation(`SELECT * FROM ${tableSql(table)}`), columns), signal);
    }
    if (source.kind === "rows") {
      const rows = { length: source.rows.length, rowAt: (index: number) => source.rows[index] };
      await views.ensure(source.rows, (held) => upload(cluster, held.views, source.output, rows, signal));
    }
    if (source.kind === "files") {
      // A view keeps the files that it first found, so each query makes it anew.
      await views.replace(source.source, await scanFiles(cluster, source.source, signal), signal);
    }
    if (source.kind === "cache") {
      // Spark's own cache would be computed again after a write to a table that it read.
      await views.ensure(source.plan, (held) =>
        this.using(source.plan, signal, async (prepare) => this.keep(held, await prepare(), signal)),
      );
    }
  }
}
