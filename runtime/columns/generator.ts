import { captureSite } from "../errors/location.js";
import { generatorOf } from "../ir/expression.js";
import type { SparkType } from "../types/typing.js";
import { build, operandOf } from "./call.js";
import { column, type AsDeclared } from "./column.js";
import type { Expr } from "./kinds.js";

/** Gives several rows for each input row. It has no operators, because it can only be a whole item of a verb. */
export interface Generated<T extends SparkType, Name, R> extends Expr<T["~bare"], T["~null"], Name, R> {
  /** The same generator under a name. */
  as<As extends string>(name: As): Generated<T, NoInfer<As>, R>;
}

/**
 * The generator of an array column's elements. With `outer`, a null or empty array gives one null row. With `spread`,
 * `select` makes a column of each field of the elements, unless they have just one.
 */
export function generate(array: unknown, { outer = false, spread = false } = {}): AsDeclared {
  return column(build([array], () => generatorOf(operandOf(array), { outer, spread, site: captureSite() })));
}
