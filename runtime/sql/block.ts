import type { Expression, SortOrder } from "../ir/expression.js";
import type { JoinKind, Source } from "../ir/plan.js";

/** One term of a join's condition that equates a column of each side. */
export interface JoinKey {
  /** The term, as an `eq` or `eqNullSafe` of `left` and `right`. */
  readonly condition: Expression;
  readonly left: Expression;
  readonly right: Expression;
  readonly nullSafe: boolean;
}

export interface JoinFrom {
  readonly kind: "join";
  readonly how: JoinKind;
  readonly left: Block;
  readonly right: Block;
  readonly keys: readonly JoinKey[];
  /** The other terms of the condition. */
  readonly residual: readonly Expression[];
}

export interface UnionFrom {
  readonly kind: "union";
  readonly ids: readonly number[];
  /** Each branch's own id for each of `ids`. */
  readonly branches: readonly { readonly block: Block; readonly ids: readonly number[] }[];
}

export interface GenerateFrom {
  readonly kind: "generate";
  readonly block: Block;
  readonly array: Expression;
  readonly id: number;
  readonly outer: boolean;
}

export type From =
  | { readonly kind: "source"; readonly plan: Source }
  | { readonly kind: "block"; readonly block: Block }
  | JoinFrom
  | UnionFrom
  | GenerateFrom;

/** One SELECT, which may do the work of many verbs. Its expressions read the columns of `from`. */
export interface Block {
  readonly from: From;
  /** In the order that they were asked for. */
  readonly where: readonly Expression[];
  readonly columns: ReadonlyMap<number, Expression>;
  /** The ids of the grouping keys among `columns`; empty for one group of all rows. */
  readonly groupBy?: readonly number[] | undefined;
  readonly windowed?: boolean | undefined;
  /** The order of the rows. It is carried along, and written only where `sorted` is set. */
  readonly order: readonly SortOrder[];
  readonly sorted?: boolean | undefined;
  readonly limit?: { readonly count: number; readonly offset: number } | undefined;
  readonly broadcast?: boolean | undefined;
}

export function inputBlocks({ from }: Block): readonly Block[] {
  if (from.kind === "source") return [];
  if (from.kind === "union") return from.branches.map(({ block }) => block);
  return from.kind === "join" ? [from.left, from.right] : [from.block];
}

/** The conditions that a block evaluates, its join's first. */
export function conditionsOf({ from, where }: Block): readonly Expression[] {
  return from.kind === "join" ? [...from.keys.map((key) => key.condition), ...from.residual, ...where] : where;
}
