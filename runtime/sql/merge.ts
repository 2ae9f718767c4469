// Merges the steps of a plan into as few SELECTs as keep its meaning and its size.
import { AND, termsOf } from "../columns/core/logic-functions.js";
import {
  attributeReference,
  has,
  inputsOf,
  isConstant,
  newId,
  rewrite,
  Trait,
  type Expression,
} from "../ir/expression.js";
import { inputPlans, inputsFirst, referTo } from "../ir/plan.js";
import type { Aggregate, Attribute, Join, Limit, Plan, Project, Union } from "../ir/plan.js";
import type { Block, From, UnionFrom } from "./block.js";
import { splitCondition } from "./join-keys.js";

/** How eagerly an engine wants steps merged. */
export interface MergeRules {
  /** An expression of up to this many nodes may be written at each of its uses. */
  readonly repeatableSize: number;
  /** Merging stops before an expression nests deeper than this. */
  readonly maxDepth: number;
  /** Whether a join's computed keys become columns of its sides. */
  readonly projectsJoinKeys: boolean;
}

const NOTHING: readonly never[] = [];
const identities = new WeakMap<readonly Attribute[], ReadonlyMap<number, Expression>>();

function over(from: From, attributes: readonly Attribute[]): Block {
  let columns = identities.get(attributes);
  if (!columns) identities.set(attributes, (columns = new Map(attributes.map((each) => [each.id, referTo(each)]))));
  return { from, where: NOTHING, columns, order: NOTHING };
}

function isOpen(block: Block): boolean {
  return !block.groupBy && !block.windowed && !block.limit && !block.sorted;
}

function isVolatile(block: Block): boolean {
  for (const expression of block.columns.values()) if (has(expression, Trait.volatile)) return true;
  return block.where.some((condition) => has(condition, Trait.volatile));
}

/** A new SELECT that reads a finished one. Sort keys become columns, so that the order can be restored. */
function wrap(inner: Block): Block & { readonly from: { readonly block: Block } } {
  const stored = new Map(inner.order.length > 0 ? inner.columns : []);
  const order = inner.order.map((key) => {
    const id = [...stored].find(([, expression]) => expression === key.expression)?.[0] ?? newId();
    stored.set(id, key.expression);
    return { ...key, expression: attributeReference(id, key.expression.type) };
  });
  const columns = new Map<number, Expression>();
  for (const [id, column] of inner.columns) {
    columns.set(id, column.kind === "attribute" && column.id === id ? column : attributeReference(id, column.type));
  }
  const block = order.length > 0 ? { ...inner, columns: stored } : inner;
  return { from: { kind: "block", block }, where: NOTHING, columns, order, broadcast: inner.broadcast };
}

function substitute(block: Block, expression: Expression): Expression {
  return rewrite(expression, (node) => {
    if (!has(node, Trait.input)) return node;
    if (node.kind !== "attribute") return undefined;
    const definition = block.columns.get(node.id)!;
    return definition.kind === "attribute" && definition.id === node.id ? node : definition;
  });
}

class Merger {
  constructor(private readonly rules: MergeRules) {}

  /** The block itself if these expressions can be written into it, else a new one over it. */
  private receiving(block: Block, expressions: Iterable<Expression>, keeps: (id: number) => boolean): Block {
    if (!isOpen(block)) return wrap(block);
    const seen = new Set<number>();
    for (const expression of expressions) {
      for (const id of inputsOf(expression)) {
        const definition = block.columns.get(id)!;
        if (definition.kind === "attribute" || definition.kind === "literal") continue;
        const repeated = seen.has(id) || keeps(id);
        const costly = definition.size > this.rules.repeatableSize || has(definition, Trait.opaque);
        const deep = definition.depth + expression.depth > this.rules.maxDepth;
        if (has(definition, Trait.volatile) || (repeated && costly) || deep) return wrap(block);
        seen.add(id);
      }
    }
    return block;
  }

  private project(input: Block, { output, computed }: Pick<Project, "output" | "computed">): Block {
    const keeps = (id: number): boolean => output.findLast((each) => each.id === id) !== undefined;
    const block = this.receiving(input, computed.values(), keeps);
    const columns = new Map<number, Expression>();
    for (const { id } of output) {
      const expression = computed.get(id);
      columns.set(id, expression ? substitute(block, expression) : block.columns.get(id)!);
    }
    return { ...block, columns };
  }

  private filter(input: Block, condition: Expression): Block {
    const block = this.receiving(isVolatile(input) ? wrap(input) : input, [condition], () => true);
    return { ...block, where: [...block.where, ...termsOf(AND, substitute(block, condition))] };
  }

