// Programs build plans that no person would write. No limit of an engine may show.
import test from "ava";
import { array, ArrayType, colInt, colLong, DoubleType, IntegerType, lit, LongType, nullable, when } from "doric-gen";
import { frameOf, onSpark, session } from "../support/session.js";

const times = (count, start, step) => Array.from({ length: count }, (_, index) => index).reduce(step, start);
const id = colLong("id");
/** Spark's planner takes minutes over thousands of steps that cannot be merged, whatever client sends them. */
const onSqlite = onSpark ? () => {} : test.serial;

test.serial("500 columns that each use the last one twice", async (t) => {
  const chain = (length) =>
    times(length, session.range(1, 3), (frame) => frame.withColumn("id", (c) => c.id.plus(c.id).mod(1009)));
  t.deepEqual(
    await chain(500).orderBy("id").collectCols("id"),
    [2n ** 500n % 1009n, 2n ** 501n % 1009n].sort((a, b) => Number(a - b)),
  );
  t.true(chain(500).toSql().length < 12 * chain(50).toSql().length);
});

test.serial("a when of 2,000 cases", async (t) => {
  const cases = times(2000, when(IntegerType), (all, index) => all.caseW(id.eq(index), -index)).otherwiseNull();
  t.deepEqual(await session.range(1998, 2001).collectCols(cases), [-1998, -1999, null]);
});

test.serial("a chain of 1,500 ors", async (t) => {
  const rows = session.range(3000).select(id.as("a"), id.mod(7).as("b"));
  const any = times(1500, lit(false), (all, index) => all.or(colLong("a").eq(index).and(colLong("b").eq(0))));
  t.is(await rows.filter(any).count(), 215);
});

test.serial("isIn with lists of any length", async (t) => {
  const evens = Array.from({ length: 100_000 }, (_, index) => index * 2);
  const rows = session.range(250_000);
  t.is(await rows.filter(id.isIn(evens)).count(), 100_000);
  t.is(await rows.filter(id.isIn(evens.slice(0, 40_000)).not()).count(), 210_000);
  t.is(await rows.filter(id.isIn([...evens.slice(0, 40_000), null]).not()).count(), 0);
  t.is(
    await frameOf({ x: nullable(IntegerType) }, [1], [2], [null])
      .filter(colInt("x").isIn([]).not())
      .count(),
    3,
  );
});

const one = session.range(1);
const repeated = {
  filter: [(frame, index) => frame.filter(id.neq(index + 5)), 5],
  "filter that can fail": [(frame, index) => frame.filter(id.plus(index).gte(0)), 5],
  withColumn: [(frame) => frame.withColumn("id", id.plus(1)), 5],
  "withColumn and filter": [(frame) => frame.withColumn("id", id.plus(1)).filter(id.gt(0)), 5],
  union: [(frame) => frame.union(one), 3005],
  "orderBy and limit": [(frame) => frame.orderBy(id.desc()).limit(4), 4],
  distinct: [(frame) => frame.distinct(), 5],
  join: [(frame) => frame.joinUsing(session.range(4), "id"), 4],
  "semi join": [(frame) => frame.joinUsing(session.range(4), "id", "semi"), 4],
};
for (const [name, [step, rows]] of Object.entries(repeated)) {
  onSqlite(`3,000 times ${name}`, async (t) => {
    t.is((await times(3000, session.range(5), step).collect()).length, rows);
  });
}

test.serial("a frame of 1,500 columns", async (t) => {
  const names = Array.from({ length: 1500 }, (_, index) => `c${index}`);
  const row = Object.fromEntries(names.map((name, index) => [name, BigInt(index)]));
  t.deepEqual(
    await session.createDataFrame(Object.fromEntries(names.map((name) => [name, LongType])), [row]).collect(),
    [row],
  );
});

test.serial("the SQL of 500 added columns grows linearly", async (t) => {
  const twice = (frame, index) =>
    frame.withColumn(`c${index + 1}`, (c) => c[`c${index}`].plus(c[`c${index}`]).mod(1009));
  const chain = (length) => times(length, one.select(id.plus(1).as("c0")), twice);
  t.true(chain(500).toSql().length < 12 * chain(50).toSql().length);
  t.is((await chain(60).first()).c60, 2n ** 60n % 1009n);
});

onSqlite("a frame that is reused at every step does not double each time", async (t) => {
  t.is(await times(40, one, (frame) => frame.union(frame).distinct()).count(), 1);
  t.is(await times(40, one, (frame) => frame.joinUsing(frame, "id")).count(), 1);
  t.is(await times(100, one, (frame) => frame.joinUsing(session.range(2), "id", "full")).count(), 2);
});

onSqlite("one expression reads 1,200 columns", async (t) => {
  const wide = one.select(...Array.from({ length: 1200 }, (_, index) => id.plus(index).as(`c${index}`))).distinct();
  t.is(
    (await wide.collectCols((c) => array(...Object.values(c))))[0].join(),
    Array.from({ length: 1200 }, (_, index) => index).join(),
  );
});

onSqlite("doubles stay exact past SQLite's limit on bound values", async (t) => {
  const values = [0.1, -1e300, 5e-324, Number.MAX_VALUE, 2 ** 53 - 1, -0, -Infinity, 1 / 3];
  const padding = times(20_000, when(DoubleType), (all, index) => all.caseW(id.eq(-1 - index), index + 0.5));
  const chosen = values.reduce((all, value, index) => all.caseW(id.eq(index), value), padding).otherwiseNull();
  t.deepEqual(await session.range(values.length).collectCols(chosen), values);
});

test("an expression past the limits is refused at once", (t) => {
  t.throws(() => one.select(times(1001, id, (sum) => sum.plus(1))), { message: /nests more than 1000 deep/ });
  t.throws(() => times(101, LongType, (type) => ArrayType(type)), { message: /nest at most 100 deep/ });
  t.throws(() => times(33, one, (frame) => one.filter(id.isIn(frame))), { message: /more than 32 subqueries/ });
  t.throws(() => one.select(times(60, id, (sum) => sum.plus(sum))), { message: /more than 1000000 parts/ });
});

onSqlite("an expression at the limit of depth runs", async (t) => {
  t.deepEqual(await one.collectCols(times(998, id, (sum) => sum.plus(1))), [998n]);
});
