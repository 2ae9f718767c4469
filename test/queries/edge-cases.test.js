// Corners where the engines once differed.
import test from "ava";
import * as d from "doric-gen";
import { applied, fails, gives } from "../support/one-column.js";
import { frameOf, tuples } from "../support/session.js";

const failing = (type) => d.when(type).caseW(d.colInt("n").gt(0), d.raiseError("evaluated")).otherwiseNull();
const TEXTS = d.ArrayType(d.StringType);
const nulls = frameOf({ n: d.IntegerType, text: d.nullable(d.StringType), list: d.nullable(TEXTS) }, [1, null, null]);

test("a null operand spares the error of another just where it does in Spark", async (t) => {
  const spared = (c) => [c.list.append(failing(d.StringType)), d.formatString(c.text, failing(d.StringType))];
  t.deepEqual(await tuples(nulls.select(spared)), [[null, null]]);
  await t.throwsAsync(
    nulls.collectCols((c) => c.list.zip(failing(TEXTS))),
    { message: /evaluated/ },
  );
});

test("a key of -0 becomes 0 in a new map", async (t) => {
  const [keys] = await applied("double", [-0], (x) => d.map([x, 1]).keys());
  t.deepEqual(keys, [0]);
});

test(
  "sortWith refuses a null order",
  fails,
  "array<int>",
  (x) => x.sortWith((a, b) => a.minus(b)),
  [1, null],
  "COMPARATOR_RETURNS_NULL",
);
test("sortWith sorts", gives, "array<int>", (x) => x.sortWith((a, b) => b.minus(a)), [
  [
    [1, 2],
    [2, 1],
  ],
]);
test(
  "a timestamp out of range overflows",
  fails,
  "bigint",
  (x) => x.timestampSeconds(),
  2n ** 62n,
  "ARITHMETIC_OVERFLOW",
);

test("isIn over a frame is null, as a value, where it cannot tell", async (t) => {
  const shape = { x: d.nullable(d.IntegerType) };
  const found = (...rows) =>
    frameOf(shape, [1], [2], [null])
      .orderBy("x")
      .collectCols((c) => c.x.isIn(frameOf(shape, ...rows)));
  t.deepEqual(await found([1], [null]), [null, true, null]);
  t.deepEqual(await found([1]), [null, true, false]);
  t.deepEqual(await found(), [false, false, false]);
});

test("a subquery may read a column of a union", async (t) => {
  const [left, right] = [1, 2].map((n) => frameOf({ n: d.IntegerType }, [n]));
  const twos = frameOf({ m: d.IntegerType }, [2]);
  const isTwo = d.exists(twos.filter(d.colInt("m").eq(d.outer(d.colInt("n")))));
  t.deepEqual(await tuples(left.union(right).withColumn("two", isTwo).orderBy("n")), [
    [1, false],
    [2, true],
  ]);
});

test("an offset skips the first rows in order, also under a join", async (t) => {
  const rest = frameOf({ n: d.IntegerType }, [3], [2], [1]).orderBy("n").offset(1);
  const all = frameOf({ n: d.IntegerType }, [1], [2], [3]);
  t.deepEqual(await rest.joinUsing(all, "n").orderBy("n").collectCols("n"), [2, 3]);
  t.deepEqual(await tuples(rest.limit(2).agg(d.min(d.colInt("n")))), [[2]]);
});

test("seconds that are too many and too fine overflow first", async (t) => {
  const seconds = frameOf({ s: d.DecimalType(38, 18) }, ["-99999999999999999999.999999999999999999"]);
  t.is((await t.throwsAsync(seconds.collectCols((c) => c.s.timestampSeconds()))).errorClass, "ARITHMETIC_OVERFLOW");
});
