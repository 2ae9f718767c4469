import test from "ava";
import * as d from "doric-gen";
import {
  alias,
  count,
  DoubleType,
  exists,
  IntegerType,
  lit,
  nullable,
  outer,
  scalar,
  StringType,
  StructType,
  tableOf,
} from "doric-gen";
import { frameOf, session, tuples } from "../support/session.js";

const int = nullable(IntegerType);
const left = frameOf({ a: int }, [1], [2], [2], [null]);
const right = frameOf({ b: int }, [2], [3], [null]);
const inOrder = (frame) => tuples(frame.orderBy(...frame.columns));

const pair = [2, 2];
const expected = {
  inner: [pair, pair],
  left: [[null, null], [1, null], pair, pair],
  right: [[null, null], [null, 3], pair, pair],
  full: [[null, null], [null, null], [null, 3], [1, null], pair, pair],
  semi: [[2], [2]],
  anti: [[null], [1]],
};
const conditions = {
  "equal keys": (l, r) => l.a.eq(r.b),
  "computed keys": (l, r) => r.b.plus(1).eq(l.a.plus(1)),
  "no key": (l, r) => l.a.lte(r.b).and(l.a.gte(r.b)),
  "a key and a test that can fail": (l, r) => l.a.eq(r.b).and(l.a.div(r.b).gt(0)),
  "a key inside an or": (l, r) =>
    l.a
      .eq(r.b)
      .and(l.a.gt(1))
      .or(l.a.eq(r.b).and(r.b.lt(0))),
};
for (const [how, rows] of Object.entries(expected)) {
  test(`a ${how} join`, async (t) => {
    for (const [name, on] of Object.entries(conditions))
      t.deepEqual(await inOrder(left.join(right, on, how)), rows, name);
  });
}

test("null-safe keys match null", async (t) => {
  const on = (l, r) => l.a.eqNullSafe(r.b);
  t.deepEqual(await inOrder(left.join(right, on, "anti")), [[1]]);
  t.is(await left.join(right, on, "full").count(), 5);
});

test("keys match as Spark compares them", async (t) => {
  const doubles = (name, ...values) => frameOf({ [name]: DoubleType }, ...values.map((value) => [value]));
  const [x, y] = [doubles("x", NaN, -0, 1), doubles("y", NaN, 0)];
  t.is(await x.join(y, (l, r) => l.x.eq(r.y)).count(), 2);
  t.is(await x.join(y, (l, r) => d.array(l.x).eq(d.array(r.y)), "semi").count(), 2);
  t.is(
    await left.join(frameOf({ price: d.DecimalType(30, 2) }, ["2.00"], ["2.01"]), (l, r) => l.a.eq(r.price)).count(),
    2,
  );
});

test("a missing match is null, and a match of nulls is not", async (t) => {
  const look = StructType({ logo: nullable(StringType), color: nullable(StringType) });
  const brands = frameOf({ org: IntegerType, look }, [1, { color: "blue" }], [2, {}]).withColumn("one", lit(1));
  const joined = frameOf({ id: IntegerType }, [1], [2], [3])
    .join(brands, (l, r) => l.id.eq(r.org), "left")
    .orderBy("id")
    .select("look", "one");
  t.deepEqual(await tuples(joined), [
    [{ logo: null, color: "blue" }, 1],
    [{ logo: null, color: null }, 1],
    [null, null],
  ]);
  t.deepEqual(
    joined.schema.toSparkJson().fields.map((field) => field.nullable),
    [true, true],
  );
});

const staff = tableOf("staff", { id: IntegerType, boss: int });
const people = [{ id: 1 }, { id: 2, boss: 1 }, { id: 3, boss: 2 }];

test("an alias tells the sides of a self-join apart, and its accessors turn nullable", async (t) => {
  const boss = alias(staff, "boss");
  const joined = session
    .createDataFrame(staff, people)
    .join(session.createDataFrame(boss, people), staff.boss.eq(boss.id), "left");
  t.deepEqual(
    await joined.orderBy(staff.id).collectCols(
      staff.id,
      boss.id.plus(10),
      d.array(boss.id).transform((id) => id.negate()),
    ),
    [
      [1, null, [null]],
      [2, 11, [-1]],
      [3, 12, [-2]],
    ],
  );
  await t.throwsAsync(joined.collect(), { message: /Two columns are called `id`/ });
});

test("a frame can join itself, but its accessors are then ambiguous", async (t) => {
  const frame = session.createDataFrame(staff, people);
  const joined = frame.join(frame, (l, r) => l.boss.eq(r.id));
  t.is(await joined.count(), 2);
  t.is(t.throws(() => joined.select(staff.id)).errorClass, "AMBIGUOUS_REFERENCE");
  t.is(t.throws(() => joined.filter((c) => c.id.gt(1))).errorClass, "AMBIGUOUS_REFERENCE");
});

test("joinUsing gives each key once, first", async (t) => {
  const [a, b] = [
    frameOf({ x: StringType, k: IntegerType }, ["l", 1], ["m", 2]),
    frameOf({ k: IntegerType, y: StringType }, [2, "r"], [3, "s"]),
  ];
  const full = a.joinUsing(b, "k", "full");
  t.deepEqual(await inOrder(full), [
    [1, "l", null],
    [2, "m", "r"],
    [3, null, "s"],
  ]);
  t.false(full.schema.toSparkJson().fields[0].nullable);
  t.deepEqual(await inOrder(a.joinUsing(d.broadcast(b), ["k"], "right")), [
    [2, "m", "r"],
    [3, null, "s"],
  ]);
  t.is(await a.crossJoin(b).count(), 4);
});

test("a scalar subquery is null without a row, and an error with two", async (t) => {
  t.deepEqual(await left.filter((c) => c.a.lt(scalar(right.agg((r) => d.min(r.b))))).collectCols("a"), [1]);
  t.deepEqual(await left.limit(1).collectCols(scalar(right.filter(lit(false)))), [null]);
  t.is((await t.throwsAsync(left.collectCols(scalar(right)))).errorClass, "SCALAR_SUBQUERY_TOO_MANY_ROWS");
});

test("isIn over a frame follows SQL's nulls", async (t) => {
  t.deepEqual(await inOrder(left.filter((c) => c.a.isIn(right))), [[2], [2]]);
  t.deepEqual(await inOrder(left.filter((c) => c.a.isIn(right).not())), []);
  t.deepEqual(await inOrder(left.filter((c) => c.a.isIn(right.dropNulls()).not())), [[1]]);
});

test("a subquery reads the enclosing row through outer, even from the same frame", async (t) => {
  t.deepEqual(await inOrder(left.filter((c) => exists(right.filter((r) => r.b.eq(outer(c.a)))).not())), [[null], [1]]);
  const copies = left.withColumn("copies", (c) => scalar(left.filter((same) => same.a.eq(outer(c.a))).agg(count())));
  t.deepEqual(await inOrder(copies), [
    [null, 0n],
    [1, 1n],
    [2, 2n],
    [2, 2n],
  ]);
  await t.throwsAsync(right.filter((r) => r.b.eq(outer(d.colInt("a")))).collect(), {
    message: /can only be the subquery/,
  });
});
