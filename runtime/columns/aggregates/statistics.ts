import { defineAggregate, type AggregateFunction } from "../../ir/definitions.js";
import { DOUBLE, withNullable } from "../../types/data-type.js";
import type { DoubleType } from "../../types/spark-types.js";
import { aggregate, type Aggregate } from "../aggregate.js";
import type { Expr, Numeric } from "../kinds.js";
import * as p from "../parameters.js";
import { dividedBySpread, JointMoments, Moments, type JointSpread, type Spread } from "./moments.js";

const returns = withNullable(DOUBLE, true);

/** It is null over fewer than `fewest` values. */
function ofOne(
  name: string,
  spark: string,
  fewest: number,
  result: (spread: Spread) => number | null,
): AggregateFunction {
  return defineAggregate({
    name,
    takes: [p.double],
    returns,
    spark,
    accumulator: (_, windowed) => () => {
      const moments = new Moments();
      return {
        add(value: number | null) {
          if (value !== null) moments.add(value);
        },
        result: () => (moments.count < fewest ? null : result(windowed ? moments : moments.merged())),
      };
    },
  });
}

function ofTwo(
  name: string,
  spark: string,
  fewest: number,
  result: (spread: JointSpread) => number,
): AggregateFunction {
  return defineAggregate({
    name,
    takes: [p.double, p.double],
    returns,
    spark,
    accumulator: (_, windowed) => () => {
      const moments = new JointMoments();
      return {
        add(x: number | null, y: number | null) {
          if (x !== null && y !== null) moments.add(x, y);
        },
        result: () => (moments.count < fewest ? null : result(windowed ? moments : moments.merged())),
      };
    },
  });
}

const VAR_SAMP = ofOne("varSamp", "var_samp", 2, ({ count, second }) => second / (count - 1));
const VAR_POP = ofOne("varPop", "var_pop", 1, ({ count, second }) => second / count);
const STD_DEV_SAMP = ofOne("stdDevSamp", "stddev_samp", 2, ({ count, second }) => Math.sqrt(second / (count - 1)));
const STD_DEV_POP = ofOne("stdDevPop", "stddev_pop", 1, ({ count, second }) => Math.sqrt(second / count));
const SKEWNESS = ofOne("skewness", "skewness", 1, ({ count, second, third }) =>
  second === 0 ? null : dividedBySpread(Math.sqrt(count) * third, Math.sqrt(second * second * second)),
);
const KURTOSIS = ofOne("kurtosis", "kurtosis", 1, ({ count, second, fourth }) =>
  second === 0 ? null : dividedBySpread(count * fourth, second * second) - 3,
);
const CORRELATION = ofTwo("correlation", "corr", 2, ({ xx, yy, xy }) => dividedBySpread(xy, Math.sqrt(xx * yy)));
const COVAR_POP = ofTwo("covarPop", "covar_pop", 1, ({ count, xy }) => xy / count);
const COVAR_SAMP = ofTwo("covarSamp", "covar_samp", 2, ({ count, xy }) => xy / (count - 1));

/** A statistic of some numeric columns. */
export type Statistic<C extends Expr> = Aggregate<DoubleType, null, C["~reads"]>;

/**
 * The variance of a sample; null for fewer than two values.
 * @spark var_samp
 */
export function varSamp<C extends Expr<Numeric>>(column: C): Statistic<C> {
  return aggregate(VAR_SAMP, [column]);
}

/**
 * The same as `varSamp`.
 * @spark variance
 */
export function variance<C extends Expr<Numeric>>(column: C): Statistic<C> {
  return aggregate(VAR_SAMP, [column]);
}

/**
 * The variance of a whole population.
 * @spark var_pop
 */
export function varPop<C extends Expr<Numeric>>(column: C): Statistic<C> {
  return aggregate(VAR_POP, [column]);
}

/**
 * The standard deviation of a sample; null for fewer than two values.
 * @spark stddev_samp
 */
export function stdDevSamp<C extends Expr<Numeric>>(column: C): Statistic<C> {
  return aggregate(STD_DEV_SAMP, [column]);
}

/**
 * The same as `stdDevSamp`.
 * @spark stddev
 */
export function stdDev<C extends Expr<Numeric>>(column: C): Statistic<C> {
  return aggregate(STD_DEV_SAMP, [column]);
}

/**
 * The standard deviation of a whole population.
 * @spark stddev_pop
 */
export function stdDevPop<C extends Expr<Numeric>>(column: C): Statistic<C> {
  return aggregate(STD_DEV_POP, [column]);
}

/**
 * The skewness of a population; null when all values are equal.
 * @spark skewness
 */
export function skewness<C extends Expr<Numeric>>(column: C): Statistic<C> {
  return aggregate(SKEWNESS, [column]);
}

/**
 * The excess kurtosis of a population, 0 for a normal distribution; null when all values are equal.
 * @spark kurtosis
 */
export function kurtosis<C extends Expr<Numeric>>(column: C): Statistic<C> {
  return aggregate(KURTOSIS, [column]);
}

/**
 * Pearson's correlation, over the rows where neither is null. It is an error if one of them does not vary.
 * @spark corr
 */
export function correlation<X extends Expr<Numeric>, Y extends Expr<Numeric>>(x: X, y: Y): Statistic<X | Y> {
  return aggregate(CORRELATION, [x, y]);
}

/**
 * The covariance of a whole population, over the rows where neither is null.
 * @spark covar_pop
 */
export function covarPop<X extends Expr<Numeric>, Y extends Expr<Numeric>>(x: X, y: Y): Statistic<X | Y> {
  return aggregate(COVAR_POP, [x, y]);
}

/**
 * The covariance of a sample, over the rows where neither is null; null for fewer than two.
 * @spark covar_samp
 */
export function covarSamp<X extends Expr<Numeric>, Y extends Expr<Numeric>>(x: X, y: Y): Statistic<X | Y> {
  return aggregate(COVAR_SAMP, [x, y]);
}
