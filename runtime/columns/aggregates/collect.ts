import { defineAggregate, type Accumulator, type Application } from "../../ir/definitions.js";
import { arrayOf, withNullable, type DataType } from "../../types/data-type.js";
import type { ArrayType } from "../../types/spark-types.js";
import { hasSignedZero, identityOf } from "../../values/compare.js";
import type { Value } from "../../values/value.js";
import { aggregate, type Aggregate } from "../aggregate.js";
import type { Expr, Ordered } from "../kinds.js";
import * as p from "../parameters.js";

function listType({ args }: Application): DataType {
  return arrayOf(withNullable(args[0].type, false));
}

function collecting(keeps: (value: Value) => boolean): Accumulator {
  const items: Value[] = [];
  return {
    add(value: Value) {
      if (value !== null && keeps(value)) items.push(value);
    },
    result: () => [...items],
  };
}

const COLLECT_LIST = defineAggregate({
  name: "collectList",
  takes: [p.anything],
  returns: listType,
  orderSensitive: true,
  spark: "collect_list",
  accumulator: () => () => collecting(() => true),
});

/** Spark compares nested values by their bytes here, which tells -0 from 0. */
function withZerosApart(value: Value): Value {
  return Array.isArray(value) ? value.map(withZerosApart) : Object.is(value, -0) ? "-0" : value;
}

const COLLECT_SET = defineAggregate({
  name: "collectSet",
  takes: [p.ordered],
  returns: listType,
  orderSensitive: true,
  spark: "collect_set",
  accumulator({ args }) {
    const signed = hasSignedZero(args[0].type);
    return () => {
      const seen = new Set<unknown>();
      return collecting((value) => {
        const identity = identityOf(signed && Array.isArray(value) ? withZerosApart(value) : value);
        return Number.isNaN(value) || seen.size < seen.add(identity).size;
      });
    };
  },
});

/**
 * The values that are not null, as an array; empty over none. Only a window's `orderBy` fixes their order.
 * @spark collect_list
 */
export function collectList<C extends Expr>(column: C): Aggregate<ArrayType<C["~type"]>, never, C["~reads"]> {
  return aggregate(COLLECT_LIST, [column]);
}

/**
 * The different values that are not null, in any order. As in Spark 4.1, every NaN counts as different.
 * @spark collect_set
 */
export function collectSet<C extends Expr<Ordered>>(column: C): Aggregate<ArrayType<C["~type"]>, never, C["~reads"]> {
  return aggregate(COLLECT_SET, [column]);
}
