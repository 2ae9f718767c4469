// A custom aggregate that only adds to its state is a few of SQLite's own sums, with no JavaScript for each row.
import type { SqliteAggregateTools } from "../../ir/definitions.js";
import { has, rewrite, Trait, type Expression, type Variable } from "../../ir/expression.js";
import { isWhole, LONG, type DataType } from "../../types/data-type.js";
import { asDecimal } from "../../types/widening.js";
import { wholeOf } from "../../values/cast-numbers.js";
import { checkedDecimal, powerOfTen } from "../../values/decimal.js";
import type { Value } from "../../values/value.js";
import { CAST, type CastOptions } from "../core/cast-function.js";
import { MINUS, PLUS } from "../functions/numbers/arithmetic-functions.js";
import { binaryOverflow } from "../functions/numbers/operations.js";
import { isVariable, reads, type SplitUpdate } from "./custom-state.js";

/** Each row adds `term * factor` to a part of the state. */
interface Addition {
  readonly type: DataType;
  readonly term: Expression;
  readonly factor: bigint;
}

export interface Sums {
  readonly inputs: readonly (readonly [sql: string, type: DataType])[];
  /** The final state, from the values of `inputs`. */
  stateOf(totals: readonly (bigint | null)[]): Value;
}

function additionOf(formula: Expression, part: Variable, parts: readonly Variable[]): Addition | undefined {
  const { type } = part;
  if (!isWhole(type) && type.kind !== "decimal") return undefined;
  // A sum of decimals has one more digit, which a cast takes away again.
  const isCast = formula.kind === "call" && formula.fn === CAST && !(formula.options as CastOptions).lenient;
  const sum = isCast && type.kind === "decimal" ? formula.args[0] : formula;
  if (sum.kind !== "call" || (sum.fn !== PLUS && sum.fn !== MINUS) || sum.type.kind !== type.kind) return undefined;
  const [left, right] = sum.args;
  const term = isVariable(left, part) ? right : isVariable(right, part) && sum.fn === PLUS ? left : undefined;
  if (!term || has(term, Trait.volatile) || parts.some((each) => reads(term, each))) return undefined;
  const shift = asDecimal(type).scale - asDecimal(term.type).scale;
  if (shift < 0 || asDecimal(sum.type).scale !== asDecimal(type).scale) return undefined;
  return { type, term, factor: powerOfTen(shift) * (sum.fn === MINUS ? -1n : 1n) };
}

function fitted(total: bigint, type: DataType): Value {
  const value = type.kind === "decimal" ? checkedDecimal(total, type) : wholeOf(total, type);
  if (value === undefined) throw binaryOverflow("The state of customAgg", type);
  return value;
}

/**
 * The sums that an `update` amounts to, if it does. Only the final state is checked for overflow, as if Spark's
 * partitions had fallen well. A window has no such freedom, so it is left to the accumulator.
 */
export function asSums(
  value: Expression,
  update: SplitUpdate,
  zero: Value,
  tools: SqliteAggregateTools,
): Sums | undefined {
  const { aggregate, optimistic, windowed } = tools;
  if (!optimistic || windowed || has(value, Trait.volatile)) return undefined;
  const found = update.formulas.map((formula, index) => additionOf(formula, update.parts[index], update.parts));
  if (!found.every((addition) => addition !== undefined)) return undefined;

  const sql = [aggregate("count(*)")];
  const parts = found.map(({ type, term: formula, factor }, index) => {
    const term = rewrite(formula, (node) => (isVariable(node, update.value) ? value : undefined));
    const each = term.kind === "literal" && term.value !== null ? BigInt(term.value as number | bigint) : undefined;
    const operand = each === undefined ? optimistic.unchecked(term) : "";
    const sumAt = operand ? sql.push(optimistic.whole(aggregate(`sum(${operand})`))) - 1 : 0;
    const countAt = term.type.nullable ? sql.push(aggregate(`count(${operand})`)) - 1 : 0;
    const scale = factor * (each ?? 1n);
    const start = update.split(zero)[index] as number | bigint | null;
    return (totals: readonly (bigint | null)[]): Value =>
      start === null || totals[countAt] !== totals[0] ? null : fitted(BigInt(start) + totals[sumAt]! * scale, type);
  });
  return {
    inputs: sql.map((each) => [each, LONG]),
    stateOf: (totals) => (totals[0] === 0n ? zero : update.join(parts.map((part) => part(totals)))),
  };
}
