import { equatesNatively, isWideDecimal, sortsNatively } from "../../../columns/core/comparison-functions.js";
import { MINUS, PLUS } from "../../../columns/functions/numbers/arithmetic-functions.js";
import { sparkError, unsupported } from "../../../errors/errors.js";
import { aggregateParts, callOf, has, Trait } from "../../../ir/expression.js";
import type { AggregateCall, Expression, Literal, RawSql, SortOrder, Subquery } from "../../../ir/expression.js";
import { givesOneRow, type Source, type TableScan } from "../../../ir/plan.js";
import { conditionsOf, inputBlocks, type Block, type GenerateFrom, type JoinFrom } from "../../../sql/block.js";
import { NORMALIZE } from "../../../sql/join-keys.js";
import { SqlWriter, type Input, type Layout, type Relation, type Scope } from "../../../sql/writer.js";
import { INT, isFloating, isWhole, LONG, STRING, type ArrayDataType, type DataType } from "../../../types/data-type.js";
import { hasSignedZero } from "../../../values/compare.js";
import { fitsLong, type Row, type ValueFunction } from "../../../values/value.js";
import { jsonReader, jsonWriter } from "../forms/json.js";
import { sortKeyOf } from "../forms/sort-key.js";
import { toSql } from "../forms/stored.js";
import type { BoundColumn } from "../tables/binding.js";
import { aggregateSql } from "./aggregates.js";
import { Bindings } from "./bindings.js";
import { isMembership, joinRelation } from "./joins.js";
import { rawSql } from "./raw-sql.js";
import { refuseCollated, ScalarWriter } from "./scalars.js";
import { positionsOf, SourceWriter, type SourceContext } from "./sources.js";
import { Programs } from "./user-functions.js";

/** SQLite joins 64 tables, unites 500 SELECTs, and recurses for each SELECT that reads another. */
const MOST_JOINED = 24;
const MOST_UNITED = 400;
const DEEPEST_CHAIN = 64;
/** It also copies a SELECT for each reader, so a frame that is reused at every step would double each time. */
const MOST_COPIES = 500;

/** What is known of a block once it is written. */
interface Written {
  /** How many SELECTs nest inside it, up to a temporary table. */
  readonly depth: number;
  /** How many SELECTs it stands for when each is copied for each of its readers. */
  readonly copies: number;
  /** How many tables it adds to a join that it is merged into. */
  readonly tables: number;
  /** Whether it has conditions that SQLite could mix with those of its reader. */
  readonly filters: boolean;
}

const A_TABLE: Written = { depth: 0, copies: 1, tables: 1, filters: false };

export class SqliteWriter extends SqlWriter {
  protected readonly rules = { repeatableSize: 6, maxDepth: 24, projectsJoinKeys: true };
  readonly bindings = new Bindings();
  readonly programs = new Programs();
  readonly scalars = new ScalarWriter(this.bindings, this.programs, (expression, scope) =>
    this.special(expression, scope),
  );
  readonly sources: SourceWriter;
  readonly rawPieces = new Set<RawSql>();
  private readonly written = new Map<Block, Written>();

