import { defineAggregate, type AggregateFunction } from "../../ir/definitions.js";
import { INT, LONG, withNullable } from "../../types/data-type.js";
import { comparatorOf } from "../../values/compare.js";
import type { Value } from "../../values/value.js";
import { sortsNatively } from "../core/comparison-functions.js";
import * as p from "../parameters.js";

export const COUNT = defineAggregate({
  name: "count",
  takes: [p.anything],
  optional: 1,
  returns: LONG,
  spark: ([value = "1"]) => `count(${value})`,
  sqlite: ([value = "*"], _, { aggregate }) => aggregate(`count(${value})`),
});

function extreme(name: "min" | "max"): AggregateFunction {
  const sign = name === "min" ? -1 : 1;
  return defineAggregate({
    name,
    takes: [p.ordered],
    returns: ({ args }) => withNullable(args[0].type, true),
    spark: name,
    accumulator({ type }) {
      const compare = comparatorOf(type);
      return () => {
        let best: Value = null;
        return {
          add(value: Value) {
            if (value !== null && (best === null || sign * compare(value, best) > 0)) best = value;
          },
          result: () => best,
        };
      };
    },
    sqlite: ([value], { type }, { aggregate }) => (sortsNatively(type) ? aggregate(`${name}(${value})`) : undefined),
  });
}

export const MIN = extreme("min");
export const MAX = extreme("max");

export const ROW_NUMBER = defineAggregate({
  name: "rowNumber",
  takes: [],
  returns: INT,
  ranking: true,
  windowOnly: true,
  spark: "row_number",
  sqlite: (_, __, { aggregate }) => aggregate("row_number()"),
});
