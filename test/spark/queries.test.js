// What only a cluster does with a query.
import test from "ava";
import * as d from "doric-gen";
import { broadcast, colLong, count, customAgg, IntegerType, lit, LongType, nullable, sql, StringType } from "doric-gen";
import { AWKWARD } from "../files/random.js";
import { frameOf, session, tuples, url } from "../support/session.js";

const id = colLong("id");
const PARTITIONS = 3;
const spark = { "spark.sql.leafNodeDefaultParallelism": PARTITIONS, "spark.sql.autoBroadcastJoinThreshold": -1 };
let spread;
test.before(async () => (spread = await d.openSession(url, { spark })));
test.after.always(() => spread.close());

const total = (merge) =>
  customAgg(id, { zero: lit(0n), update: (sum, value) => sum.plus(value), merge, evaluate: (sum) => sum });
const SUM = total((a, b) => a.plus(b));
/** A broken merge, which counts the states that it is given. */
const STATES = total((a) => a.plus(1));

test("customAgg updates in each partition and merges across them", async (t) => {
  const rows = spread.range(12);
  t.deepEqual(await tuples(rows.select(SUM, STATES)), [[66n, 3n]]);
  t.deepEqual(await tuples(rows.filter(id.lt(0)).select(SUM, STATES, count(id))), [[0n, 0n, 0n]]);
  const key = d.when(d.BooleanType).caseW(id.lt(5), true).otherwiseNull().as("key");
  t.deepEqual(await tuples(rows.groupBy(key).agg(SUM, d.max(id), STATES).orderBy("key")), [
    [null, 56n, 11n, 2n],
    [true, 10n, 4n, 2n],
  ]);
});

test("customAgg merges in the order of the rows", async (t) => {
  const steps = {
    zero: lit(""),
    update: (text, n) => d.concat(text, n.cast(StringType)),
    merge: d.concat,
    evaluate: (text) => text,
  };
  const rows = spread.range(10).orderBy(id.desc());
  t.deepEqual(await tuples(rows.agg(customAgg(id, steps), count(id))), [["9876543210", 10n]]);
});

test("a broadcast hint reaches Spark's plan", async (t) => {
  const plan = (hint) =>
    spread
      .range(9)
      .joinUsing(hint(spread.range(3)).filter(id.gt(0)), "id")
      .explain();
  t.regex(await plan(broadcast), /BroadcastHashJoin/);
  t.notRegex(await plan((frame) => frame), /Broadcast/);
});

test("unusual types go up as rows and as literals, and come back", async (t) => {
  const values = {
    variant: '{"a":[1,2.5,null]}',
    void: null,
    "interval year": -24,
    "interval year to month": 2 ** 31 - 1,
    "interval hour": 7_200_000_000n,
    "interval day to second": -(2n ** 63n) + 1n,
    interval: { months: -1, days: 2, microseconds: -7_200_000_003n },
    "string collate UTF8_LCASE": "\ufeffA",
    "char(3)": "ab ",
    "varchar(3)": "ab",
    "struct<>": {},
    "struct<`a.b`:int,`A.B`:string,```${x}`:date,__proto__:int>": JSON.parse(
      '{"a.b":1,"A.B":"x","`${x}":"0001-01-01","__proto__":2}',
    ),
    "map<date,array<struct<v:variant,n:void,i:interval>>>": new Map([
      ["2024-02-29", [null, { v: "1", n: null, i: null }]],
    ]),
  };
  for (const [ddl, value] of Object.entries(values)) {
    const type = nullable(d.parseType(ddl));
    const both = frameOf({ a: type }, [value], [null]).select("a", lit(value, type));
    t.deepEqual((await tuples(both)).flat(), [value, value, null, value], ddl);
  }
});

test("150,000 rows that need several requests keep their order", async (t) => {
  const rows = Array.from({ length: 150_000 }, (_, id) => ({ id, text: `${id}`.padEnd(150) }));
  const back = await session.createDataFrame({ id: IntegerType, text: StringType }, rows).collect();
  t.is(back.length, rows.length);
  t.true(back.every(({ id, text }, index) => id === index && text === rows[index].text));
});

test("a plan too long for Spark's planner runs in stages, and keeps its order", async (t) => {
  let frame = session.range(6).orderBy(id.desc());
  for (let step = 0; step < 60; step++) frame = frame.limit(5).withColumn("id", id.plus(1));
  t.regex(frame.toSql(), /^CACHE TABLE/);
  t.deepEqual(await frame.collectCols("id"), [65n, 64n, 63n, 62n, 61n]);
});

test("values in raw SQL stay text", async (t) => {
  const texts = [...AWKWARD, "${system:java.version}", "\\'); --"];
  const columns = texts.map((text) => sql`concat(${text}, '') -- a comment`.asDoric(StringType));
  t.deepEqual(await tuples(session.range(1).select(...columns)), [texts]);
  for (const quoted of [sql`'${"a"}'`, sql`1 -- ${"a"}`, sql`1 /* ${"a"} */`])
    await t.throwsAsync(session.range(1).collectCols(quoted.asDoric(StringType)), {
      message: /inside quotes or comments/,
    });
});

test("Spark's mistakes in raw SQL come together, each at its line", async (t) => {
  const frame = session
    .range(1)
    .select(
      sql`no_such_function(${id})`.asDoric(LongType),
      sql`${id} + 1`.asDoric(IntegerType),
      sql`${id} + (`.asDoric(LongType),
      sql`sum(${id})`.asDoric(LongType),
      sql`length('abc')`.asDoric(LongType),
    );
  const { errors } = await t.throwsAsync(frame.collect(), { name: "DoricMultiError" });
  t.deepEqual(
    errors.map(({ errorClass, location }) => [errorClass, location.line - errors[0].location.line]),
    ["UNRESOLVED_ROUTINE", "DATATYPE_MISMATCH", "PARSE_SYNTAX_ERROR", "INVALID_WHERE_CONDITION"].map((name, line) => [
      name,
      line,
    ]),
  );
  t.regex(errors[0].location.file, /queries\.test\.js$/);
});

test("a text of raiseError cannot pose as another class", async (t) => {
  const error = await t.throwsAsync(session.range(1).collectCols(d.raiseError("[DIVIDE_BY_ZERO] no")));
  t.is(error.errorClass, "USER_RAISED_EXCEPTION");
});
