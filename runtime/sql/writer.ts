import { balanced } from "../columns/core/logic-functions.js";
import { DoricError, sparkError } from "../errors/errors.js";
import type { Expression, OuterReference, SortOrder, Subquery, WindowFrame } from "../ir/expression.js";
import { inputsFirst, type Plan, type Source, type TableScan } from "../ir/plan.js";
import { inputBlocks, type Block, type GenerateFrom, type JoinFrom, type UnionFrom } from "./block.js";
import { mergePlan, type MergeRules } from "./merge.js";
import { prune, type Usage } from "./prune.js";

/** The SQL of an input column, by its id. */
export type Scope = (id: number) => string;

/** A FROM clause, and how to read its columns. */
export interface Relation {
  readonly sql: string;
  readonly column: Scope;
  /** Conditions that belong to the clause, as a semi join's may. */
  readonly where?: readonly string[] | undefined;
  /** Goes right after SELECT. */
  readonly hint?: string | undefined;
}

/** A block as another reads it. */
export interface Input extends Relation {
  readonly alias: string;
  readonly block: Block;
}

/** Reads the columns of both sides of a join. */
export function bothSides(left: Input, right: Input): Scope {
  return (id) => (left.block.columns.has(id) ? left : right).column(id);
}

/** The blocks of one query or subquery. */
export interface Layout {
  readonly usages: ReadonlyMap<Block, Usage>;
  /** How a FROM clause refers to each block written so far: by a name, or as a subquery. */
  readonly references: Map<Block, string>;
  /** The blocks that a WITH clause has to define. */
  readonly definitions: Map<Block, string>;
  /** The ids of the columns that each block gives, in the order of its SELECT. */
  readonly listed: Map<Block, readonly number[]>;
  /** Engines resolve a correlated reference through subqueries more readily than through WITH. */
  readonly correlated: boolean;
}

/** The columns of a block's one input, if it passes all of them on. A star for them keeps a long chain's SQL linear. */
function passedWhole(
  { from, groupBy, columns }: Block,
  used: ReadonlySet<number>,
  { listed }: Layout,
): readonly number[] {
  const ids = from.kind === "block" && !groupBy ? (listed.get(from.block) ?? []) : [];
  const passes = (id: number): boolean => {
    const column = columns.get(id);
    return used.has(id) && column?.kind === "attribute" && column.id === id;
  };
  return ids.every(passes) ? ids : [];
}

/** Writes plans as SQL. What differs between dialects is left to each engine's subclass. One writer serves one statement. */
export abstract class SqlWriter {
  protected abstract readonly rules: MergeRules;
  private readonly names = new Map<number, string>();
  private readonly outer = new Map<number, string>();
  private aliasCount = 0;

  /** `owner` stands for the session, whose tables alone may be read. */
  constructor(private readonly owner: object) {}

  abstract expression(expression: Expression, scope: Scope): string;
  /** `block` is the SELECT that scans it, and `used` the ids that it reads. */
  protected abstract source(plan: Source, alias: string, used: ReadonlySet<number>, block: Block): Relation;
  protected abstract join(
    from: JoinFrom,
    left: Input,
    right: Input,
    used: ReadonlySet<number>,
    layout: Layout,
  ): Relation;
  protected abstract generate(from: GenerateFrom, input: Input): Relation;
  /** Terms that all must hold, none evaluated for a row that an earlier one would spare an error. */
  protected abstract conditions(terms: readonly Expression[], scope: Scope): readonly string[];
  /** What follows ORDER BY, with a leading space if there is anything. */
  protected abstract limit(block: Block, layout: Layout): string;

  /** The SELECT of a plan, with a column for each of its attributes, in order. */
  query(plan: Plan, correlated = false): string {
    const root = mergePlan(plan, this.rules);
    const ids = plan.output.map(({ id }) => id);
    const layout: Layout = {
      usages: prune(root, ids),
      references: new Map(),
      definitions: new Map(),
      listed: new Map(),
      correlated,
    };
    for (const [block, { columns }] of layout.usages) {
      if (block === root || this.readsInPlace(block, layout)) continue;
      const passed = passedWhole(block, columns, layout);
      const listed = [...new Set([...passed, ...(block.groupBy ?? []), ...columns])];
      layout.listed.set(block, listed);
      this.define(
        block,
        this.select(block, listed.slice(passed.length), layout, passed.length > 0 ? "rest" : "all"),
        layout,
      );
    }
    return this.withDefinitions(root, this.select(root, ids, layout, "result"), layout);
  }

  /** The name of a column in inner SELECTs. Users' names stay out of SQL wherever they can. */
  columnName(id: number): string {
    let name = this.names.get(id);
    if (name === undefined) this.names.set(id, (name = `c${this.names.size + 1}`));
    return name;
  }

  /** The name of a query's result column, counted from 0. */
  resultName(index: number): string {
    return `r${index + 1}`;
  }

  protected owns(scan: TableScan): boolean {
    return scan.owner === this.owner;
  }

  newAlias(): string {
    return `t${++this.aliasCount}`;
  }

  /** Whether a block only picks columns of a source, which its reader can then name itself. */
  protected readsInPlace(_block: Block, _layout: Layout): boolean {
    return false;
  }

  /** Makes a block's SQL available to those that read it. */
  protected define(block: Block, sql: string, layout: Layout, modifier = ""): void {
    const name = layout.correlated ? `(${sql})` : `step_${++this.aliasCount}`;
    layout.references.set(block, name);
    if (!layout.correlated) layout.definitions.set(block, `${name} AS ${modifier}(${sql})`);
  }

