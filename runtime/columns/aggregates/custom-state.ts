// The `update` of a custom aggregate, taken apart so that a row needs no struct to be built and read.
import type { Accumulator } from "../../ir/definitions.js";
import { compileProgram } from "../../ir/evaluate.js";
import { rewrite, variable, type Expression, type Lambda, type Variable } from "../../ir/expression.js";
import { childTypes } from "../../types/data-type.js";
import type { Row, Value } from "../../values/value.js";
import { FIELD, STRUCT } from "../core/nested-functions.js";

/** The state as a list of parts: the fields of a struct, or else the whole of it. */
export interface SplitUpdate {
  readonly parts: readonly Variable[];
  readonly value: Variable;
  /** The next value of each part, from the parts and the row's value. */
  readonly formulas: readonly Expression[];
  split(state: Value): Row;
  join(parts: Row): Value;
}

export function isVariable(expression: Expression, { id }: Variable): boolean {
  return expression.kind === "variable" && expression.id === id;
}

export function reads(expression: Expression, wanted: Variable): boolean {
  return isVariable(expression, wanted) || expression.args.some((arg) => reads(arg, wanted));
}

export function splitUpdate({ variables: [state, value], args: [body] }: Lambda): SplitUpdate {
  if (body.kind === "call" && body.fn === STRUCT && !state.type.nullable) {
    const parts = childTypes(state.type).map(variable);
    const partOf = (node: Expression): Variable | undefined =>
      node.kind === "call" && node.fn === FIELD && isVariable(node.args[0], state)
        ? parts[node.options as number]
        : undefined;
    const formulas = body.args.map((field) => rewrite(field, partOf));
    if (!formulas.some((formula) => reads(formula, state)))
      return { parts, value, formulas, split: (row) => row as Row, join: (fields) => [...fields] };
  }
  return { parts: [state], value, formulas: [body], split: (whole) => [whole], join: ([whole]) => whole };
}

/** Runs `update` on each row, and `finish` on the state. */
export function folding(update: SplitUpdate, zero: Value, finish: (state: Value) => Value): () => Accumulator {
  const { length } = update.parts;
  // Listing the variables first gives them the first slots.
  const formulas = compileProgram([...update.parts, update.value, ...update.formulas]).evaluators.slice(length + 1);
  return () => {
    const slots = [...update.split(zero), null];
    const next = slots.slice(0, length);
    return {
      add(value: Value) {
        slots[length] = value;
        for (let index = 0; index < length; index++) next[index] = formulas[index](slots);
        for (let index = 0; index < length; index++) slots[index] = next[index];
      },
      result: () => finish(update.join(next)),
    };
  };
}
