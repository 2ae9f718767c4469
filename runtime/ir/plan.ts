// Plans are immutable data, and fully resolved: each verb checks its arguments before it builds one.
import type { DataType } from "../types/data-type.js";
import type { TableDefinition } from "../types/table-definition.js";
import type { Row } from "../values/value.js";
import {
  attributeReference,
  newId,
  type AggregateCall,
  type AttributeReference,
  type Expression,
  type SortOrder,
} from "./expression.js";
import type { FileSource } from "./files.js";

/** A column of a plan. It keeps its id for as long as its values pass through unchanged. */
export interface Attribute {
  readonly id: number;
  readonly name: string;
  readonly type: DataType;
  /** The table or alias whose accessor still refers to it. */
  readonly table?: string | undefined;
}

/** The `table` of a column that was found at run time, and so answers to the accessor of any table. */
export const ANY_TABLE = "\0";

/** How a new attribute is computed, by its id. */
export type Definitions<E extends Expression = Expression> = ReadonlyMap<number, E>;

interface Node {
  readonly output: readonly Attribute[];
}

interface Step extends Node {
  readonly input: Plan;
}

/** A source's attributes are its fields, in order. */
export interface TableScan extends Node {
  readonly kind: "table";
  readonly table: TableDefinition;
  /** Stands for the session that has the table, so that another's table of the same name is never read in its place. */
  readonly owner: object;
}

export interface LocalRows extends Node {
  readonly kind: "rows";
  readonly rows: readonly Row[];
}

export interface Range extends Node {
  readonly kind: "range";
  readonly start: bigint;
  readonly step: bigint;
  readonly count: bigint;
}

export interface FileScan extends Node {
  readonly kind: "files";
  readonly source: FileSource;
}

/** The engine computes `plan` once and keeps its rows until the session closes. */
export interface Cache extends Node {
  readonly kind: "cache";
  readonly plan: Plan;
}

export type Source = TableScan | LocalRows | Range | FileScan | Cache;

/** An output attribute that is not computed comes from the input. */
export interface Project extends Step {
  readonly kind: "project";
  readonly computed: Definitions;
}

export interface Filter extends Step {
  readonly kind: "filter";
  readonly condition: Expression;
}

export interface Aggregate extends Step {
  readonly kind: "aggregate";
  readonly keys: Definitions;
  readonly aggregates: Definitions<AggregateCall>;
}

/** Adds the results of window functions to its input. */
export interface Window extends Step {
  readonly kind: "window";
  readonly calls: Definitions<AggregateCall>;
}

/** Repeats each row for each element of `array`, which is its last attribute. */
export interface Generate extends Step {
  readonly kind: "generate";
  readonly array: Expression;
  readonly outer: boolean;
}

export interface Sort extends Step {
  readonly kind: "sort";
  readonly keys: readonly SortOrder[];
}

export interface Limit extends Step {
  readonly kind: "limit";
  /** Infinity for none. */
  readonly count: number;
  readonly offset: number;
}

/** Marks a join's side as small enough to send to every executor. */
export interface Broadcast extends Step {
  readonly kind: "broadcast";
}

export type JoinKind = "inner" | "left" | "right" | "full" | "semi" | "anti";

/** The two sides have no attribute id in common. */
export interface Join extends Node {
  readonly kind: "join";
  readonly how: JoinKind;
  readonly left: Plan;
  readonly right: Plan;
  readonly condition: Expression;
}

/** Keeps duplicates. Both sides have the output's types, by position. */
export interface Union extends Node {
  readonly kind: "union";
  readonly left: Plan;
  readonly right: Plan;
}

export type Plan = Source | Project | Filter | Aggregate | Window | Generate | Sort | Limit | Broadcast | Join | Union;

export function newAttribute(name: string, type: DataType, table?: string): Attribute {
  return { id: newId(), name, type, table };
}

export function referTo({ id, type }: Attribute): AttributeReference {
  return attributeReference(id, type);
}

export function inputPlans(plan: Plan): readonly Plan[] {
  if (plan.kind === "join" || plan.kind === "union") return [plan.left, plan.right];
  return "input" in plan ? [plan.input] : [];
}

/** Each node once, after its inputs. It uses no recursion, since programs chain thousands of verbs. */
export function inputsFirst<Node>(root: Node, inputs: (node: Node) => readonly Node[]): Node[] {
  const done = new Set<Node>();
  const opened = new Set<Node>();
  const pending = [root];
  while (pending.length > 0) {
    const node = pending[pending.length - 1];
    if (opened.has(node)) {
      done.add(pending.pop()!);
      continue;
    }
    opened.add(node);
    const waiting = inputs(node);
    for (let index = waiting.length - 1; index >= 0; index--) pending.push(waiting[index]);
  }
  return [...done];
}

/** The expressions that one node evaluates. */
export function expressionsOf(plan: Plan): readonly Expression[] {
  switch (plan.kind) {
    case "project":
      return [...plan.computed.values()];
    case "aggregate":
      return [...plan.keys.values(), ...plan.aggregates.values()];
    case "window":
      return [...plan.calls.values()];
    case "filter":
    case "join":
      return [plan.condition];
    case "generate":
      return [plan.array];
    case "sort":
      return plan.keys.map((key) => key.expression);
    default:
      return [];
  }
}

/** Whether a plan never has more than one row, whatever the data. */
export function givesOneRow(root: Plan): boolean {
  for (let plan = root; "input" in plan && plan.kind !== "generate"; plan = plan.input) {
    if ((plan.kind === "aggregate" && plan.keys.size === 0) || (plan.kind === "limit" && plan.count <= 1)) return true;
  }
  return false;
}
