// Edges of aggregate and window functions. Every expected value is Spark's.
import test from "ava";
import * as d from "doric-gen";
import { session } from "../support/session.js";

/** A frame of the values, `x`, with their positions, `at`. */
function frameOf(type, values) {
  const rows = values.map((x, at) => ({ at, x }));
  return session.createDataFrame({ at: d.IntegerType, x: d.nullable(d.parseType(type)) }, rows);
}

const gives = test.macro(async (t, type, values, build, expected) => {
  t.deepEqual(await frameOf(type, values).collectCols((c) => build(c.x)), [expected]);
});

const givesOver = test.macro(async (t, type, values, build, rows, expected) => {
  const frame = frameOf(type, values).withColumn("out", (c) => build(c.x).over({ orderBy: [c.at], rows }));
  t.deepEqual(await frame.orderBy("at").collectCols("out"), expected);
});

const fails = test.macro(async (t, type, values, build, errorClass) => {
  const error = await t.throwsAsync(async () => frameOf(type, values).collectCols((c) => build(c.x)));
  t.is(error.errorClass.split(".")[0], errorClass);
});

const LONG_MAX = 2n ** 63n - 1n;
const NINES = "9".repeat(38);

test("a sum of decimals passes 64 bits", gives, "decimal(19,0)", [String(LONG_MAX), "1"], d.sum, String(2n ** 63n));
test(
  "a sum of wide decimals that cancel",
  gives,
  "decimal(30,0)",
  ["1" + "0".repeat(29), "-" + "9".repeat(29)],
  d.sum,
  "1",
);
test(
  "an overflow inside a sum's operand",
  fails,
  "bigint",
  [LONG_MAX],
  (x) => d.sum(x.plus(1).minus(x)),
  "ARITHMETIC_OVERFLOW",
);
test(
  "an overflow of a sum over a window",
  fails,
  "decimal(38,0)",
  [NINES, "1"],
  (x) => d.sum(x).over({}),
  "NUMERIC_VALUE_OUT_OF_RANGE",
);
test("a sum of both infinities", gives, "double", [Infinity, -Infinity], d.sum, NaN);
test(
  "a sliding sum forgets a huge value",
  givesOver,
  "double",
  [Infinity, 1e300, 1, 1],
  d.sum,
  [-1, 0],
  [Infinity, Infinity, 1e300, 2],
);
test("a mean of longs does not overflow", gives, "bigint", [LONG_MAX, LONG_MAX], d.avg, 2 ** 63);
test("a mean of longs is taken in doubles", gives, "bigint", [2n ** 53n + 1n, 1n], d.avg, 2 ** 52);
test(
  "a mean of decimals rounds half up",
  gives,
  "decimal(12,0)",
  ["-1", ...Array(31).fill("0"), null],
  d.avg,
  "-0.0313",
);
test("a mean that outgrows its decimal", fails, "decimal(38,0)", [NINES], d.avg, "NUMERIC_VALUE_OUT_OF_RANGE");
test("countDistinct has one zero and one NaN", gives, "double", [0, -0, NaN, NaN, null], d.countDistinct, 2n);
test("collectSet keeps each NaN", gives, "double", [NaN, NaN], d.collectSet, [NaN, NaN]);
test("the correlation of a constant", fails, "int", [1, 1], (x) => d.correlation(x, x), "DIVIDE_BY_ZERO");
test(
  "percentileApprox picks by rank",
  gives,
  "int",
  [5, 1, 4, 2, 3, null],
  (x) => d.percentileApprox(x, [0, 0.4, 0.5, 1]),
  [1, 2, 3, 5],
);
test(
  "percentileApprox goes through a double",
  gives,
  "bigint",
  [2n ** 53n + 1n],
  (x) => d.percentileApprox(x, 0.5),
  2n ** 53n,
);
test("percentiles of no values", gives, "int", [null], (x) => d.percentile(x, [0.5]), null);
test("a percentile above 1", fails, "int", [1], (x) => d.percentile(x, 1.5), "DATATYPE_MISMATCH");
test("a running median", givesOver, "int", [4, 1, 9], d.median, undefined, [4, 2.5, 4]);
test("lag by a negative offset leads", givesOver, "int", [1, null, 3], (x) => d.lag(x, -1, 7), undefined, [null, 3, 7]);
test(
  "a fallback is read in the current row",
  givesOver,
  "int",
  [1, 2],
  (x) => d.lead(x, 1, x.times(10)),
  undefined,
  [2, 20],
);
test(
  "nthValue skips nulls in a sliding frame",
  givesOver,
  "int",
  [1, null, 3, 4],
  (x) => d.nthValue(x, 2, true),
  [0, 2],
  [3, 4, 4, null],
);

