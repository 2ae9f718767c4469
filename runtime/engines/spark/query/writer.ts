import { balanced, NOT } from "../../../columns/core/logic-functions.js";
import { aggregateParts, has, Trait } from "../../../ir/expression.js";
import type { AggregateCall, Call, Expression, Literal, RawSql, Subquery } from "../../../ir/expression.js";
import { inputsFirst, type Plan, type Source } from "../../../ir/plan.js";
import { inputBlocks, type Block, type GenerateFrom, type JoinFrom } from "../../../sql/block.js";
import { bothSides, SqlWriter, type Input, type Layout, type Relation, type Scope } from "../../../sql/writer.js";
import { sparkLiteral } from "../../../values/spark-literal.js";
import { rawSql } from "./raw-sql.js";
import { inTwoPhases } from "./two-phase.js";

/** How SQL reads a source: what follows FROM, and each column by its position. */
export interface SourceSql {
  readonly from: string;
  column(alias: string, position: number): string;
}

export interface WriterContext {
  sourceSql(source: Source): SourceSql;
  newView(): string;
}

const JOINS = { inner: "", left: "LEFT ", right: "RIGHT ", full: "FULL ", semi: "LEFT SEMI ", anti: "LEFT ANTI " };
/** Spark's planner recurses for each SELECT that reads another, and slows steeply. A longer chain is cut into stages. */
const DEEPEST_CHAIN = 48;
/** Its parser recurses too, so a long union is written as a tree. */
const MOST_UNITED = 16;
const INT_MAX = 2 ** 31 - 1;

export class SparkWriter extends SqlWriter {
  protected readonly rules = { repeatableSize: 32, maxDepth: 48, projectsJoinKeys: false };
  /** What the SQL reads, and what must be checked before it runs. */
  readonly sources = new Set<Source>();
  readonly rawPieces = new Set<RawSql>();
  /** Queries whose rows are kept as views for those after them. */
  readonly stages: { readonly view: string; readonly sql: string }[] = [];
  /** How many SELECTs nest in each block, back to a stage. */
  private readonly depths = new Map<Block, number>();
  private readonly variables = new Map<number, string>();

  constructor(
    owner: object,
    private readonly context: WriterContext,
  ) {
    super(owner);
  }

  /** Spark cannot correlate through a second grouping, so there customAgg only updates. */
  override query(plan: Plan, correlated = false): string {
    return super.query(correlated ? plan : inTwoPhases(plan), correlated);
  }

  expression(expression: Expression, scope: Scope): string {
    switch (expression.kind) {
      case "literal":
        return sparkLiteral(expression.value, expression.type);
      case "attribute":
        return scope(expression.id);
      case "variable":
        return this.variable(expression.id);
      case "lambda": {
        const names = expression.variables.map(({ id }) => this.variable(id)).join(", ");
        return `${expression.variables.length === 1 ? names : `(${names})`} -> ${this.expression(expression.args[0], scope)}`;
      }
      case "call":
        return this.call(expression, this.all(expression.args, scope));
      case "aggregate":
        return this.aggregate(expression, scope);
      case "subquery":
        return this.subqueryValue(expression, scope);
      case "outer":
        return this.outerReference(expression);
      case "raw":
        this.rawPieces.add(expression);
        return rawSql(expression, this.all(expression.args, scope));
      default:
        throw new TypeError(`An unresolved ${expression.kind} reached the engine.`);
    }
  }

  /** Spark moves terms about. So one that can fail goes behind those before it, and the others stay free to be pushed down. */
  protected conditions(terms: readonly Expression[], scope: Scope): readonly string[] {
    const sql = terms.map((term) => this.condition(term, scope));
    const last = terms.findLastIndex((term) => has(term, Trait.fallible));
    if (last <= 0) return sql;
    const isFree = (index: number): boolean =>
      index > last || !has(terms[index], Trait.fallible | Trait.volatile | Trait.opaque);
    const guards = sql.slice(0, last).map((term) => `WHEN NOT (${term} <=> true) THEN false`);
    return [...sql.filter((_, index) => isFree(index)), `CASE ${guards.join(" ")} ELSE ${sql[last]} END`];
  }

  protected source(plan: Source, alias: string): Relation {
    this.sources.add(plan);
    const { from, column } = this.context.sourceSql(plan);
    const positions = new Map(plan.output.map(({ id }, position) => [id, position]));
    return { sql: `${from} AS ${alias}`, column: (id) => column(alias, positions.get(id)!) };
  }

  protected join(from: JoinFrom, left: Input, right: Input): Relation {
    const column = bothSides(left, right);
    const keys = from.keys.map((key) => key.condition);
    const terms = [...this.all(keys, column), ...this.conditions(from.residual, column)];
    const small = [left, right].filter(({ block }) => block.broadcast).map(({ alias }) => alias);
    return {
      sql: `${left.sql} ${JOINS[from.how]}JOIN ${right.sql} ON ${terms.length > 0 ? balanced("AND", terms) : "true"}`,
      column,
      hint: small.length > 0 ? `/*+ BROADCAST(${small.join(", ")}) */ ` : undefined,
    };
  }

