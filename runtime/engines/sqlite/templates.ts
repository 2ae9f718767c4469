// Programs run the same small query again and again with another value, and compiling it costs more than running it.
import { EQ, GT, GTE, LT, LTE, NEQ, sortsNatively } from "../../columns/core/comparison-functions.js";
import { AND } from "../../columns/core/logic-functions.js";
import { has, isConstant, Trait, type Expression, type Literal } from "../../ir/expression.js";
import type { Definitions, Plan, TableScan } from "../../ir/plan.js";
import { simpleString } from "../../types/print.js";
import type { Value } from "../../values/value.js";
import { toSql, type SqlValue } from "./forms/stored.js";
import type { Compiled } from "./runner.js";
import type { BoundTable } from "./tables/binding.js";

const MOST_NODES = 20_000;
const LONGEST_PATH = 400;
const COMPARISONS: ReadonlySet<unknown> = new Set([EQ, NEQ, LT, LTE, GT, GTE]);
const PARAMETER = Symbol("parameter");

/** All that decides a plan's SQL, in order, and apart from it the compared values, which do not. */
export interface PlanShape {
  readonly scan: TableScan;
  readonly path: readonly unknown[];
  readonly parameters: readonly Literal[];
  /** The other literals, which are part of the path. */
  readonly fixed: readonly Literal[];
}

/** Reads a chain of simple steps over one table. Each method says whether what it read can be cached. */
class ShapeReader {
  readonly path: unknown[] = [];
  readonly parameters: Literal[] = [];
  readonly fixed: Literal[] = [];
  /** Computed columns get new ids each time, so they go by their order. */
  private readonly computed: number[] = [];

  id(id: number): void {
    const position = this.computed.indexOf(id);
    this.path.push(position < 0 ? id : -1 - position);
  }

  step(plan: Plan): boolean {
    this.path.push(plan.kind);
    switch (plan.kind) {
      case "filter":
        return this.condition(plan.condition);
      case "project":
        if (!this.definitions(plan.computed)) return false;
        for (const { id } of plan.output) this.id(id);
        return true;
      case "aggregate":
        return this.definitions(plan.keys) && this.definitions(plan.aggregates);
      case "sort":
        return plan.keys.every(
          (key) => this.path.push(key.descending, key.nullsFirst) && this.expression(key.expression),
        );
      case "limit":
        this.path.push(plan.count, plan.offset);
        return true;
      default:
        return false;
    }
  }

  private definitions(definitions: Definitions): boolean {
    this.path.push(definitions.size);
    for (const [id, expression] of definitions) {
      if (!this.expression(expression)) return false;
      this.computed.push(id);
    }
    return true;
  }

  /** A value that a term compares a column with is always bound as it is, so it can be swapped. */
  private condition(condition: Expression): boolean {
    if (condition.kind !== "call") return this.expression(condition);
    const { fn, args } = condition;
    if (fn === AND) return this.path.push(fn, args.length) > 0 && args.every((term) => this.condition(term));
    const [column, value] = args;
    const swappable =
      COMPARISONS.has(fn) && column.kind === "attribute" && value.kind === "literal" && sortsNatively(value.type);
    if (!swappable || this.computed.includes(column.id)) return this.expression(condition);
    this.path.push(fn, PARAMETER, column.id);
    this.parameters.push(value);
    return true;
  }

  private expression(node: Expression): boolean {
    if (this.path.length > LONGEST_PATH || has(node, Trait.volatile)) return false;
    if (node.kind === "attribute") {
      this.path.push(node.type.nullable);
      this.id(node.id);
      return true;
    }
    if (node.kind === "literal") {
      const { value, type } = node;
      this.fixed.push(node);
      this.path.push(node.kind, simpleString(type), value);
      // A Map takes -0 for 0, and each object for a new key.
      return (value === null || typeof value !== "object") && !Object.is(value, -0);
    }
    // A constant call may read the clock.
    const plain =
      node.kind === "call" ? !isConstant(node) : node.kind === "aggregate" && !node.window && !node.filtered;
    if (!plain || !("fn" in node) || node.options !== undefined) return false;
    this.path.push(node.fn, node.args.length);
    return node.args.every((arg) => this.expression(arg));
  }
}

/** Undefined for a plan that is not worth a template, or not safe in one. */
export function shapeOf(plan: Plan): PlanShape | undefined {
  const steps: Plan[] = [];
  let scan = plan;
  for (; "input" in scan && steps.length < 12; scan = scan.input) steps.push(scan);
  if (scan.kind !== "table") return undefined;
  const reader = new ShapeReader();
  reader.path.push(scan);
  for (let index = steps.length - 1; index >= 0; index--) if (!reader.step(steps[index])) return undefined;
  return { scan, path: reader.path, parameters: reader.parameters, fixed: reader.fixed };
}

interface Template {
  readonly compiled: Compiled;
  /** For each variable of the statement, which parameter it holds; -1 for a value that stays. */
  readonly sources: readonly number[];
  readonly converters: readonly ((value: Value) => SqlValue)[];
}

interface Node {
  readonly next: Map<unknown, Node>;
  template?: Template;
}

/** Compiled queries by their shape. They go when their table's binding does, as after a change of its schema. */
export class Templates {
  private roots = new WeakMap<BoundTable, Node>();
  private nodes = 0;

  /** The compiled query of a shape, with this plan's values. `compile` runs the first time. */
  compiled(table: BoundTable, { path, parameters, fixed }: PlanShape, compile: () => Compiled): Compiled {
    if (this.nodes > MOST_NODES) [this.roots, this.nodes] = [new WeakMap(), 0];
    let node = this.roots.get(table);
    if (!node) this.roots.set(table, (node = { next: new Map() }));
    for (const key of path) {
      let next: Node | undefined = node.next.get(key);
      if (!next) {
        node.next.set(key, (next = { next: new Map() }));
        this.nodes++;
      }
      node = next;
    }
    if (node.template) {
      const { compiled, sources, converters } = node.template;
      const values = sources.map((source, index) =>
        source < 0 ? compiled.values[index] : converters[source](parameters[source].value),
      );
      return { ...compiled, values };
    }
    const compiled = compile();
    const sources = compiled.origins.map((origin) => parameters.indexOf(origin as Literal));
    // A literal that this plan uses in two places may be two literals in the next.
    const swappable = parameters.every((each, index) => sources.includes(index) && !fixed.includes(each));
    if (swappable && !compiled.numbered)
      node.template = { compiled, sources, converters: parameters.map(({ type }) => toSql(type)) };
    return compiled;
  }
}
