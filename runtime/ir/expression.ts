// Expressions are immutable data. Those that columns build refer to names; analysis turns the names into attributes.
import type { Problem } from "../errors/errors.js";
import type { Site } from "../errors/location.js";
import { VOID, withNullable, type DataType } from "../types/data-type.js";
import type { Value } from "../values/value.js";
import type { AggregateFunction, Application, ScalarFunction, Signature } from "./definitions.js";
import type { Plan } from "./plan.js";

/** Facts about an expression or anything in it, as bits. */
export const Trait = {
  fallible: 1,
  volatile: 2,
  aggregate: 4,
  window: 8,
  generator: 16,
  /** Only the engine can evaluate it: raw SQL or a subquery. */
  opaque: 32,
  /** It reads a row. */
  input: 64,
  variable: 128,
  outer: 256,
  invalid: 512,
} as const;

interface Node {
  readonly type: DataType;
  /** Every expression directly inside. */
  readonly args: readonly Expression[];
  readonly traits: number;
  /** How many nodes it has when written out. */
  readonly size: number;
  readonly depth: number;
}

export interface Literal extends Node {
  readonly kind: "literal";
  readonly value: Value;
}

/** A column by name: from `col` (which has a site), an accessor (a table) or a callback's `c` (an id). */
export interface Reference extends Node {
  readonly kind: "reference";
  readonly name: string;
  readonly site: Site | undefined;
  readonly table: string | undefined;
  readonly id: number | undefined;
}

/** A column of the plan below. */
export interface AttributeReference extends Node {
  readonly kind: "attribute";
  readonly id: number;
}

export interface Variable extends Node {
  readonly kind: "variable";
  readonly id: number;
}

/** Its one argument is its body. */
export interface Lambda extends Node {
  readonly kind: "lambda";
  readonly variables: readonly Variable[];
}

export interface Call extends Node {
  readonly kind: "call";
  readonly fn: ScalarFunction<unknown>;
  readonly options: unknown;
}

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface SortOrder extends Direction {
  readonly expression: Expression;
}

/** Offsets from the current row; null is unbounded. A range's are values of the sort key, in days for a date. */
export interface WindowFrame {
  readonly unit: "rows" | "range";
  readonly from: Literal | null;
  readonly to: Literal | null;
}

export interface WindowSpec {
  readonly partitionCount: number;
  readonly directions: readonly Direction[];
  readonly frame: WindowFrame | undefined;
}

/** An aggregate or window function. `aggregateParts` takes its `args` apart. */
export interface AggregateCall extends Node {
  readonly kind: "aggregate";
  readonly fn: AggregateFunction<unknown>;
  readonly options: unknown;
  readonly arity: number;
  readonly filtered: boolean;
  readonly window: WindowSpec | undefined;
  readonly site: Site | undefined;
}

/** Gives a row for each element of its one argument, an array. */
export interface Generator extends Node {
  readonly kind: "generator";
  /** Gives one null row for a null or empty array. */
  readonly outer: boolean;
  /** Each field of the element, a struct, becomes a column of its own. */
  readonly spread: boolean;
  readonly site: Site | undefined;
}

export interface RawSql extends Node {
  readonly kind: "raw";
  /** The text around the arguments. */
  readonly parts: readonly string[];
  readonly site: Site;
}

/** Its first arguments give the values of `outerIds`. After them, `in` has the value that it looks for. */
export interface Subquery extends Node {
  readonly kind: "subquery";
  readonly form: "scalar" | "exists" | "in";
  readonly plan: Plan;
  readonly outerIds: readonly number[];
  /** How deep subqueries nest in it, counting itself. */
  readonly nesting: number;
}

/** A column of the enclosing query. */
export interface OuterReference extends Node {
  readonly kind: "outer";
  readonly id: number;
  readonly target: Expression;
}

/** Chooses among its arguments by a column's type. One more argument than `types` is the fallback. */
export interface TypeMatch extends Node {
  readonly kind: "typeMatch";
  readonly name: string;
  readonly types: readonly DataType[];
  readonly site: Site;
}

/** A mistake, kept until a verb reports it with all the others. */
export interface Invalid extends Node {
  readonly kind: "invalid";
  readonly problems: readonly Problem[];
}

export type Expression =
  | Literal
  | Reference
  | AttributeReference
  | Variable
  | Lambda
  | Call
  | AggregateCall
  | Generator
  | RawSql
  | Subquery
  | OuterReference
  | TypeMatch
  | Invalid;

const NONE: readonly Expression[] = [];
let lastId = 0;

export function newId(): number {
  return ++lastId;
}

export function has(expression: Expression, traits: number): boolean {
  return (expression.traits & traits) !== 0;
}

/** The fields of a node that follow from its arguments. */
export function around(args: readonly Expression[], ownTraits: number): Omit<Node, "type"> {
  let [traits, size, depth] = [ownTraits, 1, 0];
  for (const arg of args) {
    traits |= arg.traits;
    size += arg.size;
    if (arg.depth > depth) depth = arg.depth;
  }
  return { args, traits, size, depth: depth + 1 };
}

export function literal(value: Value, declared: DataType): Literal {
  const type = value === null ? withNullable(declared, true) : declared;
  return { kind: "literal", type, args: NONE, traits: 0, size: 1, depth: 1, value };
}

export function reference(name: string, type: DataType, by: { site?: Site; table?: string; id?: number }): Reference {
  const { site, table, id } = by;
  return { kind: "reference", type, args: NONE, traits: Trait.input, size: 1, depth: 1, name, site, table, id };
}

