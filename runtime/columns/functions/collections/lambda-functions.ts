import { defineFunction, type LambdaValue, type Parameter } from "../../../ir/definitions.js";
import { arrayOf, INT } from "../../../types/data-type.js";
import type { Row } from "../../../values/value.js";
import * as p from "../../parameters.js";

/** A lambda of the first operand's elements. */
export function ofElements(body?: Parameter): Parameter {
  return p.lambdaOf(([items]) => [p.elementOf(items)], body);
}

/** A lambda of the first operand's elements and their indexes. */
export function ofIndexedElements(body?: Parameter): Parameter {
  return p.lambdaOf(([items]) => [p.elementOf(items), INT], body);
}

const transform = (name: string, step: Parameter) =>
  defineFunction({
    name,
    takes: [p.array, step],
    returns: ({ args }) => arrayOf(args[1].type),
    infallible: true,
    ignoresCollation: true,
    spark: "transform",
    evaluate: (items: Row, change: LambdaValue) => items.map((item, index) => change(item, index)),
  });

export const TRANSFORM = transform("transform", ofElements());
export const TRANSFORM_WITH_INDEX = transform("transformWithIndex", ofIndexedElements());