  protected generate({ array, id, outer }: GenerateFrom, input: Input): Relation {
    const alias = this.newAlias();
    const items = this.expression(array, input.column);
    return {
      sql: `${input.sql} LATERAL VIEW ${outer ? "OUTER " : ""}explode(${items}) ${alias} AS item`,
      column: (each) => (each === id ? `${alias}.item` : input.column(each)),
    };
  }

  protected limit({ limit }: Block): string {
    if (!limit) return "";
    const { count, offset } = limit;
    // Spark counts in 32 bits here.
    const counted = count + offset < INT_MAX ? ` LIMIT ${count}` : "";
    return offset > 0 ? `${counted} OFFSET ${Math.min(offset, INT_MAX)}` : counted;
  }

  /** Spark plans subqueries much faster than a chain of WITH, so only what is read twice gets a name. */
  protected override define(block: Block, sql: string, layout: Layout): void {
    const depth = inputBlocks(block).reduce((deepest, input) => Math.max(deepest, this.depths.get(input) ?? 0), 0) + 1;
    if (depth >= DEEPEST_CHAIN && !layout.correlated) {
      const view = this.context.newView();
      this.stages.push({ view, sql: this.withDefinitions(block, sql, layout) });
      layout.references.set(block, view);
      return;
    }
    this.depths.set(block, depth);
    // The name must not hide a user's table.
    const name =
      !layout.correlated && layout.usages.get(block)!.readers.length > 1 && `doric_shared_${this.newAlias()}`;
    layout.references.set(block, name || `(${sql})`);
    if (name) layout.definitions.set(block, `${name} AS (${sql})`);
  }

  protected override withDefinitions(root: Block, sql: string, { definitions }: Layout): string {
    const unstaged = (block: Block): Block[] => inputBlocks(block).filter((input) => this.depths.has(input));
    const named = inputsFirst(root, unstaged).flatMap((block) => definitions.get(block) ?? []);
    return named.length === 0 ? sql : `WITH ${named.join(",\n")}\n${sql}`;
  }

  protected override unionAll(selects: readonly string[]): string {
    if (selects.length <= MOST_UNITED) return super.unionAll(selects);
    const half = selects.length >> 1;
    return `(${this.unionAll(selects.slice(0, half))}) UNION ALL (${this.unionAll(selects.slice(half))})`;
  }

  private all(expressions: readonly Expression[], scope: Scope): string[] {
    return expressions.map((each) => this.expression(each, scope));
  }

  private variable(id: number): string {
    if (!this.variables.has(id)) this.variables.set(id, `x${this.variables.size + 1}`);
    return this.variables.get(id)!;
  }

  private call({ fn, options, args, type }: Omit<Call | AggregateCall, "kind">, sql: readonly string[]): string {
    return typeof fn.spark === "string" ? `${fn.spark}(${sql.join(", ")})` : fn.spark(sql, { args, options, type });
  }

  private aggregate(call: AggregateCall, scope: Scope): string {
    const { fn, options, args, filter, over } = aggregateParts(call);
    let clauses = filter ? ` FILTER (WHERE ${this.expression(filter, scope)})` : "";
    if (over) {
      const { partitionBy, orderBy, frame } = over;
      const orders = orderBy.map((key) => this.expression(key.expression, scope) + this.direction(key));
      const parts = [
        partitionBy.length > 0 && `PARTITION BY ${this.all(partitionBy, scope).join(", ")}`,
        orders.length > 0 && `ORDER BY ${orders.join(", ")}`,
        frame && this.frame(frame, ({ value, type }: Literal) => sparkLiteral(value, type)),
      ];
      clauses += ` OVER (${parts.filter(Boolean).join(" ")})`;
    }
    const sql = this.all(args, scope);
    return (
      fn.sparkWithClauses?.(sql, { args, options, type: call.type }, clauses) ??
      this.call({ ...call, args }, sql) + clauses
    );
  }

  /** Where null counts as false, `in` needs no third value, and Spark can make it one join. */
  private condition(term: Expression, scope: Scope): string {
    const inner = term.kind === "call" && term.fn === NOT ? term.args[0] : term;
    if (inner.kind !== "subquery" || inner.form !== "in") return this.expression(term, scope);
    return `(${inner === term ? "" : "NOT "}${this.membership(inner, scope)})`;
  }

  private membership(subquery: Subquery, scope: Scope): string {
    return `(${this.expression(subquery.args.at(-1)!, scope)} IN (${this.subquery(subquery, scope)}))`;
  }

  private subqueryValue(subquery: Subquery, scope: Scope): string {
    if (subquery.form !== "in")
      return `(${subquery.form === "exists" ? "EXISTS " : ""}(${this.subquery(subquery, scope)}))`;
    const found = this.membership(subquery, scope);
    // As a value, Spark's IN gives false where it should give null, though its NOT IN knows of nulls.
    return subquery.type.nullable ? `CASE WHEN ${found} THEN true WHEN NOT ${found} THEN false END` : found;
  }
}
