// Functions that compute in doubles. They follow Spark's formulas, also where JavaScript has a more exact one.
import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { DOUBLE, withNullable } from "../../../types/data-type.js";
import type { DoubleType } from "../../../types/spark-types.js";
import { method } from "../../call.js";
import { defineMethods, type Method } from "../../column.js";
import * as p from "../../parameters.js";

declare module "../../kinds.js" {
  interface NumberExpr<T, N, Name, R> {
    /**
     * -1, 0 or 1, by the sign.
     * @spark signum
     */
    signum(): Result<DoubleType, N, R>;
    /**
     * The nearest whole number, as a double. Halves go to the even one.
     * @spark rint
     */
    rint(): Result<DoubleType, N, R>;
    /**
     * The square root; NaN below zero.
     * @spark sqrt
     */
    sqrt(): Result<DoubleType, N, R>;
    /**
     * The cube root.
     * @spark cbrt
     */
    cbrt(): Result<DoubleType, N, R>;
    /**
     * e to the power of this number.
     * @spark exp
     */
    exp(): Result<DoubleType, N, R>;
    /**
     * `exp` less 1, with all its digits near zero.
     * @spark expm1
     */
    expm1(): Result<DoubleType, N, R>;
    /**
     * The natural logarithm; null at zero and below.
     * @spark ln
     */
    log(): Result<DoubleType, null, R>;
    /**
     * The logarithm to base 10; null at zero and below.
     * @spark log10
     */
    log10(): Result<DoubleType, null, R>;
    /**
     * The logarithm to base 2; null at zero and below.
     * @spark log2
     */
    log2(): Result<DoubleType, null, R>;
    /**
     * The natural logarithm of 1 more than this number; null at -1 and below.
     * @spark log1p
     */
    log1p(): Result<DoubleType, null, R>;
    /**
     * This number to a power.
     * @spark pow
     */
    pow<V extends NumberArg>(exponent: V): Result<DoubleType, N, R, V>;
    /**
     * The square root of the sum of the two squares.
     * @spark hypot
     */
    hypot<V extends NumberArg>(other: V): Result<DoubleType, N, R, V>;
    /**
     * The sine of an angle in radians.
     * @spark sin
     */
    sin(): Result<DoubleType, N, R>;
    /**
     * The cosine of an angle in radians.
     * @spark cos
     */
    cos(): Result<DoubleType, N, R>;
    /**
     * The tangent of an angle in radians.
     * @spark tan
     */
    tan(): Result<DoubleType, N, R>;
    /**
     * The inverse sine, in radians; NaN outside -1 to 1.
     * @spark asin
     */
    asin(): Result<DoubleType, N, R>;
    /**
     * The inverse cosine, in radians; NaN outside -1 to 1.
     * @spark acos
     */
    acos(): Result<DoubleType, N, R>;
    /**
     * The inverse tangent, in radians.
     * @spark atan
     */
    atan(): Result<DoubleType, N, R>;
    /**
     * The angle of the point whose y coordinate is this number, in radians.
     * @spark atan2
     */
    atan2<V extends NumberArg>(x: V): Result<DoubleType, N, R, V>;
    /**
     * The hyperbolic sine.
     * @spark sinh
     */
    sinh(): Result<DoubleType, N, R>;
    /**
     * The hyperbolic cosine.
     * @spark cosh
     */
    cosh(): Result<DoubleType, N, R>;
    /**
     * The hyperbolic tangent.
     * @spark tanh
     */
    tanh(): Result<DoubleType, N, R>;
    /**
     * The inverse hyperbolic sine.
     * @spark asinh
     */
    asinh(): Result<DoubleType, N, R>;
    /**
     * The inverse hyperbolic cosine; NaN below 1.
     * @spark acosh
     */
    acosh(): Result<DoubleType, N, R>;
    /**
     * The inverse hyperbolic tangent; NaN outside -1 to 1.
     * @spark atanh
     */
    atanh(): Result<DoubleType, N, R>;
    /**
     * An angle in radians, as degrees.
     * @spark degrees
     */
    degrees(): Result<DoubleType, N, R>;
    /**
     * An angle in degrees, as radians.
     * @spark radians
     */
    radians(): Result<DoubleType, N, R>;
  }
}

function onDoubles(
  name: string,
  evaluate: (x: number, y: number) => number | null,
  more?: Partial<ScalarFunction>,
): Method {
  const takes = evaluate.length === 2 ? [p.double, p.double] : [p.double];
  return method(defineFunction({ name, takes, returns: DOUBLE, infallible: true, spark: name, evaluate, ...more }));
}

function logarithm(name: string, evaluate: (x: number) => number, limit = 0): Method {
  const more = { returns: withNullable(DOUBLE, true), spark: name === "log" ? "ln" : name };
  return onDoubles(name, (x) => (x <= limit ? null : evaluate(x)), more);
}

/** From here on, a square overflows. */
const HUGE = Math.sqrt(Number.MAX_VALUE);

function roundToEven(x: number): number {
  const up = Math.round(x);
  return up - x === 0.5 && up % 2 !== 0 ? up - 1 : up;
}

defineMethods("number", {
  signum: onDoubles("signum", Math.sign),
  rint: onDoubles("rint", roundToEven),
  sqrt: onDoubles("sqrt", Math.sqrt, {
    sqlite: ([x]) => `CASE WHEN ${x} IS NOT NULL THEN coalesce(sqrt(${x}), 'NaN') END`,
  }),
  cbrt: onDoubles("cbrt", Math.cbrt),
  exp: onDoubles("exp", Math.exp),
  expm1: onDoubles("expm1", Math.expm1),
  log: logarithm("log", Math.log),
  log10: logarithm("log10", Math.log10),
  log2: logarithm("log2", (x) => Math.log(x) / Math.LN2),
  log1p: logarithm("log1p", Math.log1p, -1),
  pow: onDoubles("pow", Math.pow),
  hypot: onDoubles("hypot", Math.hypot),
  sin: onDoubles("sin", Math.sin),
  cos: onDoubles("cos", Math.cos),
  tan: onDoubles("tan", Math.tan),
  asin: onDoubles("asin", Math.asin),
  acos: onDoubles("acos", Math.acos),
  atan: onDoubles("atan", Math.atan),
  // Adding zero drops the sign of a zero.
  atan2: onDoubles("atan2", (y, x) => Math.atan2(y + 0, x + 0)),
  sinh: onDoubles("sinh", Math.sinh),
  cosh: onDoubles("cosh", Math.cosh),
  tanh: onDoubles("tanh", Math.tanh),
  asinh: onDoubles("asinh", (x) =>
    Math.abs(x) >= HUGE ? Math.sign(x) * (Math.LN2 + Math.log(Math.abs(x))) : Math.log(x + Math.sqrt(x * x + 1)),
  ),
  acosh: onDoubles("acosh", (x) =>
    x < 1 ? NaN : x >= HUGE ? Math.LN2 + Math.log(x) : Math.log(x + Math.sqrt(x * x - 1)),
  ),
  atanh: onDoubles("atanh", (x) => 0.5 * (Math.log1p(x) - Math.log1p(-x))),
  degrees: onDoubles("degrees", (x) => x * (180 / Math.PI)),
  radians: onDoubles("radians", (x) => x * (Math.PI / 180)),
});
