import test from "ava";
import * as d from "doric-gen";
import { array, count, desc, DoubleType, IntegerType, lit, LongType, max, nullable, StringType, sum } from "doric-gen";
import { frameOf, session, tuples } from "../support/session.js";

const text = nullable(StringType);
const int = nullable(IntegerType);
const sales = frameOf(
  { shop: text, item: StringType, n: int },
  ["a", "tea", 1],
  ["a", "milk", 2],
  ["b", "tea", 4],
  ["b", "tea", null],
  [null, "tea", 8],
);
const numbers = (...values) => frameOf({ x: int }, ...values.map((x) => [x]));
const sorted = (frame) => frame.orderBy("x").collectCols("x");

test("select names items by position, and keeps the order of rows", async (t) => {
  const frame = sales.select("item", (c) => [c.n.plus(1), lit(true), c.n.as("copy")]);
  t.deepEqual(frame.columns, ["item", "col2", "col3", "copy"]);
  t.deepEqual(await frame.collectCols("col2"), [2, 3, 5, null, 9]);
});

test("withColumn replaces in place, and withColumns reads the frame as it was", async (t) => {
  const swapped = frameOf({ a: IntegerType, b: IntegerType }, [1, 2]).withColumns((c) => ({
    a: c.b,
    b: c.a,
    sum: c.a.plus(c.b),
  }));
  t.deepEqual(await tuples(swapped.withColumn("a", "text")), [["text", 1, 3]]);
});

test("drop, rename, fillNulls and dropNulls", async (t) => {
  const filled = sales.drop("item").withColumnRenamed("n", "amount").fillNulls({ amount: 0 }).dropNulls("shop");
  t.is(
    filled.schema.treeString(),
    "root\n |-- shop: string (nullable = false)\n |-- amount: integer (nullable = false)\n",
  );
  t.deepEqual(await tuples(filled), [
    ["a", 1],
    ["a", 2],
    ["b", 4],
    ["b", 0],
  ]);
  t.is(await sales.dropNulls().count(), 3);
});

test("a frame without columns still has rows", async (t) => {
  t.deepEqual(await sales.select().limit(2).collect(), [{}, {}]);
  t.deepEqual(await sales.agg(count()).select().collect(), [{}]);
});

test("an order holds through later verbs, even when its column is dropped", async (t) => {
  const ordered = sales.orderBy(desc("n")).drop("n");
  t.deepEqual(await ordered.collectCols("shop"), [null, "b", "a", "a", "b"]);
  t.deepEqual(
    await ordered
      .limit(4)
      .filter((c) => c.item.eq("tea"))
      .offset(1)
      .collectCols("shop"),
    ["b", "a"],
  );
  t.deepEqual(
    await ordered.withColumn("total", count().over({ partitionBy: [d.colString("item")] })).collectCols("total"),
    [4n, 4n, 1n, 4n, 4n],
  );
  t.deepEqual(await sales.orderBy(lit(2), (c) => c.n.ascNullsLast()).first(), { shop: "a", item: "tea", n: 1 });
});

test("limits and offsets combine", async (t) => {
  t.deepEqual(await session.range(10).limit(6).offset(2).limit(9).offset(1).collectCols("id"), [3n, 4n, 5n]);
  t.is(await session.range(10).limit(0).first(), undefined);
  t.deepEqual(await session.range(10, 0, -4).collectCols("id"), [10n, 6n, 2n]);
  t.is(await session.range(5, 5).count(), 0);
});

test("distinct treats nulls, NaN and the two zeros as equal", async (t) => {
  const frame = frameOf({ x: nullable(DoubleType) }, [-0], [0], [NaN], [NaN], [null], [null]);
  t.deepEqual(await sorted(frame.distinct()), [null, 0, NaN]);
  t.is(
    await frame
      .select((c) => array(c.x))
      .distinct()
      .count(),
    3,
  );
  t.deepEqual(await sales.dropDuplicates("shop", "item").orderBy("shop", "item").collectCols("shop", "item"), [
    [null, "tea"],
    ["a", "milk"],
    ["a", "tea"],
    ["b", "tea"],
  ]);
});