  protected withDefinitions(root: Block, sql: string, { definitions }: Layout): string {
    if (definitions.size === 0) return sql;
    const needed = inputsFirst(root, (block) => inputBlocks(block).filter((input) => definitions.has(input)));
    return needed.length === 1
      ? sql
      : `WITH ${needed
          .slice(0, -1)
          .map((block) => definitions.get(block))
          .join(",\n")}\n${sql}`;
  }

  /** The SQL of a subquery, whose outer references read these expressions of the enclosing SELECT. */
  protected subquery({ plan, outerIds, args }: Subquery, scope: Scope): string {
    outerIds.forEach((id, index) => this.outer.set(id, this.expression(args[index], scope)));
    return this.query(plan, outerIds.length > 0);
  }

  protected outerReference({ id }: OuterReference): string {
    const sql = this.outer.get(id);
    if (sql !== undefined) return sql;
    throw sparkError(
      "UNRESOLVED_COLUMN",
      "A frame that uses outer(...) can only be the subquery of exists, scalar or isIn.",
    );
  }

  protected groupKey(key: Expression, scope: Scope): string {
    return this.expression(key, scope);
  }

  protected sortKey(key: Expression, scope: Scope): string {
    return this.expression(key, scope);
  }

  protected direction({ descending, nullsFirst }: SortOrder): string {
    return `${descending ? " DESC" : ""}${nullsFirst === descending ? ` NULLS ${nullsFirst ? "FIRST" : "LAST"}` : ""}`;
  }

  /** A window's frame clause, given the SQL of an offset's size. */
  protected frame({ unit, from, to }: WindowFrame, size: (offset: NonNullable<WindowFrame["from"]>) => string): string {
    const bound = (offset: WindowFrame["from"], unbounded: string): string => {
      if (offset === null) return `UNBOUNDED ${unbounded}`;
      const value = offset.value as number | bigint;
      return Number(value) === 0
        ? "CURRENT ROW"
        : `${size({ ...offset, value: value < 0 ? -value : value })} ${value < 0 ? "PRECEDING" : "FOLLOWING"}`;
    };
    return `${unit.toUpperCase()} BETWEEN ${bound(from, "PRECEDING")} AND ${bound(to, "FOLLOWING")}`;
  }

  protected unionAll(selects: readonly string[]): string {
    return selects.join(" UNION ALL ");
  }

  /** One column of a branch of a union. */
  protected unionColumn(sql: string, _definition: Expression): string {
    return sql;
  }

  protected input(block: Block, layout: Layout): Input {
    const alias = this.newAlias();
    if (block.from.kind === "source" && this.readsInPlace(block, layout)) {
      const { sql, column } = this.source(block.from.plan, alias, layout.usages.get(block)!.inputs, block);
      return { block, alias, sql, column: (id) => this.expression(block.columns.get(id)!, column) };
    }
    return {
      block,
      alias,
      sql: `${layout.references.get(block)} AS ${alias}`,
      column: (id) => `${alias}.${this.columnName(id)}`,
    };
  }

  private union({ ids, branches }: UnionFrom, used: ReadonlySet<number>, layout: Layout): Relation {
    const selects = branches.map((branch) => {
      const { sql, column } = this.input(branch.block, layout);
      const columns = ids.flatMap((id, index) => {
        const own = branch.ids[index];
        return used.has(id)
          ? `${this.unionColumn(column(own), branch.block.columns.get(own)!)} AS ${this.columnName(id)}`
          : [];
      });
      return `SELECT ${columns.join(", ") || "1 AS nothing_"} FROM ${sql}`;
    });
    const alias = this.newAlias();
    return { sql: `(${this.unionAll(selects)}) AS ${alias}`, column: (id) => `${alias}.${this.columnName(id)}` };
  }

  private relation(block: Block, layout: Layout): Relation {
    const { from } = block;
    const used = layout.usages.get(block)!.inputs;
    switch (from.kind) {
      case "source":
        if (from.plan.kind === "table" && !this.owns(from.plan)) {
          throw new DoricError(
            `The table \`${from.plan.table.name}\` is read through another session. One query uses one session.`,
          );
        }
        return this.source(from.plan, this.newAlias(), used, block);
      case "block":
        return this.input(from.block, layout);
      case "join":
        return this.join(from, this.input(from.left, layout), this.input(from.right, layout), used, layout);
      case "union":
        return this.union(from, used, layout);
      case "generate":
        return this.generate(from, this.input(from.block, layout));
    }
  }

  /** `ids` are the query's result, all the block's columns, or the rest after all of its input's. */
  private select(block: Block, ids: readonly number[], layout: Layout, role: "result" | "all" | "rest"): string {
    const { sql: from, column: scope, hint = "", where = [] } = this.relation(block, layout);
    const keyCount = block.groupBy?.length ?? 0;
    const columns = ids.map((id, index) => {
      const expression = block.columns.get(id)!;
      const sql = index < keyCount ? this.groupKey(expression, scope) : this.expression(expression, scope);
      return `${sql} AS ${role === "result" ? this.resultName(index) : this.columnName(id)}`;
    });
    if (role === "rest") columns.unshift("*");
    // A SELECT needs a column, and one group of all rows needs an aggregate.
    let sql = `SELECT ${hint}${columns.join(", ") || `${block.groupBy ? "count(*)" : "1"} AS nothing_`} FROM ${from}`;
    const terms = [...where, ...this.conditions(block.where, scope)];
    if (terms.length > 0) sql += ` WHERE ${terms.length === 1 ? terms[0] : balanced("AND", terms)}`;
    if (keyCount > 0) sql += ` GROUP BY ${Array.from({ length: keyCount }, (_, index) => index + 1).join(", ")}`;
    if (block.sorted && block.order.length > 0) {
      sql += ` ORDER BY ${block.order.map((key) => this.sortKey(key.expression, scope) + this.direction(key)).join(", ")}`;
    }
    return sql + this.limit(block, layout);
  }
}
