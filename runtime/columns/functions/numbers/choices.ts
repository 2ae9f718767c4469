// Functions that choose among values of any ordered type.
import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { isFloating, isWhole, sameStorage, withNullable } from "../../../types/data-type.js";
import { converterOf } from "../../../values/cast.js";
import { comparatorOf } from "../../../values/compare.js";
import type { Value } from "../../../values/value.js";
import { call, method } from "../../call.js";
import { defineMethods } from "../../column.js";
import { equatesNatively, sortsNatively, withOwnDigits } from "../../core/comparison-functions.js";
import type { AllNull } from "../../core/choices.js";
import type { Column, Expr, Operand, Ordered, ReadsOf } from "../../kinds.js";
import * as p from "../../parameters.js";
import type { Common } from "../../widening.js";

declare module "../../kinds.js" {
  interface OrderedExpr<T, N, Name, R> {
    /**
     * Null where this equals the other, else this.
     *
     * @example
     * orders.price.div(orders.quantity.nullIf(0))
     * @spark nullif
     */
    nullIf<V extends Operand<T>>(other: V): Result<T, null, R, V>;
  }
}

const operand = p.peer(p.ordered);

const NULL_IF = defineFunction({
  name: "nullIf",
  skipsAfterNull: 0,
  takes: [operand, operand],
  prepare: ({ args }) => [args[0], p.unified("nullIf", withOwnDigits(args))[1]],
  returns: ({ args }) => withNullable(args[0].type, true),
  handlesNulls: true,
  infallible: true,
  spark: "nullif",
  lazy([subject, other], { args }) {
    const widen = converterOf(args[0].type, p.commonTypeOf("nullIf", [args[0].type, args[1].type]))!;
    const compare = comparatorOf(args[1].type);
    return (slots) => {
      const value = subject(slots);
      return value === null || compare(widen(value), other(slots)) === 0 ? null : value;
    };
  },
  sqlite([value, other], { args: [{ type: a }, { type: b }] }) {
    const alike = (sameStorage(a, b) && equatesNatively(a)) || (isWhole(a) && isWhole(b));
    return alike ? `nullif(${value}, ${other})` : undefined;
  },
});

defineMethods("ordered", { nullIf: method(NULL_IF) });

/** Well within the 1,000 arguments that SQLite takes. */
const MOST_NATIVE_OPERANDS = 100;

function extreme(name: "least" | "greatest"): ScalarFunction {
  const [sign, operator, native] = name === "least" ? [-1, "<", "min"] : [1, ">", "max"];
  return defineFunction({
    name,
    takes: [operand, operand],
    rest: operand,
    prepare: ({ args }) => p.unified(name, args),
    returns({ args }) {
      const types = args.map((arg) => arg.type);
      return withNullable(
        p.commonTypeOf(name, types),
        types.every((type) => type.nullable),
      );
    },
    handlesNulls: true,
    infallible: true,
    spark: name,
    lazy(operands, { type }) {
      const compare = comparatorOf(type);
      return (slots) => {
        let best: Value = null;
        for (const operand of operands) {
          const value = operand(slots);
          if (value !== null && (best === null || sign * compare(value, best) > 0)) best = value;
        }
        return best;
      };
    },
    sqlite(sql, { args, type }) {
      if (!sortsNatively(type) || sql.length > MOST_NATIVE_OPERANDS) return undefined;
      // SQLite's own gives null for any null, and may take the later of two zeros.
      if (!p.anyNullable(args) && !isFloating(type)) return `${native}(${sql.join(", ")})`;
      const [a, b] = sql;
      return sql.length === 2 ? `CASE WHEN ${a} IS NULL OR ${b} ${operator} ${a} THEN ${b} ELSE ${a} END` : undefined;
    },
  });
}

const LEAST = extreme("least");
const GREATEST = extreme("greatest");

/** One or more operands to set against a column. */
export type Rivals<C extends Expr> = readonly [Operand<C["~type"]>, ...Operand<C["~type"]>[]];

/**
 * The least operand, in the type that all widen to. Nulls are skipped.
 *
 * @example
 * least(users.score, 100)
 * @spark least
 */
export function least<C extends Expr<Ordered>, V extends Rivals<C>>(
  first: C,
  ...rest: V
): Column<Common<C["~type"], V>, AllNull<V, C["~null"]>, never, ReadsOf<C | V[number]>> {
  return call(LEAST, [first, ...rest]);
}

/**
 * The greatest operand, in the type that all widen to. Nulls are skipped, and NaN is the greatest number.
 * @spark greatest
 */
export function greatest<C extends Expr<Ordered>, V extends Rivals<C>>(
  first: C,
  ...rest: V
): Column<Common<C["~type"], V>, AllNull<V, C["~null"]>, never, ReadsOf<C | V[number]>> {
  return call(GREATEST, [first, ...rest]);
}