export function attributeReference(id: number, type: DataType): AttributeReference {
  return { kind: "attribute", type, args: NONE, traits: Trait.input, size: 1, depth: 1, id };
}

export function variable(type: DataType): Variable {
  return { kind: "variable", type, ...around(NONE, Trait.variable), id: newId() };
}

export function lambda(variables: readonly Variable[], body: Expression): Lambda {
  return { kind: "lambda", type: body.type, ...around([body], 0), variables };
}

export function invalid(problems: readonly Problem[], args: readonly Expression[] = NONE): Invalid {
  return { kind: "invalid", type: VOID, ...around(args, Trait.invalid), problems };
}

function resultType(fn: Signature<unknown>, application: Application<unknown>): DataType {
  return typeof fn.returns === "function" ? fn.returns(application) : fn.returns;
}

/** A call whose arguments already have the types that the function computes in. */
export function callOf<Options>(fn: ScalarFunction<Options>, args: readonly Expression[], options?: Options): Call {
  const definition: ScalarFunction<unknown> = fn;
  const declared = resultType(definition, { args, options });
  const propagates = !fn.handlesNulls && args.some((arg) => arg.type.nullable && arg.kind !== "lambda");
  const type = propagates ? withNullable(declared, true) : declared;
  const { infallible } = definition;
  const safe = typeof infallible === "function" ? infallible({ args, options, type }) : infallible;
  const { traits, size, depth } = around(args, (safe ? 0 : Trait.fallible) | (fn.volatile ? Trait.volatile : 0));
  return { kind: "call", type, args, traits, size, depth, fn: definition, options };
}

export interface AggregateParts {
  readonly fn: AggregateFunction<unknown>;
  readonly options: unknown;
  readonly args: readonly Expression[];
  /** Only rows that pass count. */
  readonly filter?: Expression | undefined;
  readonly over?:
    | {
        readonly partitionBy: readonly Expression[];
        readonly orderBy: readonly SortOrder[];
        readonly frame: WindowFrame | undefined;
      }
    | undefined;
  readonly site?: Site | undefined;
}

export function aggregateOf({ fn, options, args, filter, over, site }: AggregateParts): AggregateCall {
  const keys = over ? [...over.partitionBy, ...over.orderBy.map((key) => key.expression)] : [];
  const window = over && {
    partitionCount: over.partitionBy.length,
    directions: over.orderBy.map(({ descending, nullsFirst }) => ({ descending, nullsFirst })),
    frame: over.frame,
  };
  const inner = around(
    [...args, ...(filter ? [filter] : []), ...keys],
    Trait.input | (over ? Trait.window : Trait.aggregate),
  );
  const type = resultType(fn, { args, options });
  return { kind: "aggregate", type, ...inner, fn, options, arity: args.length, filtered: !!filter, window, site };
}

export function aggregateParts(call: AggregateCall, all = call.args): AggregateParts {
  const { fn, options, arity, filtered, window, site } = call;
  const keys = all.slice(arity + Number(filtered));
  const over = window && {
    partitionBy: keys.slice(0, window.partitionCount),
    orderBy: window.directions.map((direction, index) => ({
      ...direction,
      expression: keys[window.partitionCount + index],
    })),
    frame: window.frame,
  };
  return { fn, options, args: all.slice(0, arity), filter: filtered ? all[arity] : undefined, over, site };
}

export function generatorOf(array: Expression, how: Pick<Generator, "outer" | "spread" | "site">): Generator {
  const element = array.type.kind === "array" ? array.type.element : VOID;
  const { outer, spread, site } = how;
  const type = outer ? withNullable(element, true) : element;
  return { kind: "generator", type, ...around([array], Trait.generator), outer, spread, site };
}

/** The same node around other arguments, with its type worked out again. */
export function withArgs(expression: Expression, args: readonly Expression[]): Expression {
  if (args.every((arg, index) => arg === expression.args[index])) return expression;
  switch (expression.kind) {
    case "call":
      return callOf(expression.fn, args, expression.options);
    case "aggregate":
      return aggregateOf(aggregateParts(expression, args));
    case "lambda":
      return lambda(expression.variables, args[0]);
    case "generator":
      return generatorOf(args[0], expression);
    default:
      return { ...expression, ...around(args, expression.traits) };
  }
}

/** Rebuilds an expression. Where `replace` gives one, that stands in, and its insides are left alone. */
export function rewrite(root: Expression, replace: (expression: Expression) => Expression | undefined): Expression {
  const replaced = replace(root);
  if (replaced || root.args.length === 0) return replaced ?? root;
  return withArgs(
    root,
    root.args.map((arg) => rewrite(arg, replace)),
  );
}

/** Calls `visit` on every node, parents first. */
export function walk(root: Expression, visit: (expression: Expression) => void): void {
  visit(root);
  for (const arg of root.args) walk(arg, visit);
}

/** The ids of the attributes that an expression reads, once for each time. */
export function inputsOf(root: Expression, found: number[] = []): number[] {
  if (root.kind === "attribute") found.push(root.id);
  for (const arg of root.args) if (has(arg, Trait.input)) inputsOf(arg, found);
  return found;
}

/** Reads no row and gives the same value throughout a query. */
export function isConstant(expression: Expression): boolean {
  return (expression.traits & ~Trait.fallible) === 0;
}

/** The value of a literal; undefined for anything else. */
export function constantOf(expression: Expression | undefined): Value | undefined {
  return expression?.kind === "literal" ? expression.value : undefined;
}
