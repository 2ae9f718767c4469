import type { ScalarFunction } from "../../ir/definitions.js";
import { callOf } from "../../ir/expression.js";
import { argumentsOf, build, call, method } from "../call.js";
import { column, defineMethods, type Method } from "../column.js";
import type { BooleanArg, Test } from "../kinds.js";
import { AND, NOT, OR } from "./logic-functions.js";

declare module "../kinds.js" {
  interface BooleanExpr<T, N, Name, R> {
    /**
     * True if both are; null counts as unknown. `other` is not evaluated when this is false.
     * @spark AND
     */
    and<V extends BooleanArg>(other: V): Test<N, R, V>;
    /**
     * True if either is; null counts as unknown. `other` is not evaluated when this is true.
     * @spark OR
     */
    or<V extends BooleanArg>(other: V): Test<N, R, V>;
    /**
     * The opposite; null stays null.
     * @spark NOT
     */
    not(): Test<N, R>;
  }
}

/** Analysis flattens a chain, so a link adds no depth, and a fold of thousands stays linear. */
function link(fn: ScalarFunction): Method {
  return (self, other: unknown) => {
    const made = build([self, other], () => {
      const pair = callOf(fn, argumentsOf(fn, [self, other], undefined));
      const depths = pair.args.map((arg) => (arg.kind === "call" && arg.fn === fn ? arg.depth : arg.depth + 1));
      return { ...pair, depth: Math.max(...depths) };
    });
    return column(made);
  };
}

defineMethods("boolean", { and: link(AND), or: link(OR), not: method(NOT) });

/**
 * The opposite of a condition; null stays null.
 * @spark NOT
 */
export function not<V extends BooleanArg>(condition: V): Test<never, never, V> {
  return call(NOT, [condition]);
}
