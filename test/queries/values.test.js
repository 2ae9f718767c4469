import test from "ava";
import * as d from "doric-gen";
import {
  ArrayType,
  col,
  DecimalType,
  IntegerType,
  lit,
  LongType,
  MapType,
  nullable,
  StringType,
  StructType,
  sum,
} from "doric-gen";
import { assertFrameEqual, fixClock } from "doric-gen/testing";
import { frameOf, scratchTable, session, tuples } from "../support/session.js";

class User {
  constructor(first, last) {
    Object.assign(this, { first, last });
  }
}
const encoded = [];
const UserType = StringType.customType("User", {
  decode: (text) => new User(...text.split("#")),
  encode: (user) => (encoded.push(user), `${user.first}#${user.last}`),
}).withMethods({ last: (user) => user.cast(StringType).split("#").getIndex(1) });
const SetType = (element) =>
  ArrayType(element).customType("Set", { decode: (items) => new Set(items), encode: (set) => [...set] });
const [ada, bo] = [new User("Ada", "Lee"), new User("Bo", "Kim")];

test("codecs apply at any depth, and through a table", async (t) => {
  const table = scratchTable({
    team: nullable(SetType(UserType)),
    byCity: MapType(StringType, StructType({ boss: nullable(UserType) })),
  });
  const rows = [
    {
      team: new Set([ada, bo]),
      byCity: new Map([
        ["Oslo", { boss: ada }],
        ["Rome", { boss: null }],
      ]),
    },
  ];
  await session.insert(table, rows);
  t.deepEqual(await session.table(table).collect(), rows);
  t.deepEqual(await (await session.table(d.nameOf(table))).collectCols("team"), [["Ada#Lee", "Bo#Kim"]]);
});

test("a custom type survives when, coalesce, min and its own methods", async (t) => {
  const users = frameOf({ user: nullable(UserType) }, [bo], [null]);
  const user = col("user", nullable(UserType));
  const chosen = d.when(UserType).caseW(user.last().eq("Kim"), user).otherwise(ada);
  t.deepEqual(await users.collectCols(chosen, d.coalesce(user, ada)), [
    [bo, bo],
    [ada, ada],
  ]);
  t.deepEqual(await users.collectCols(d.min(user), d.first(user, true)), [[bo, bo]]);
});

test.serial("isIn encodes one value at a time, and never null", async (t) => {
  const users = frameOf({ id: IntegerType, user: nullable(UserType) }, [1, ada], [2, bo], [3, null]);
  encoded.length = 0;
  const listed = col("user", UserType).isIn([ada, new User("Cy", "Orr")]);
  t.deepEqual(encoded, [ada, new User("Cy", "Orr")]);
  t.deepEqual(await users.filter(listed).collectCols("id"), [1]);
  t.deepEqual(await users.filter(listed.not()).collectCols("id"), [2]);
});

test("a codec that throws names the type, the column and the value", async (t) => {
  const cause = new Error("no such level");
  const refuse = () => {
    throw cause;
  };
  const Level = IntegerType.customType("Level", { decode: refuse, encode: refuse });
  const error = await t.throwsAsync(
    frameOf({ levels: ArrayType(IntegerType) }, [[7]])
      .select(col("levels", ArrayType(Level)))
      .collect(),
  );
  t.regex(error.message, /`levels\[0\]`.*Level could not decode 7: no such level/);
  t.is(error.cause, cause);
  t.throws(() => frameOf({ level: Level }, ["top"]), { message: /`level`: Level could not encode 'top'/ });
});

test("an enum is checked on the way in and out", async (t) => {
  const Size = StringType.oneOf("s", "m");
  t.throws(() => frameOf({ size: Size }, ["xl"]), { message: /'xl' is not one of/ });
  await t.throwsAsync(frameOf({ size: StringType }, ["xl"]).collectCols(col("size", Size)), {
    message: /'xl' is not one of/,
  });
});

test("longs past 2^53 stay exact everywhere", async (t) => {
  const [a, b] = [1152921504606846977n, 1152921504606846976n];
  const frame = frameOf(
    { id: LongType, ids: ArrayType(LongType), s: StructType({ id: LongType }) },
    ...[a, b].map((id) => [id, [id], { id }]),
  );
  t.deepEqual(await tuples(frame.filter((c) => c.id.eq(a))), [[a, [a], { id: a }]]);
  t.is(await frame.select("ids").distinct().count(), 2);
  t.deepEqual(await frame.collectCols((c) => sum(c.id)), [2305843009213693953n]);
  t.is((await t.throwsAsync(frame.collectCols((c) => c.id.times(8)))).errorClass, "ARITHMETIC_OVERFLOW");
});

test("money sorts and sums exactly", async (t) => {
  const money = frameOf({ x: DecimalType(10, 2) }, ["97.43"], ["100"], ["9.5"], ["-0.10"]);
  t.deepEqual(await money.orderBy("x").collectCols("x"), ["-0.10", "9.50", "97.43", "100.00"]);
  const totals = money.select((c) => [d.max(c.x), sum(c.x), d.avg(c.x)]);
  t.is(totals.schema.simpleString(), "struct<col1:decimal(10,2),col2:decimal(20,2),col3:decimal(14,6)>");
  t.deepEqual(await tuples(totals), [["100.00", "206.83", "51.707500"]]);
  t.throws(() => frameOf({ x: DecimalType(10, 2) }, ["1.005"]), { message: /'1.005' is not .* decimal\(10,2\)/ });
});