test("union goes by position and widens; unionByName goes by name", async (t) => {
  const wide = numbers(1).union(frameOf({ y: LongType }, [2n ** 40n]));
  t.is(wide.schema.simpleString(), "struct<x:bigint>");
  t.deepEqual(await sorted(wide), [1n, 2n ** 40n]);
  const [left, right] = [
    frameOf({ a: IntegerType, b: StringType }, [1, "x"]),
    frameOf({ c: IntegerType, a: IntegerType }, [3, 2]),
  ];
  t.deepEqual(await tuples(left.unionByName(right, { allowMissingColumns: true }).orderBy("a")), [
    [1, "x", null],
    [2, null, 3],
  ]);
  t.deepEqual(
    t.throws(() => left.unionByName(right)).errors.map(({ side }) => side),
    ["left", "right"],
  );
});

test("intersect and except compare nulls as equal, and their All forms count copies", async (t) => {
  const [a, b] = [numbers(1, 1, 1, 2, null, null), numbers(1, 1, 3, null)];
  t.deepEqual(await sorted(a.intersect(b)), [null, 1]);
  t.deepEqual(await sorted(a.except(b)), [2]);
  t.deepEqual(await sorted(a.intersectAll(b)), [null, 1, 1]);
  t.deepEqual(await sorted(a.exceptAll(b)), [null, 1, 2]);
});

test("groupBy takes computed keys, which agg may use again", async (t) => {
  const big = (c) => c.n.gt(2);
  const frame = sales.groupBy(big).agg((c) => [sum(c.n), big(c).not().as("small")]);
  t.deepEqual(frame.columns, ["col1", "col2", "small"]);
  t.deepEqual(await tuples(frame.orderBy("col1")), [
    [null, null, null],
    [false, 3n, true],
    [true, 12n, false],
  ]);
  t.deepEqual(await tuples(sales.groupBy(lit(7)).agg(count())), [[7, 5n]]);
});

test("aggregates over no rows give one row, and groups give none", async (t) => {
  const none = sales.filter(lit(false));
  t.deepEqual(await tuples(none.select((c) => [count(), sum(c.n), max(c.item)])), [[0n, null, null]]);
  t.is(await none.groupBy("shop").agg(count()).count(), 0);
});

test("a window can rank aggregates", async (t) => {
  const ranked = sales.groupBy("shop").agg((c) =>
    d
      .rank()
      .over({ orderBy: [sum(c.n).desc()] })
      .as("place"),
  );
  t.deepEqual(await tuples(ranked.orderBy("place")), [
    [null, 1],
    ["b", 2],
    ["a", 3],
  ]);
});

test("rollup and cube tell a null key from a rolled-up one", async (t) => {
  const rolled = sales.rollup("shop").agg((c) => [sum(c.n).as("total"), d.grouping(c.shop).as("all")]);
  t.deepEqual(await tuples(rolled.orderBy("all", "shop")), [
    [null, 8n, 0],
    ["a", 3n, 0],
    ["b", 4n, 0],
    [null, 15n, 1],
  ]);
  const cubed = sales.cube("shop", "item").agg(d.groupingId().as("set"));
  t.deepEqual(await tuples(cubed.groupBy("set").agg(count()).orderBy("set")), [
    [0n, 4n],
    [1n, 3n],
    [2n, 2n],
    [3n, 1n],
  ]);
});

test("pivot gives null where a value has no rows, and unpivot turns it back", async (t) => {
  const wide = sales.dropNulls("shop").groupBy("shop").pivot("item", ["tea", "milk"]).agg(count());
  t.deepEqual(await wide.orderBy("shop").collect(), [
    { shop: "a", tea: 1n, milk: 1n },
    { shop: "b", tea: 2n, milk: null },
  ]);
  const long = wide.unpivot(["tea", "milk"], "item", "rows");
  t.deepEqual(await tuples(long.orderBy("shop", "item")), [
    ["a", "milk", 1n],
    ["a", "tea", 1n],
    ["b", "milk", null],
    ["b", "tea", 2n],
  ]);
  const several = sales
    .groupBy()
    .pivot("shop", ["a", null])
    .agg((c) => [sum(c.n).as("sum"), max(c.item).as("last")]);
  t.deepEqual(await several.collect(), [{ a_sum: 3n, a_last: "tea", null_sum: 8n, null_last: "tea" }]);
});

test("two generators give every pair, and a filter sees their rows", async (t) => {
  const frame = session.range(1).select(array(1, 2).explode().as("a"), array("x", "y").explode().as("b"));
  t.deepEqual(await tuples(frame.filter((c) => c.a.eq(2).or(c.b.eq("x")))), [
    [1, "x"],
    [2, "x"],
    [2, "y"],
  ]);
});