  private aggregate(input: Block, { keys, aggregates }: Aggregate): Block {
    const all = [...keys, ...aggregates];
    const needsOrder = input.order.length > 0 && [...aggregates.values()].some(({ fn }) => fn.orderSensitive);
    const block = this.receiving(
      needsOrder ? { ...input, sorted: true } : input,
      all.map(([, each]) => each),
      () => false,
    );
    const columns = new Map(all.map(([id, expression]) => [id, substitute(block, expression)]));
    return { from: block.from, where: block.where, columns, groupBy: [...keys.keys()], order: NOTHING };
  }

  private limit(input: Block, { count, offset }: Limit): Block {
    const block = input.groupBy ? wrap(input) : input;
    const earlier = block.limit ?? { count: Infinity, offset: 0 };
    const limit = { count: Math.min(count, Math.max(0, earlier.count - offset)), offset: earlier.offset + offset };
    return { ...block, limit, sorted: true };
  }

  private join(plan: Join, inputs: readonly Block[]): Block {
    const split = splitCondition(plan, this.rules.projectsJoinKeys);
    const [left, right] = [plan.left, plan.right].map(({ output }, side) => {
      const computed = split.computed[side];
      if (computed.size === 0) return inputs[side];
      const added = [...computed].map(([id, { type }]) => ({ id, name: "key", type }));
      return this.project(inputs[side], { output: [...output, ...added], computed });
    });
    return over({ kind: "join", how: plan.how, left, right, keys: split.keys, residual: split.residual }, plan.output);
  }

  private union(plan: Union, inputs: readonly Block[]): Block {
    const branches = [plan.left, plan.right].flatMap(({ kind, output }, side): UnionFrom["branches"] => {
      const block = inputs[side];
      return kind === "union" && block.from.kind === "union"
        ? block.from.branches
        : [{ block, ids: output.map(({ id }) => id) }];
    });
    return over({ kind: "union", ids: plan.output.map(({ id }) => id), branches }, plan.output);
  }

  step(plan: Plan, inputs: readonly Block[]): Block {
    const [input] = inputs;
    switch (plan.kind) {
      case "project":
        return this.project(input, plan);
      case "filter":
        return this.filter(input, plan.condition);
      case "aggregate":
        return this.aggregate(input, plan);
      case "window": {
        // Rows that tie in a window keep an earlier order, which is what dropDuplicates after orderBy relies on.
        const ordered = input.order.length > 0 ? { ...input, sorted: true } : input;
        const base = ordered.where.length > 0 && isVolatile(ordered) ? wrap(ordered) : ordered;
        return { ...this.project(base, { output: plan.output, computed: plan.calls }), windowed: true };
      }
      case "generate": {
        const { id, type } = plan.output[plan.output.length - 1];
        const { from, columns, order } = wrap(input);
        const generate = { kind: "generate", block: from.block, array: plan.array, id, outer: plan.outer } as const;
        return {
          from: generate,
          where: NOTHING,
          columns: new Map(columns).set(id, attributeReference(id, type)),
          order,
        };
      }
      case "sort": {
        const block = this.receiving(
          input,
          plan.keys.map((key) => key.expression),
          () => true,
        );
        const order = plan.keys.map((key) => ({ ...key, expression: substitute(block, key.expression) }));
        // SQL would read a constant as a position, and it orders nothing.
        return { ...block, order: order.filter((key) => !isConstant(key.expression)) };
      }
      case "limit":
        return this.limit(input, plan);
      case "broadcast":
        return { ...input, broadcast: true };
      case "join":
        return this.join(plan, inputs);
      case "union":
        return this.union(plan, inputs);
      default:
        return over({ kind: "source", plan }, plan.output);
    }
  }
}

/** The outermost SELECT of a plan. It never groups, so its columns can be listed in any order. */
export function mergePlan(root: Plan, rules: MergeRules): Block {
  const plans = inputsFirst(root, inputPlans);
  const readers = new Map<Plan, number>();
  for (const plan of plans) for (const input of inputPlans(plan)) readers.set(input, (readers.get(input) ?? 0) + 1);
  const merger = new Merger(rules);
  const blocks = new Map<Plan, Block>();
  for (const plan of plans) {
    const block = merger.step(
      plan,
      inputPlans(plan).map((input) => blocks.get(input)!),
    );
    // What two steps read is written once, unless it is a plain scan. That also gives both the same random values.
    const shared =
      (readers.get(plan) ?? 0) > 1 && (block.from.kind !== "source" || !isOpen(block) || isVolatile(block));
    blocks.set(plan, shared ? wrap(block) : block);
  }
  const block = blocks.get(root)!;
  const last = block.groupBy ? wrap(block) : block;
  return last.order.length > 0 ? { ...last, sorted: true } : last;
}
