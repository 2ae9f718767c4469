import { DoricError, sparkError, unsupported } from "../../errors/errors.js";
import type { Engine, RowSource } from "../../frame/engine.js";
import type { RunOptions, SessionOptions, TableMode, WriteOptions } from "../../frame/options.js";
import { rowBuilder, type RowForm } from "../../frame/rows.js";
import type { AnyReadOptions, AnyWriteOptions, FileFormat, FileSource } from "../../ir/files.js";
import type { Plan } from "../../ir/plan.js";
import type { Field } from "../../types/data-type.js";
import type { TableDefinition } from "../../types/table-definition.js";
import type { Row } from "../../values/value.js";
import { Cluster } from "./cluster.js";
import { inferFields, scanFiles } from "./files/read.js";
import { writeFiles } from "./files/write.js";
import { Runner } from "./runner.js";
import { describe, tableNames, type TableName } from "./tables/catalog.js";
import { ensureTable } from "./tables/create.js";
import { dropTable, writeTable } from "./tables/write.js";
import { upload, uploadedColumn } from "./uploads.js";

const closed = (): DoricError => sparkError("INVALID_HANDLE.SESSION_CLOSED", "The session is closed.");

function refuse(verb: string, reason: string): Promise<never> {
  return Promise.reject(unsupported(`${verb} on Spark`, reason));
}

const NO_CHANGES = 'its tables cannot change single rows. Write the new rows with write.table and mode "overwrite".';

class SparkEngine implements Engine {
  readonly owner: Runner;
  private readonly underWay = new Set<Promise<unknown>>();
  private readonly streams = new Set<AbortController>();
  private closing: Promise<void> | undefined;

  constructor(
    private readonly cluster: Cluster,
    private readonly readOnly: boolean,
  ) {
    this.owner = new Runner(cluster);
  }

  toSql(plan: Plan): string {
    return this.owner.toSql(plan);
  }

  explain(plan: Plan): Promise<string> {
    return this.working(() =>
      this.owner.using(plan, undefined, async (prepare) => this.cluster.explain(await prepare())),
    );
  }

  collect(plan: Plan, form: RowForm, { signal }: RunOptions): Promise<unknown[]> {
    return this.working(async () => {
      const build = rowBuilder(plan.output, form);
      const rows: unknown[] = [];
      for await (const batch of this.owner.batches(plan, signal))
        for (const row of batch) rows.push(build(...(row as never[])));
      return rows;
    });
  }

  /** `close` cannot wait for a stream, whose reader may never come back, so it stops it. */
  async *stream(plan: Plan, { signal }: RunOptions): AsyncIterable<Row[]> {
    if (this.closing) throw closed();
    signal?.throwIfAborted();
    const stopper = new AbortController();
    const stop = (): void => stopper.abort(signal?.reason);
    signal?.addEventListener("abort", stop);
    this.streams.add(stopper);
    try {
      yield* this.owner.batches(plan, stopper.signal);
    } finally {
      this.streams.delete(stopper);
      signal?.removeEventListener("abort", stop);
    }
  }

  tables(): Promise<string[]> {
    return this.working(() => tableNames(this.cluster));
  }

  describe(name: string): Promise<TableDefinition> {
    return this.working(() => describe(this.cluster, name));
  }

  ensureTable(table: TableDefinition): Promise<string[]> {
    return this.writing("ensureTable", () => ensureTable(this.cluster, table));
  }

  dropTable(table: TableName): Promise<void> {
    return this.writing("dropTable", () => dropTable(this.cluster, table));
  }

  insert(table: TableDefinition, rows: RowSource, options: WriteOptions): Promise<void> {
    return this.writing("insert", async () => {
      const { cluster, owner } = this;
      const views = [owner.views.newName()];
      const prepare = async (): Promise<string> => {
        await upload(cluster, views, table.fields, rows, options.signal);
        const columns = table.fields.map((field, at) => `${uploadedColumn(views[0], at, field)} AS r${at + 1}`);
        return `SELECT ${columns.join(", ")} FROM ${views[0]}`;
      };
      try {
        await writeTable(cluster, table, "append", prepare, options.signal);
      } finally {
        await owner.views.drop([{ views }]);
      }
      options.onProgress?.({ rows: rows.length });
    });
  }

  writeTable(
    table: TableDefinition,
    plan: Plan,
    mode: Exclude<TableMode, "upsert">,
    options: WriteOptions,
  ): Promise<void> {
    return this.writing("write.table", async () => {
      if (options.onProgress)
        throw unsupported("`onProgress` for write.table on Spark", "the rows stay on the cluster.");
      const signal = this.owner.signalFor(plan, options.signal);
      await this.owner.using(plan, signal, (prepare) => writeTable(this.cluster, table, mode, prepare, signal));
    });
  }

  upsert(): Promise<never> {
    return refuse("upsert", NO_CHANGES);
  }

  update(): Promise<never> {
    return refuse("update", NO_CHANGES);
  }

  delete(): Promise<never> {
    return refuse("delete", NO_CHANGES);
  }

  transaction(): Promise<never> {
    return refuse("transaction", "each write is committed on its own.");
  }

  inferFields(format: FileFormat, paths: readonly string[], options: AnyReadOptions): Promise<readonly Field[]> {
    return this.working(() => inferFields(this.cluster, format, paths, options));
  }

  async checkFiles(source: FileSource): Promise<void> {
    await this.working(() => scanFiles(this.cluster, source));
  }

  writeFiles(format: FileFormat, path: string, plan: Plan, options: AnyWriteOptions): Promise<void> {
    const signal = this.owner.signalFor(plan, options.signal);
    return this.writing(`write.${format}`, () =>
      this.owner.using(plan, signal, (prepare) =>
        writeFiles(this.cluster, format, path, plan.output, prepare, { ...options, signal }),
      ),
    );
  }

  close(): Promise<void> {
    return (this.closing ??= (async () => {
      for (const stream of this.streams) stream.abort(closed());
      await Promise.allSettled(this.underWay);
      await this.cluster.close();
    })());
  }

  private async working<Out>(work: () => Promise<Out>): Promise<Out> {
    if (this.closing) throw closed();
    const result = work();
    this.underWay.add(result);
    try {
      return await result;
    } finally {
      this.underWay.delete(result);
    }
  }

  private async writing<Out>(verb: string, work: () => Promise<Out>): Promise<Out> {
    if (this.readOnly) throw new DoricError(`${verb} writes, and the session was opened read-only.`);
    return await this.working(work);
  }
}

export async function openSpark(url: string, options: SessionOptions): Promise<Engine> {
  return new SparkEngine(await Cluster.connect(url, options), options.readOnly === true);
}