/** An aggregate whose state starts at `zero` and grows by `term` of each value. */
const adding =
  (zero, term = (value) => value) =>
  (x) =>
    d.customAgg(x, {
      zero,
      update: (state, value) => state.plus(term(value)),
      merge: (a, b) => a.plus(b),
      evaluate: (state) => state,
    });
const total = adding(d.lit(0n, d.nullable(d.LongType)));

const spread = (x) =>
  d.customAgg(x, {
    zero: d.struct(d.lit(0n), d.lit(0n), d.lit(0)),
    update: (s, value) =>
      d.struct(
        s.col1.plus(d.coalesce(value.times(value), 0)),
        s.col2.minus(d.coalesce(value, 0)),
        d.lit(1).plus(s.col3),
      ),
    merge: (a, b) => d.struct(a.col1.plus(b.col1), a.col2.plus(b.col2), a.col3.plus(b.col3)),
    evaluate: (state) => state,
  });

test("customAgg of several sums", gives, "bigint", [2n, null, 3n], spread, { col1: 13n, col2: -5n, col3: 3 });
test("customAgg over no rows evaluates zero", gives, "bigint", [], spread, { col1: 0n, col2: 0n, col3: 0 });
test("customAgg sees nulls", gives, "bigint", [1n, null, 2n], total, null);
test("customAgg over a sliding frame", givesOver, "bigint", [1n, null, 2n, 3n], total, [-1, 0], [1n, null, null, 5n]);
test("customAgg overflows its int", fails, "int", [2 ** 31 - 1, 1], adding(d.lit(0)), "ARITHMETIC_OVERFLOW");
test(
  "customAgg fails where its term does",
  fails,
  "bigint",
  [LONG_MAX],
  adding(d.lit(0n), (x) => x.plus(1).minus(x)),
  "ARITHMETIC_OVERFLOW",
);
test(
  "customAgg keeps the digits of zero",
  gives,
  "decimal(5,2)",
  ["1.25", "2.50"],
  adding(d.lit("0", d.DecimalType(10, 3))),
  "3.750",
);
test(
  "customAgg rounds after each step",
  gives,
  "decimal(5,2)",
  ["1.25", "1.25"],
  adding(d.lit("0", d.DecimalType(10, 1))),
  "2.6",
);
test(
  "customAgg outgrows its decimal",
  fails,
  "decimal(2,0)",
  ["99", "1"],
  adding(d.lit("0", d.DecimalType(2, 0))),
  "NUMERIC_VALUE_OUT_OF_RANGE",
);
test("customAgg refuses a state that changes its type", fails, "bigint", [1n], adding(d.lit(0)), "DATATYPE_MISMATCH");
test("customAgg refuses a zero that reads a column", fails, "int", [1], (x) => adding(x)(x), "DATATYPE_MISMATCH");

test("customAgg whose fields depend on each other", async (t) => {
  const steps = {
    zero: d.struct(d.lit(0), d.lit(1)),
    update: (state) => d.struct(state.col2.plus(0).as("col1"), state.col1.plus(state.col2).as("col2")),
    merge: (state) => state,
    evaluate: (state) => state.col2,
  };
  const frame = frameOf("int", [0, 0, 0, 0, 0]).withColumn("out", (c) =>
    d.customAgg(c.x, steps).over({ orderBy: [c.at] }),
  );
  t.deepEqual(await frame.orderBy("at").collectCols("out"), [1, 2, 3, 5, 8]);
});

test("a sum of the widest decimals has one error class, however the rows are spread", async (t) => {
  const sumOf = (...values) => frameOf("decimal(38,0)", values).collectCols((c) => d.sum(c.x));
  t.deepEqual(await sumOf(null), [null]);
  for (const values of [
    [NINES, "1"],
    [NINES, "1", "0", "0"],
  ])
    t.is((await t.throwsAsync(sumOf(...values))).errorClass.split(".")[0], "ARITHMETIC_OVERFLOW");
});

test("the variance of a group overflows with its mean", gives, "double", [1e200], d.varPop, NaN);
test("the variance over a window does not", givesOver, "double", [1e200], d.varPop, undefined, [0]);

test("approxCountDistinct gives Spark's own estimate", async (t) => {
  const estimate = (count) => session.range(count).collectCols((c) => d.approxCountDistinct(c.id));
  t.deepEqual([await estimate(0), await estimate(50), await estimate(5000)], [[0n], [52n], [4671n]]);
});
