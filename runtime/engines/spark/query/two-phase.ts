// customAgg as Spark runs an aggregate of its own: `update` within each partition, then `merge` across them.
import { CUSTOM_AGG } from "../../../columns/aggregates/custom-functions.js";
import { EQ_NULL_SAFE } from "../../../columns/core/comparison-functions.js";
import { allOf } from "../../../columns/core/logic-functions.js";
import { PARTITION_ID } from "../../../columns/functions/numbers/random-functions.js";
import type { AggregateFunction } from "../../../ir/definitions.js";
import { aggregateOf, aggregateParts, callOf, type AggregateCall } from "../../../ir/expression.js";
import { inputPlans, inputsFirst, newAttribute, referTo, type Aggregate, type Plan } from "../../../ir/plan.js";
import { deeplyNullable, INT, type DataType } from "../../../types/data-type.js";
import { ddlOf } from "../../../types/print.js";

/** Without its last function, customAgg gives the state. */
const UPDATED: AggregateFunction<DataType> = {
  name: "customAgg",
  takes: [],
  orderSensitive: true,
  returns: ({ options }) => options,
  spark: "aggregate",
  sparkWithClauses: ([value, zero, update], { type }, clauses) =>
    `aggregate((collect_list(named_struct('v', ${value})) ${clauses}).v, CAST(${zero} AS ${ddlOf(type)}), ${update})`,
};

/** States are merged in the order of their partitions, which is that of the rows. */
const MERGED: AggregateFunction<DataType> = {
  name: "customAgg",
  takes: [],
  returns: ({ options }) => options,
  spark([partition, state, zero, merge, evaluate], { args }) {
    const states = `array_sort(collect_list(named_struct('p', ${partition}, 's', ${state})), (a, b) -> a.p - b.p).s`;
    return `aggregate(${states}, CAST(${zero} AS ${ddlOf(args[1].type)}), ${merge}, ${evaluate})`;
  },
};

const isCustom = ([, call]: readonly [number, AggregateCall]): boolean => call.fn === CUSTOM_AGG;

function split(plan: Aggregate): Plan {
  const attribute = (id: number) => plan.output.find((each) => each.id === id)!;
  const [keys, customs] = [[...plan.keys], [...plan.aggregates].filter(isCustom)];
  const others = [...plan.aggregates].filter((entry) => !isCustom(entry));
  const newKeys = () => keys.map(([id]) => newAttribute("key", attribute(id).type));
  const [innerKeys, outerKeys] = [newKeys(), others.length > 0 ? newKeys() : keys.map(([id]) => attribute(id))];
  const partition = newAttribute("partition", INT);
  const steps = customs.map(([id, call]) => {
    const { args, filter } = aggregateParts(call);
    const [value, zero, update, merge, evaluate] = args;
    const state = newAttribute("state", deeplyNullable(zero.type));
    const states = [referTo(partition), referTo(state)];
    return {
      state,
      updated: [state.id, aggregateOf({ fn: UPDATED, options: state.type, args: [value, zero, update], filter })],
      merged: [id, aggregateOf({ fn: MERGED, options: call.type, args: [...states, zero, merge, evaluate] })],
    } as const;
  });
  const updated: Aggregate = {
    kind: "aggregate",
    input: plan.input,
    output: [...innerKeys, partition, ...steps.map(({ state }) => state)],
    keys: new Map(keys.map(([, key], at) => [innerKeys[at].id, key])).set(partition.id, callOf(PARTITION_ID, [])),
    aggregates: new Map(steps.map((step) => step.updated)),
  };
  const merged: Aggregate = {
    kind: "aggregate",
    input: updated,
    output: [...outerKeys, ...customs.map(([id]) => attribute(id))],
    keys: new Map(innerKeys.map((key, at) => [outerKeys[at].id, referTo(key)])),
    aggregates: new Map(steps.map((step) => step.merged)),
  };
  if (others.length === 0) return merged;
  // Spark's own aggregates have no state that SQL can see, so they are computed beside it.
  const rest = { ...plan, aggregates: new Map(others), output: [...keys, ...others].map(([id]) => attribute(id)) };
  const same = keys.map(([id], at) => callOf(EQ_NULL_SAFE, [referTo(attribute(id)), referTo(outerKeys[at])]));
  return { kind: "join", how: "inner", left: rest, right: merged, condition: allOf(same), output: plan.output };
}

/** The same plan, with each customAgg of a group in two phases. */
export function inTwoPhases(root: Plan): Plan {
  const changed = new Map<Plan, Plan>();
  for (const plan of inputsFirst(root, inputPlans)) {
    let next = plan;
    const inputs = inputPlans(plan);
    if (inputs.some((input) => changed.has(input))) {
      const [first, second] = inputs.map((input) => changed.get(input) ?? input);
      next = { ...plan, ...(second ? { left: first, right: second } : { input: first }) };
    }
    if (next.kind === "aggregate" && [...next.aggregates].some(isCustom)) next = split(next);
    if (next !== plan) changed.set(plan, next);
  }
  return changed.get(root) ?? root;
}
