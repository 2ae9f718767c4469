import { sparkError } from "../../errors/errors.js";
import { defineAggregate, type Application, type LambdaValue } from "../../ir/definitions.js";
import { evaluateConstant } from "../../ir/evaluate.js";
import { isConstant, type Lambda } from "../../ir/expression.js";
import { childTypes, deeplyNullable, withNullable, type DataType } from "../../types/data-type.js";
import { ddlOf } from "../../types/print.js";
import { givingState } from "../core/state.js";
import * as p from "../parameters.js";
import { asSums } from "./additive.js";
import { folding, splitUpdate } from "./custom-state.js";

/** Whether `actual` admits null somewhere that `declared` does not. */
function addsNulls(actual: DataType, declared: DataType): boolean {
  const inner = childTypes(declared);
  return (actual.nullable && !declared.nullable) || childTypes(actual).some((child, at) => addsNulls(child, inner[at]));
}

function stepsOf({ args: [, zero, update, , evaluate] }: Application) {
  const finish = evaluateConstant(evaluate) as unknown as LambdaValue;
  return { zero: evaluateConstant(zero), update: splitUpdate(update as Lambda), finish };
}

/** Takes the value, zero, and the lambdas update, merge and evaluate. */
export const CUSTOM_AGG = defineAggregate({
  name: "customAgg",
  takes: [
    p.anything,
    p.anything,
    p.lambdaOf(([value, zero]) => [zero.type, value.type]),
    p.lambdaOf(([, zero]) => [zero.type, zero.type]),
    p.lambdaOf(([, zero]) => [zero.type]),
  ],
  prepare({ args: [value, zero, update, merge, evaluate] }) {
    if (!isConstant(zero))
      throw sparkError("DATATYPE_MISMATCH.NON_FOLDABLE_INPUT", "The zero of customAgg must not read a column.");
    const steps = Object.entries({ update, merge }).map(([name, step]) =>
      givingState(`${name} of customAgg`, step as Lambda, zero.type),
    );
    return [value, zero, ...steps, evaluate];
  },
  returns({ args: [value, zero, update, merge, evaluate] }) {
    if (addsNulls(update.type, zero.type) || addsNulls(merge.type, zero.type)) return deeplyNullable(evaluate.type);
    // An outer join can bring nulls that `update` was not written for.
    const blanked = addsNulls(value.type, (update as Lambda).variables[1].type);
    return withNullable(evaluate.type, evaluate.type.nullable || blanked);
  },
  orderSensitive: true,
  spark: (sql, { args }) => singlePhase(sql, args[1].type, ""),
  sparkWithClauses: (sql, { args }, clauses) => singlePhase(sql, args[1].type, clauses),
  perRow: 1,
  accumulator(application) {
    const { zero, update, finish } = stepsOf(application);
    return folding(update, zero, finish);
  },
  sqlite(_, application, tools) {
    const { zero, update, finish } = stepsOf(application);
    const sums = asSums(application.args[0], update, zero, tools);
    return sums && tools.finish(sums.inputs, (...totals: (bigint | null)[]) => finish(sums.stateOf(totals)));
  },
});

/** A struct carries nulls through `collect_list`, and the cast lets every part of the state be null. */
function singlePhase([value, zero, update, , evaluate]: readonly string[], state: DataType, clauses: string): string {
  const values = `(collect_list(named_struct('v', ${value})) ${clauses}).v`;
  return `aggregate(${values}, CAST(${zero} AS ${ddlOf(state)}), ${update}, ${evaluate})`;
}