test("decimals on both sides of 64 bits sort, compare and sum as one", async (t) => {
  const digits = [
    "-99999999999999999999999",
    "-9223372036854775809",
    "-9223372036854775808",
    "-1",
    "9223372036854775807",
    "9223372036854775808",
  ];
  const wide = frameOf({ x: DecimalType(28, 0) }, ...digits.toReversed().map((x) => [x]));
  t.deepEqual(await wide.orderBy("x").collectCols("x"), digits);
  t.deepEqual(
    await wide
      .filter((c) => c.x.lt("-9223372036854775808"))
      .orderBy("x")
      .collectCols("x"),
    digits.slice(0, 2),
  );
  t.is(await wide.filter((c) => c.x.gt(0)).count(), 2);
  const other = wide.withColumnRenamed("x", "y");
  t.is(await wide.join(other, (l, r) => l.x.lt(r.y)).count(), 15);
  t.is(await wide.filter((c) => d.scalar(other.agg((r) => d.max(r.y))).gt(c.x)).count(), 5);
  t.deepEqual(await wide.collectCols((c) => [sum(c.x), sum(c.x.times(2))]), [
    ["-100000000000000000000002", "-200000000000000000000004"],
  ]);
  t.deepEqual(
    await wide
      .filter((c) => c.x.gt(0))
      .union(wide.filter((c) => c.x.eq(-1)).select((c) => c.x.strictCast(DecimalType(5, 0))))
      .orderBy("x")
      .collectCols("x"),
    digits.slice(3),
  );
});

test("dates outside four-digit years keep their order", async (t) => {
  const days = ["-0001-12-31", "0000-01-01", "1582-10-10", "9999-12-31", "+10000-01-01"];
  const frame = frameOf({ day: d.DateType }, ...days.toReversed().map((day) => [day]));
  t.deepEqual(
    await frame.orderBy("day").collectCols((c) => [c.day, c.day.year()]),
    days.map((day, index) => [day, [-1, 0, 1582, 9999, 10000][index]]),
  );
});

test("timestamps keep microseconds, which a Date rounds down", async (t) => {
  const frame = frameOf({ at: d.TimestampMicrosType }, ["1969-12-31T23:59:59.999999Z"]);
  t.deepEqual(await frame.collectCols("at", col("at", d.TimestampType)), [
    ["1969-12-31T23:59:59.999999Z", new Date(-1)],
  ]);
  const far = frameOf({ at: d.TimestampMicrosType }, ["+290000-01-01T00:00:00Z"]);
  await t.throwsAsync(far.collectCols(col("at", d.TimestampType)), { message: /a Date cannot hold/ });
});

test("a null inside built text makes it null", async (t) => {
  const names = frameOf({ name: nullable(StringType) }, ["Ada"], [null]);
  const built = names.select((c) => [d.concat("Hi ", c.name), d.concat("Hi ", d.coalesce(c.name, "?"))]);
  t.deepEqual(await tuples(built), [
    ["Hi Ada", "Hi Ada"],
    [null, "Hi ?"],
  ]);
  t.deepEqual(
    built.schema.toSparkJson().fields.map((field) => field.nullable),
    [true, false],
  );
});

test("a struct's method wins a clash, and getChild reaches the field", async (t) => {
  const frame = frameOf({ r: StructType({ eq: IntegerType, constructor: IntegerType, ["__proto__"]: IntegerType }) }, [
    JSON.parse('{"eq":1,"constructor":2,"__proto__":3}'),
  ]);
  t.deepEqual(await frame.collectCols((c) => [c.r.getChild("eq"), c.r.constructor, c.r.__proto__, c.r.eq(c.r)]), [
    [1, 2, 3, true],
  ]);
});

test.serial("the clock can be fixed", async (t) => {
  const now = () => session.range(1).collectCols(d.currentTimestamp(), d.currentDate());
  const restore = fixClock("2024-02-29T23:00:00Z");
  t.deepEqual(await now(), [[new Date("2024-02-29T23:00:00Z"), "2024-02-29"]]);
  restore();
  t.true((await now())[0][0] > new Date("2025-01-01"));
});

test("assertFrameEqual lists the rows that differ", async (t) => {
  const frame = frameOf({ name: StringType, x: d.DoubleType }, ["a", 0.1 + 0.2], ["b", NaN]);
  const rows = [
    { name: "b", x: NaN },
    { name: "a", x: 0.3 },
  ];
  await assertFrameEqual(frame, rows, { tolerance: 1e-9 });
  await assertFrameEqual(frame, frame.orderBy(d.desc("name")));
  const { message } = await t.throwsAsync(assertFrameEqual(frame, rows), { name: "AssertionError" });
  t.is(
    message,
    'Expected 2 rows and got 2, and they differ (- expected, + actual):\n  - { name: "a", x: 0.3 }\n  + { name: "a", x: 0.30000000000000004 }',
  );
  await t.throwsAsync(assertFrameEqual(frame, rows, { tolerance: 1e-9, ordered: true }), {
    message: /another order, from index 0/,
  });
  await t.throwsAsync(assertFrameEqual(frame, frame.withColumn("x", lit(1))), { message: /different columns/ });
});
