import { isWideDecimal } from "../../../columns/core/comparison-functions.js";
import { sparkError } from "../../../errors/errors.js";
import { aggregateParts, has, Trait } from "../../../ir/expression.js";
import type { AggregateCall, Expression, RawSql, Subquery } from "../../../ir/expression.js";
import { givesOneRow, type Source } from "../../../ir/plan.js";
import type { Block, GenerateFrom, JoinFrom } from "../../../sql/block.js";
import { SqlWriter, type Input, type Layout, type Relation, type Scope } from "../../../sql/writer.js";
import { isFloating, type ArrayDataType } from "../../../types/data-type.js";
import type { Row } from "../../../values/value.js";
import { jsonReader, jsonWriter } from "../forms/json.js";
import { toSql } from "../forms/stored.js";
import { aggregateSql } from "./aggregates.js";
import { Bindings } from "./bindings.js";
import { joinRelation } from "./joins.js";
import { KeyWriter } from "./keys.js";
import { Planner } from "./planner.js";
import { rawSql } from "./raw-sql.js";
import { refuseCollated, ScalarWriter } from "./scalars.js";
import { SourceWriter, type SourceContext } from "./sources.js";
import { Programs } from "./user-functions.js";

/** SQLite unites at most 500 SELECTs. */
const MOST_UNITED = 400;

export class SqliteWriter extends SqlWriter {
  protected readonly rules = { repeatableSize: 6, maxDepth: 24, projectsJoinKeys: true };
  readonly bindings = new Bindings();
  readonly programs = new Programs();
  readonly scalars = new ScalarWriter(this.bindings, this.programs, (expression, scope) =>
    this.special(expression, scope),
  );
  readonly sources: SourceWriter;
  readonly rawPieces = new Set<RawSql>();
  readonly planner: Planner;
  private readonly keys = new KeyWriter(this.scalars);

  /** An optimistic query uses SQLite's own sums, and is run again without them if one passes 64 bits. */
  constructor(
    owner: object,
    context: SourceContext,
    private readonly optimistic: boolean,
  ) {
    super(owner);
    this.sources = new SourceWriter(this.scalars, context);
    this.planner = new Planner(context);
  }

  expression(expression: Expression, scope: Scope): string {
    return this.scalars.write(expression, scope);
  }

  /** SQLite orders terms as it likes. So one that can fail goes behind those before it, and the others stay free for indexes. */
  conditions(terms: readonly Expression[], scope: Scope): readonly string[] {
    const sql = terms.map((term) => this.expression(term, scope));
    const fails = (term: Expression): boolean => has(term, Trait.fallible);
    const last = terms.findLastIndex(fails);
    if (last <= 0) return sql;
    const guards = sql.slice(0, last).map((term) => `WHEN ${term} IS NOT 1 THEN 0`);
    return [...sql.filter((_, index) => !fails(terms[index])), `CASE ${guards.join(" ")} ELSE ${sql[last]} END`];
  }

  protected source(plan: Source, alias: string, used: ReadonlySet<number>, block: Block): Relation {
    return this.sources.relation(plan, alias, used, block);
  }

  protected join(from: JoinFrom, left: Input, right: Input, used: ReadonlySet<number>): Relation {
    return joinRelation(from, left, right, used, this);
  }

  /** Each element crosses `json_each` as text of its own, so that none is reinterpreted on the way. */
  protected generate({ array, id, outer }: GenerateFrom, input: Input): Relation {
    const { element } = array.type as ArrayDataType;
    const [writeJson, readJson, write] = [jsonWriter(element), jsonReader(element), toSql(element)];
    const {
      args,
      load,
      evaluators: [evaluate],
    } = this.scalars.program([array], input.column);
    const list = this.programs.scalar((cells) => {
      const items = (evaluate(load(cells)) ?? []) as Row;
      return JSON.stringify((outer && items.length === 0 ? [null] : items).map(writeJson));
    }, args);
    const alias = this.newAlias();
    const value = this.programs.scalar(([text]) => write(readJson(text as string)), [`${alias}.value`]);
    return {
      sql: `${input.sql} CROSS JOIN json_each(${list}) AS ${alias}`,
      column: (each) => (each === id ? value : input.column(each)),
    };
  }

  protected limit(block: Block, layout: Layout): string {
    const { limit } = block;
    const fenced = this.planner.record(block, layout);
    if (!limit) return fenced ? " LIMIT -1 OFFSET 0" : "";
    const bound = (count: number): string => this.bindings.bind(BigInt(count === Infinity ? -1 : count));
    return ` LIMIT ${bound(limit.count)} OFFSET ${bound(limit.offset)}`;
  }

