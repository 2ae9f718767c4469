import { EQ, GT, GTE, IS_IN, LT, LTE } from "../../../columns/core/comparison-functions.js";
import type { Expression } from "../../../ir/expression.js";
import type { Cache, FileScan, LocalRows, Range, Source, TableScan } from "../../../ir/plan.js";
import type { Block } from "../../../sql/block.js";
import type { Relation } from "../../../sql/writer.js";
import { isWhole, LONG, type DataType } from "../../../types/data-type.js";
import type { Row } from "../../../values/value.js";
import type { Sql } from "./bindings.js";
import type { ScalarWriter } from "./scalars.js";
import type { BoundColumn, BoundTable } from "../tables/binding.js";

/** A temporary table that has to be filled before a query runs. */
export type Stage = {
  readonly table: string;
  readonly columns: readonly (readonly [name: string, type: DataType])[];
} & (
  | { readonly kind: "rows"; readonly rows: readonly Row[]; readonly positions: readonly number[] }
  | { readonly kind: "files"; readonly scan: FileScan; readonly positions: readonly number[]; readonly block: Block }
  | { readonly kind: "cache"; readonly cache: Cache }
  | { readonly kind: "query"; readonly sql: Sql }
);

/** What the sources of a query need of the engine. */
export interface SourceContext {
  bind(scan: TableScan): BoundTable;
  cacheTable(cache: Cache): string;
}

/** Up to this many cells go into the statement itself. */
const MOST_INLINE_CELLS = 256;

const scanPositions = new WeakMap<TableScan, ReadonlyMap<number, number>>();

/** The position of each of a scan's attributes, by its id. */
export function positionsOf(scan: TableScan): ReadonlyMap<number, number> {
  if (!scanPositions.has(scan)) scanPositions.set(scan, new Map(scan.output.map(({ id }, position) => [id, position])));
  return scanPositions.get(scan)!;
}

export class SourceWriter {
  readonly stages: Stage[] = [];

  constructor(
    private readonly scalars: ScalarWriter,
    private readonly context: SourceContext,
  ) {}

  nextStageTable(): string {
    return `temp.doric_stage_${this.stages.length + 1}`;
  }

  relation(plan: Source, alias: string, used: ReadonlySet<number>, block: Block): Relation {
    if (plan.kind === "table") return this.table(plan, alias, block.where);
    if (plan.kind === "range") return { sql: `${this.range(plan)} AS ${alias}`, column: () => `${alias}.id` };
    const positions = plan.output.flatMap(({ id }, position) =>
      plan.kind === "cache" || used.has(id) ? position : [],
    );
    const names = new Map(positions.map((position, index) => [plan.output[position].id, `column${index + 1}`]));
    const column = (id: number): string => `${alias}.${names.get(id)}`;
    if (plan.kind === "rows" && plan.rows.length * Math.max(positions.length, 1) <= MOST_INLINE_CELLS) {
      return { sql: `${this.values(plan, positions)} AS ${alias}`, column };
    }
    const table = plan.kind === "cache" ? this.context.cacheTable(plan) : this.nextStageTable();
    const columns = positions.map((position, index) => [`column${index + 1}`, plan.output[position].type] as const);
    if (plan.kind === "cache") this.stages.push({ kind: "cache", table, columns, cache: plan });
    else if (plan.kind === "rows") this.stages.push({ kind: "rows", table, columns, rows: plan.rows, positions });
    else this.stages.push({ kind: "files", table, columns, scan: plan, positions, block });
    return { sql: `${table} AS ${alias}`, column };
  }

  table(scan: TableScan, alias: string, where: readonly Expression[]): Relation {
    const bound = this.context.bind(scan);
    const positions = positionsOf(scan);
    const columnOf = (id: number): BoundColumn => bound.columns[positions.get(id)!];
    const converted = new Map<number, string>();
    const column = (id: number): string => {
      const { sqlName, scan: convert } = columnOf(id);
      if (!convert) return `${alias}.${sqlName}`;
      if (!converted.has(id)) converted.set(id, convert(`${alias}.${sqlName}`, this.scalars.programs));
      return converted.get(id)!;
    };
    // A converted column hides its index, so a comparison with values is repeated on the column as it is stored.
    const narrowing = where.flatMap((term) => {
      if (term.kind !== "call") return [];
      const [subject, ...values] = term.args;
      if (
        subject?.kind !== "attribute" ||
        !columnOf(subject.id).searchable ||
        values.length === 0 ||
        values.length > 500
      )
        return [];
      const keepsStoredOrder =
        term.fn === EQ ||
        term.fn === IS_IN ||
        (isWhole(subject.type) && [LT, LTE, GT, GTE].some((fn) => fn === term.fn));
      if (!keepsStoredOrder || values.some((value) => value.kind !== "literal")) return [];
      return this.scalars.write(term, () => `${alias}.${columnOf(subject.id).sqlName}`);
    });
    return { sql: `${bound.sqlName} AS ${alias}`, column, where: narrowing };
  }

  private values({ rows, output }: LocalRows, positions: readonly number[]): string {
    if (rows.length === 0)
      return `(SELECT ${positions.map((_, index) => `NULL AS column${index + 1}`).join(", ") || "1"} LIMIT 0)`;
    const tuple = (row: Row): string =>
      positions.map((position) => this.scalars.bind(row[position], output[position].type)).join(", ") || "1";
    return `(VALUES ${rows.map((row) => `(${tuple(row)})`).join(", ")})`;
  }

  private range({ start, step, count }: Range): string {
    const [first, stride, total] = [start, step, BigInt.asIntN(64, count) === count ? count : 2n ** 63n - 1n].map(
      (value) => this.scalars.bind(value, LONG),
    );
    const rows = `SELECT ${first}, ${total} WHERE ${total} > 0 UNION ALL SELECT id + ${stride}, remaining - 1 FROM counter WHERE remaining > 1`;
    return `(WITH RECURSIVE counter(id, remaining) AS (${rows}) SELECT id FROM counter)`;
  }
}