  /** An optimistic query uses SQLite's own sums, and is run again without them if one passes 64 bits. */
  constructor(
    owner: object,
    private readonly context: SourceContext,
    private readonly optimistic: boolean,
  ) {
    super(owner);
    this.sources = new SourceWriter(this.scalars, context);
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

  isIndexed(block: Block, id: number): boolean {
    const { from } = block;
    const column = block.columns.get(id);
    if (from.kind !== "source" || from.plan.kind !== "table" || column?.kind !== "attribute") return false;
    const plain =
      !block.groupBy &&
      !block.windowed &&
      !block.sorted &&
      [...block.columns.values()].every((each) => each.kind === "attribute");
    return plain && this.boundColumn(from.plan, column.id).indexed;
  }

  /** Whether a column comes unchanged from a table, and so has the affinity of its type. */
  isStored(start: Block, startId: number): boolean {
    for (let [block, id] = [start, startId]; ;) {
      const column = block.columns.get(id);
      const { from } = block;
      if (column?.kind !== "attribute" || from.kind === "union") return false;
      id = column.id;
      if (from.kind === "source") return from.plan.kind === "table" && !this.boundColumn(from.plan, id).scan;
      block = from.kind === "join" ? (from.left.columns.has(id) ? from.left : from.right) : from.block;
    }
  }

  private boundColumn(scan: TableScan, id: number): BoundColumn {
    return this.context.bind(scan).columns[positionsOf(scan).get(id)!];
  }

  private writtenOf(block: Block): Written {
    return this.written.get(block) ?? A_TABLE;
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
    const fenced = this.needsFence(block, layout);
    const inputs = inputBlocks(block).map((input) => this.writtenOf(input));
    const isFullJoin = block.from.kind === "join" && block.from.how === "full";
    const merges = !fenced && !limit && !block.groupBy && !block.windowed;
    this.written.set(block, {
      depth: inputs.reduce((deepest, { depth }) => Math.max(deepest, depth), 0) + 1,
      copies: inputs.reduce((total, { copies }) => total + copies, 0) * (isFullJoin ? 2 : 1) + 1,
      tables: merges ? this.tablesIn(block) : 1,
      filters: !fenced && (conditionsOf(block).length > 0 || inputs.some(({ filters }) => filters)),
    });
    if (!limit) return fenced ? " LIMIT -1 OFFSET 0" : "";
    const bound = (count: number): string => this.bindings.bind(BigInt(count === Infinity ? -1 : count));
    return ` LIMIT ${bound(limit.count)} OFFSET ${bound(limit.offset)}`;
  }

  /** SQLite turns EXISTS into a join only over a table that is named directly. */
  protected override readsInPlace(block: Block, layout: Layout): boolean {
    const { from, where, groupBy, windowed, sorted } = block;
    if (from.kind !== "source" || from.plan.kind !== "table" || where.length > 0 || groupBy || windowed || sorted)
      return false;
    const { columns, readers } = layout.usages.get(block)!;
    const searched = readers.some((reader) => reader.from.kind === "join" && this.searches(reader.from, block));
    return !searched && this.owns(from.plan) && [...columns].every((id) => this.isStored(block, id));
  }

  protected override define(block: Block, sql: string, layout: Layout): void {
    const { readers } = layout.usages.get(block)!;
    const { depth, copies } = this.writtenOf(block);
    if (layout.correlated || (depth < DEEPEST_CHAIN && copies < MOST_COPIES)) {
      // A correlated search gets an automatic index only on rows that are already stored.
      const searched = readers.some(({ from }) => from.kind === "join" && this.searches(from, block));
      return super.define(block, sql, layout, searched ? "MATERIALIZED " : "");
    }
    const table = this.sources.nextStageTable();
    const columns = layout.listed.get(block)!.map((id) => [this.columnName(id), block.columns.get(id)!.type] as const);
    this.sources.stages.push({
      kind: "query",
      table,
      columns,
      sql: this.bindings.finish(this.withDefinitions(block, sql, layout)),
    });
    this.written.set(block, A_TABLE);
    layout.references.set(block, table);
  }

  protected override groupKey(key: Expression, scope: Scope): string {
    refuseCollated("Grouping", key.type);
    return this.expression(hasSignedZero(key.type) ? callOf(NORMALIZE, [key]) : key, scope);
  }

  protected override sortKey(key: Expression, scope: Scope): string {
    refuseCollated("Sorting", key.type);
    return sortsNatively(key.type) ? this.expression(key, scope) : this.mapped(key, scope, STRING, sortKeyOf(key.type));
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

  private mapped(value: Expression, scope: Scope, type: DataType, convert: ValueFunction): string {
    return this.scalars.call([[this.expression(value, scope), value.type]], type, (each: never) =>
      each === null ? null : convert(each),
    );
  }

  /** Whether a join looks rows up in this side one by one, with no index to help. */
  private searches(from: JoinFrom, block: Block): boolean {
    const side = from.how === "full" ? "left" : from.how === "semi" || from.how === "anti" ? "right" : undefined;
    if (!side || from[side] !== block || isMembership(from)) return false;
    return !from.keys.some(({ [side]: key }) => key.kind === "attribute" && this.isIndexed(block, key.id));
  }

  private tablesIn(block: Block): number {
    const counts = inputBlocks(block).map((input) => this.writtenOf(input).tables);
    return block.from.kind === "union"
      ? Math.max(...counts)
      : Math.max(
          1,
          counts.reduce((a, b) => a + b, Number(block.from.kind === "generate")),
        );
  }

  /** SQLite merges a SELECT into its reader, and then computes its columns again at each use and mixes their conditions. */
  private needsFence(block: Block, layout: Layout): boolean {
    const { columns, readers } = layout.usages.get(block)!;
    if (readers.length === 0) return false;
    const { from } = block;
    const isTable = from.kind === "source" && from.plan.kind === "table";
    // Another program's column is converted as it is read, and SQLite cannot index a conversion that it has merged.
    const isComputed = (id: number): boolean => {
      const { kind } = block.columns.get(id)!;
      return kind === "attribute" ? isTable && !this.isStored(block, id) : kind !== "literal";
    };
    const computes = !block.groupBy && !block.windowed && (from.kind === "generate" || [...columns].some(isComputed));
    const conditions = conditionsOf(block);
    const filters = conditions.length > 0 || inputBlocks(block).some((input) => this.writtenOf(input).filters);
    const readerCanFail = readers.some(
      (reader) => reader.from.kind === "generate" || conditionsOf(reader).some((term) => has(term, Trait.fallible)),
    );
    const isRandom = conditions.some((term) => has(term, Trait.volatile));
    return computes || !!block.sorted || isRandom || (filters && readerCanFail) || this.tablesIn(block) > MOST_JOINED;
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

  /** SQLite adds a range's offsets to the key, so it needs the key as a number. */
  private rangeKey({ expression: key, descending }: SortOrder, offsets: readonly Literal[], scope: Scope): string {
    if (isWhole(key.type)) {
      // Spark adds them in the key's own type, and so fails where a bound overflows.
      const bounds = offsets.map((offset) => this.expression(callOf(descending ? MINUS : PLUS, [key, offset]), scope));
      return `CASE WHEN ${bounds.map((bound) => `(${bound} IS NULL)`).join(" + ")} = 0 THEN ${this.expression(key, scope)} END`;
    }
    if (key.type.kind === "date") return this.mapped(key, scope, INT, (days: number) => days);
    if (!isWideDecimal(key.type)) return this.expression(key, scope);
    return this.mapped(key, scope, LONG, (unscaled: bigint) => {
      if (fitsLong(unscaled)) return unscaled;
      throw unsupported("A window's range over decimals of more than 18 digits", "SQLite adds offsets in 64 bits.");
    });
  }

  private clauses(call: AggregateCall, scope: Scope): string {
    const { filter, over } = aggregateParts(call);
    const filterClause = filter ? ` FILTER (WHERE ${this.expression(filter, scope)})` : "";
    if (!over) return filterClause;
    const { partitionBy, orderBy, frame } = over;
    const bounds = frame?.unit === "range" ? [frame.from, frame.to] : [];
    const offsets = bounds.flatMap((offset) => (offset && Number(offset.value) !== 0 ? offset : []));
    const partitions = partitionBy.map(
      (key) => (
        refuseCollated("A window", key.type),
        equatesNatively(key.type) ? this.expression(key, scope) : this.groupKey(key, scope)
      ),
    );
    const orders = orderBy.map(
      (key) =>
        (offsets.length > 0 ? this.rangeKey(key, offsets, scope) : this.sortKey(key.expression, scope)) +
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
