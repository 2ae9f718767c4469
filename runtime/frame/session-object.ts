import { changeOf, checkStorable, rowsFor } from "../analysis/assignment.js";
import type { AsDeclared } from "../columns/column.js";
import { isSubqueryable, planOf } from "../columns/core/subquery-expressions.js";
import { literalOf } from "../columns/literals.js";
import { handleOf, type TableHandle, type TableInfo } from "../columns/table.js";
import { DoricError, preview } from "../errors/errors.js";
import { checkOptionNames } from "../errors/options.js";
import { ANY_TABLE, newAttribute, type TableScan } from "../ir/plan.js";
import { LONG } from "../types/data-type.js";
import type { TableDefinition } from "../types/table-definition.js";
import type { Shape } from "../types/typing.js";
import { rowEncoder } from "../values/encode.js";
import type { Engine, RowSource } from "./engine.js";
import { frameOf } from "./frame-object.js";
import type { UpsertCounts, WriteOptions } from "./options.js";
import { fileReader, type FileReader } from "./reader.js";
import type { Session } from "./session.js";
import { attributesFor, schemaFrom } from "./sources.js";

const WRITE_OPTIONS = ["signal", "onProgress"];
/** Checking a table and making its encoder cost more than inserting one row. */
const encoders = new WeakMap<TableDefinition, ReturnType<typeof rowEncoder>>();

function listOfRows(verb: string, rows: unknown): readonly Readonly<Record<string, unknown>>[] {
  if (Array.isArray(rows)) return rows;
  const hint = isSubqueryable(rows) ? ' For a frame, use frame.write.table(table, { mode: "append" }).' : "";
  throw new DoricError(`${verb} takes an array of rows, but got ${preview(rows)}.${hint}`);
}

function storable(verb: string, target: unknown): TableDefinition {
  const { definition } = handleOf(target);
  if (!encoders.has(definition)) {
    checkStorable(verb, `The table \`${definition.name}\``, definition.fields);
    encoders.set(definition, rowEncoder(definition.fields, `the table \`${definition.name}\``));
  }
  return definition;
}

function rowSource(verb: string, table: TableDefinition, given: unknown): RowSource {
  // A copy, since the write may have to wait, and the caller may go on to change the array.
  const rows = [...listOfRows(verb, given)];
  const encode = encoders.get(table)!;
  return {
    length: rows.length,
    rowAt: (index) => encode(rows[index], index),
    omits: (index, column) => rows[index][column] === undefined,
  };
}

/** The object behind `Session`. */
export class SessionObject implements Record<keyof Session, unknown> {
  readonly read: FileReader;
  readonly #engine: Engine;
  readonly #scans: WeakMap<TableHandle, TableScan>;

  constructor(engine: Engine, scans = new WeakMap<TableHandle, TableScan>()) {
    this.#engine = engine;
    this.#scans = scans;
    this.read = fileReader(engine);
  }

  #scan(handle: TableHandle): TableScan {
    let scan = this.#scans.get(handle);
    if (!scan) {
      const output = attributesFor(handle.definition.fields, handle.name);
      this.#scans.set(handle, (scan = { kind: "table", table: handle.definition, owner: this.#engine.owner, output }));
    }
    return scan;
  }

  async #find(name: string): Promise<AsDeclared> {
    return frameOf(this.#engine, this.#scan({ name: ANY_TABLE, definition: await this.#engine.describe(name) }));
  }

  table(source: TableInfo | string): unknown {
    return typeof source === "string" ? this.#find(source) : frameOf(this.#engine, this.#scan(handleOf(source)));
  }

  async tables(): Promise<string[]> {
    return await this.#engine.tables();
  }

  createDataFrame(source: TableInfo | Shape, rows: unknown): unknown {
    const { fields, table } = schemaFrom(source);
    const encode = rowEncoder(fields, table === undefined ? "its shape" : `the table \`${table}\``);
    const encoded = Array.from(listOfRows("createDataFrame", rows), encode);
    return frameOf(this.#engine, { kind: "rows", rows: encoded, output: attributesFor(fields, table) });
  }

  range(first: number | bigint, second?: number | bigint, stride: number | bigint = 1): unknown {
    const bounds = second === undefined ? [0, first, 1] : [first, second, stride];
    const [start, end, step] = bounds.map((bound) => literalOf(bound ?? undefined, LONG).value as bigint);
    if (step === 0n) throw new DoricError("The step of a range cannot be 0.");
    const count = (end - start + step - (step > 0n ? 1n : -1n)) / step;
    return frameOf(this.#engine, {
      kind: "range",
      start,
      step,
      count: count > 0n ? count : 0n,
      output: [newAttribute("id", LONG)],
    });
  }

  async insert(target: TableInfo, rows: unknown, options: WriteOptions = {}): Promise<void> {
    checkOptionNames("insert", options, WRITE_OPTIONS);
    const table = storable("insert", target);
    await this.#engine.insert(table, rowSource("insert", table, rows), options);
  }

  async upsert(target: TableInfo, rows: unknown, options: WriteOptions = {}): Promise<UpsertCounts> {
    checkOptionNames("upsert", options, WRITE_OPTIONS);
    const table = storable("upsert", target);
    const source = isSubqueryable(rows) ? rowsFor("upsert", planOf(rows), table) : rowSource("upsert", table, rows);
    return await this.#engine.upsert(table, source, options);
  }

  async update(target: TableInfo, changes: unknown, where: unknown): Promise<number> {
    return await this.#engine.update(changeOf("update", this.#scan(handleOf(target)), changes, where));
  }

  async delete(target: TableInfo, where: unknown): Promise<number> {
    return await this.#engine.delete(changeOf("delete", this.#scan(handleOf(target)), {}, where));
  }

  async ensureTable(target: TableInfo): Promise<string[]> {
    return await this.#engine.ensureTable(storable("ensureTable", target));
  }

  async dropTable(target: TableInfo | string): Promise<void> {
    const { name, nameParts } =
      typeof target === "string" ? { name: target, nameParts: target.split(".") } : handleOf(target).definition;
    await this.#engine.dropTable({ name, nameParts });
  }

  async transaction<Out>(work: (tx: unknown) => Promise<Out>): Promise<Out> {
    return await this.#engine.transaction((engine) => work(new SessionObject(engine, this.#scans)));
  }

  async close(): Promise<void> {
    await this.#engine.close();
  }
}

/** The session that `openSession` returns. */
export function sessionOf(engine: Engine): Session {
  return new SessionObject(engine) as AsDeclared;
}
