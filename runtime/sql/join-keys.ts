import { EQ, EQ_NULL_SAFE, equatesNatively } from "../columns/core/comparison-functions.js";
import { AND, OR, termsOf, TRUE } from "../columns/core/logic-functions.js";
import type { ScalarFunction } from "../ir/definitions.js";
import { attributeReference, callOf, has, inputsOf, newId, Trait, type Expression } from "../ir/expression.js";
import type { Join } from "../ir/plan.js";
import { sameExpression } from "../ir/same.js";
import { withoutSignedZero } from "../values/compare.js";
import type { JoinKey } from "./block.js";

/** Makes equal values identical, for an engine that compares them by their stored form. Spark does this itself. */
export const NORMALIZE: ScalarFunction = {
  name: "normalize",
  takes: [],
  returns: ({ args }) => args[0].type,
  infallible: true,
  spark: ([value]) => value,
  evaluate: withoutSignedZero,
  sqlite: ([value], { type }) =>
    equatesNatively(type) ? `CASE ${value} WHEN 0 THEN 0.0 ELSE ${value} END` : undefined,
};

export interface SplitCondition {
  readonly keys: readonly JoinKey[];
  readonly residual: readonly Expression[];
  /** The keys that the left and the right side must compute, by their new ids. */
  readonly computed: readonly [Map<number, Expression>, Map<number, Expression>];
}

/** The terms that every branch of an `or` has, and that therefore hold for the whole. */
function sharedTerms(term: Expression): Expression[] {
  const [first, ...others] = termsOf(OR, term).map((branch) => termsOf(AND, branch));
  if (others.length === 0) return [];
  return first.filter(
    (each) => !has(each, Trait.fallible) && others.every((terms) => terms.some((other) => sameExpression(each, other))),
  );
}

/** Finds the equalities between the two sides, which let an engine join by index or hash. */
export function splitCondition({ condition, left }: Join, projectKeys: boolean): SplitCondition {
  const leftIds = new Set(left.output.map(({ id }) => id));
  const computed: SplitCondition["computed"] = [new Map(), new Map()];
  const sideOf = (expression: Expression): number | undefined => {
    const sides = new Set(inputsOf(expression).map((id) => (leftIds.has(id) ? 0 : 1)));
    return sides.size === 1 ? [...sides][0] : undefined;
  };
  const column = (key: Expression, side: number): Expression => {
    if (!projectKeys || (key.kind === "attribute" && equatesNatively(key.type))) return key;
    const id = newId();
    computed[side].set(id, equatesNatively(key.type) ? key : callOf(NORMALIZE, [key]));
    return attributeReference(id, key.type);
  };
  const keyOf = (term: Expression): JoinKey | undefined => {
    if (term.kind !== "call" || (term.fn !== EQ && term.fn !== EQ_NULL_SAFE)) return undefined;
    const [first, second] = term.args.map(sideOf);
    if (first === undefined || second === undefined || first === second) return undefined;
    const [a, b] = [column(term.args[first], 0), column(term.args[second], 1)];
    return { condition: callOf(term.fn, [a, b]), left: a, right: b, nullSafe: term.fn === EQ_NULL_SAFE };
  };

  const keys: JoinKey[] = [];
  const residual: Expression[] = [];
  for (const term of condition === TRUE ? [] : termsOf(AND, condition)) {
    const key = keyOf(term);
    if (key) keys.push(key);
    else residual.push(term);
    if (!key) keys.push(...sharedTerms(term).flatMap((shared) => keyOf(shared) ?? []));
  }
  return { keys, residual, computed };
}