  /** SQLite turns EXISTS into a join only over a table that is named directly. */
  protected override readsInPlace(block: Block, layout: Layout): boolean {
    const { from } = block;
    return (
      from.kind === "source" &&
      from.plan.kind === "table" &&
      this.owns(from.plan) &&
      this.planner.isPlainScan(block, layout)
    );
  }

  protected override define(block: Block, sql: string, layout: Layout): void {
    if (layout.correlated || !this.planner.takesAsStage(block)) {
      return super.define(block, sql, layout, this.planner.isSearched(block, layout) ? "MATERIALIZED " : "");
    }
    const table = this.sources.nextStageTable();
    const columns = layout.listed.get(block)!.map((id) => [this.columnName(id), block.columns.get(id)!.type] as const);
    this.sources.stages.push({
      kind: "query",
      table,
      columns,
      sql: this.bindings.finish(this.withDefinitions(block, sql, layout)),
    });
    layout.references.set(block, table);
  }

  protected override groupKey(key: Expression, scope: Scope): string {
    return this.keys.groupKey(key, scope);
  }

  protected override sortKey(key: Expression, scope: Scope): string {
    return this.keys.sortKey(key, scope);
  }

  protected override unionAll(selects: readonly string[]): string {
    if (selects.length <= MOST_UNITED) return super.unionAll(selects);
    const groups = Array.from({ length: Math.ceil(selects.length / MOST_UNITED) }, (_, index) =>
      selects.slice(index * MOST_UNITED, (index + 1) * MOST_UNITED),
    );
    return this.unionAll(groups.map((group) => `SELECT * FROM (${super.unionAll(group)} LIMIT -1 OFFSET 0)`));
  }

  /** One branch's INTEGER affinity must not turn another's long digits into a REAL. */
  protected override unionColumn(sql: string, { type }: Expression): string {
    return isWideDecimal(type) || isFloating(type) ? `+${sql}` : sql;
  }

  private special(expression: Expression, scope: Scope): string {
    switch (expression.kind) {
      case "aggregate":
        return aggregateSql(expression, this.clauses(expression, scope), this.scalars, scope, this.optimistic);
      case "subquery":
        return this.subqueryValue(expression, scope);
      case "outer":
        return this.outerReference(expression);
      case "raw":
        this.rawPieces.add(expression);
        return rawSql(expression, this.scalars, scope);
      default:
        throw new TypeError(`An unresolved ${expression.kind} reached the engine.`);
    }
  }

  private subqueryValue(subquery: Subquery, scope: Scope): string {
    const sql = this.subquery(subquery, scope);
    if (subquery.form === "exists") return `EXISTS (${sql})`;
    if (subquery.form === "in") {
      const sought = subquery.args.at(-1)!;
      refuseCollated("isIn", sought.type);
      return `(${this.expression(sought, scope)} IN (${sql}))`;
    }
    if (givesOneRow(subquery.plan)) return `(${sql})`;
    const tooMany = this.programs.scalar(() => {
      throw sparkError("SCALAR_SUBQUERY_TOO_MANY_ROWS", "A frame that is used as one value has more than one row.");
    }, []);
    return `(SELECT CASE WHEN count(*) > 1 THEN ${tooMany} ELSE max(${this.resultName(0)}) END FROM (${sql}))`;
  }

  private clauses(call: AggregateCall, scope: Scope): string {
    const { filter, over } = aggregateParts(call);
    const filterClause = filter ? ` FILTER (WHERE ${this.expression(filter, scope)})` : "";
    if (!over) return filterClause;
    const { partitionBy, orderBy, frame } = over;
    const bounds = frame?.unit === "range" ? [frame.from, frame.to] : [];
    const offsets = bounds.flatMap((offset) => (offset && Number(offset.value) !== 0 ? offset : []));
    const partitions = partitionBy.map((key) => this.groupKey(key, scope));
    const orders = orderBy.map(
      (key) =>
        (offsets.length > 0 ? this.keys.rangeKey(key, offsets, scope) : this.sortKey(key.expression, scope)) +
        this.direction(key),
    );
    const parts = [
      partitions.length > 0 && `PARTITION BY ${partitions.join(", ")}`,
      orders.length > 0 && `ORDER BY ${orders.join(", ")}`,
      frame && this.frame(frame, ({ value, type }) => this.scalars.bind(value, type)),
    ];
    return `${filterClause} OVER (${parts.filter(Boolean).join(" ")})`;
  }
}