test("a filter spares later steps the rows that would fail", async (t) => {
  const safe = numbers(0, 2, null).filter((c) => c.x.neq(0));
  t.deepEqual(await safe.filter((c) => lit(4).div(c.x).gt(1)).collectCols("x"), [2]);
  t.deepEqual(
    await numbers(0, 2)
      .withColumn("unused", (c) => lit(1).div(c.x))
      .collectCols("x"),
    [0, 2],
  );
});

test("a reused random column has one value in each row", async (t) => {
  const random = d.random();
  const frame = session
    .range(200)
    .select(random.as("a"), random.as("b"))
    .withColumn("c", (c) => c.a.plus(c.a));
  t.is(await frame.filter((c) => c.a.eq(c.b).and(c.c.eq(c.b.times(2)))).count(), 200);
  t.true((await frame.select("a").distinct().count()) > 190);
});

test("sample keeps the same rows each time, and cache computes once", async (t) => {
  const sample = session.range(1000).sample(0.3);
  const ids = await sample.collectCols("id");
  t.true(ids.length > 200 && ids.length < 400);
  t.deepEqual(await sample.collectCols("id"), ids);
  const cached = session.range(3).withColumn("r", d.random()).cache();
  t.deepEqual(await cached.orderBy("id").collect(), await cached.orderBy("id").collect());
  t.is(await cached.join(cached, (l, r) => l.r.eq(r.r)).count(), 3);
});

test("show prints Spark's table", async (t) => {
  const frame = frameOf(
    { name: text, bytes: d.BinaryType },
    ["a line\nthat goes on and on", new Uint8Array([0, 255])],
    ["漢", new Uint8Array()],
    [null, new Uint8Array()],
  );
  const rule = "+--------------------+-------+";
  const lines = [
    rule,
    "|                name|  bytes|",
    rule,
    "|a line\\nthat goes...|[00 FF]|",
    "|                  漢|     []|",
    rule,
    "only showing top 2 rows",
  ];
  t.is(await frame.showString({ rows: 2 }), lines.join("\n"));
  t.is(await numbers(null).showString({ truncate: false }), "+----+\n|x   |\n+----+\n|NULL|\n+----+\n");
});

test("a stream can be left early, with other queries inside the loop", async (t) => {
  const seen = [];
  for await (const { id } of session.range(5000).stream()) {
    if (id % 2000n === 0n) seen.push([id, await sales.count()]);
    if (id === 4000n) break;
  }
  t.deepEqual(seen, [
    [0n, 5],
    [2000n, 5],
    [4000n, 5],
  ]);
});

test("an aborted query rejects with the signal's reason", async (t) => {
  const controller = new AbortController();
  const reason = new Error("enough");
  const read = async () => {
    for await (const { id } of session.range(100_000).stream({ signal: controller.signal }))
      if (id === 10n) controller.abort(reason);
  };
  await t.throwsAsync(read, { is: reason });
  await t.throwsAsync(sales.collect({ signal: controller.signal }), { is: reason });
});

test("toSql and explain describe the query", async (t) => {
  const frame = session.range(3).groupBy("id").agg(count());
  t.regex(frame.toSql(), /count\(.+GROUP BY/s);
  t.regex(await frame.explain(), /GROUP BY|Aggregate/);
});

test("groupBy takes a generator, such as a time window", async (t) => {
  const visits = frameOf({ at: d.TimestampType }, ...[1, 2, 11].map((minute) => [new Date(minute * 60_000)]));
  const counted = visits.groupBy((c) => c.at.window("10 minutes").as("span")).agg(count().as("visits"));
  t.deepEqual(await counted.orderBy("span").collectCols((c) => [c.span.start, c.visits]), [
    [new Date(0), 2n],
    [new Date(600_000), 1n],
  ]);
});

test("a range whose bound overflows the key's type is an error", async (t) => {
  const within = (c) => count().over({ orderBy: [c.x], range: [0, 1] });
  t.deepEqual(await numbers(1, 2, null).withColumn("n", within).orderBy("x").collectCols("n"), [1n, 2n, 1n]);
  t.is((await t.throwsAsync(numbers(1, 2147483647).collectCols(within))).errorClass, "ARITHMETIC_OVERFLOW");
});

test("show of no rows, and of no columns", async (t) => {
  t.is(await numbers(1).showString({ rows: 0 }), "+---+\n|  x|\n+---+\n+---+\nonly showing top 0 rows");
  t.is(await numbers(1).select().showString(), "++\n||\n++\n||\n++\n");
});
