import { defineFunction } from "../../../ir/definitions.js";
import { BOOLEAN, isFloating, withNullable } from "../../../types/data-type.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import type { Wider } from "../../widening.js";

declare module "../../kinds.js" {
  interface NumberExpr<T, N, Name, R> {
    /**
     * Whether the number is NaN; false for null.
     * @spark isnan
     */
    isNaN(): Test<never, R>;
    /**
     * This float or double, or the other number where this one is NaN.
     * @spark nanvl
     */
    naNvl<V extends Operand<T>>(this: Expr<OfKind<"float" | "double">>, other: V): Result<Wider<T, V>, N, R, V>;
  }
}

const IS_NAN = defineFunction({
  name: "isNaN",
  takes: [p.double],
  returns: BOOLEAN,
  handlesNulls: true,
  infallible: true,
  spark: "isnan",
  evaluate: Number.isNaN,
  sqlite: ([value]) => `(${value} IS 'NaN')`,
});

const NAN_VALUE = defineFunction({
  name: "naNvl",
  takes: [p.parameter("a float or a double", isFloating), p.peer(p.number)],
  prepare: ({ args }) => p.unified("naNvl", args),
  returns: ({ args }) => withNullable(args[0].type, false),
  infallible: true,
  spark: "nanvl",
  lazy:
    ([subject, other]) =>
    (slots) => {
      const value = subject(slots);
      return Number.isNaN(value) ? other(slots) : value;
    },
  sqlite: ([value, other]) => `CASE WHEN ${value} IS 'NaN' THEN ${other} ELSE ${value} END`,
});

defineMethods("number", { isNaN: method(IS_NAN), naNvl: method(NAN_VALUE) });
