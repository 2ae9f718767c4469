import { setTimeout as pause } from "node:timers/promises";
import test from "ava";
import Database from "better-sqlite3";
import * as d from "doric-gen";
import {
  DecimalType,
  IntegerType,
  lit,
  LongType,
  nullable,
  openSession,
  StringType,
  StructType,
  tableOf,
} from "doric-gen";
import { databasePath } from "./support.js";

const stock = tableOf(
  "stock",
  { shop: StringType, item: StringType, n: IntegerType, note: nullable(StringType) },
  { key: ["shop", "item"], indexes: [["n"]] },
);
const row = (item, n, note = null) => ({ shop: "a", item, n, note });
const items = (session) => session.table(stock).orderBy("item").collectCols("item", "n");

async function withStock(path) {
  const session = await openSession(path);
  await session.insert(stock, [row("milk", 1), row("tea", 2)]);
  return session;
}

test("an insert with one bad row writes nothing, not even the table", async (t) => {
  const session = await openSession();
  const rows = Array.from({ length: 1000 }, (_, index) => row(`item ${index}`, index));
  await t.throwsAsync(session.insert(stock, rows.with(900, row("x", "9"))), {
    message: /rows\[900\].*`n`: '9' is not a whole number/,
  });
  const error = await t.throwsAsync(session.insert(stock, rows.with(700, rows[3])));
  t.is(error.errorClass, "DUPLICATE_KEY");
  t.regex(error.message, /rows\[700\].*`item` is 'item 3'/);
  t.deepEqual(await session.tables(), []);
});

test("a nullable key refuses null, and is never made up", async (t) => {
  const session = await openSession();
  await t.throwsAsync(session.insert(tableOf("t", { id: nullable(LongType) }, { key: ["id"] }), [{}]), {
    message: /NOT NULL/,
  });
});

test("upsert counts what it changed, from rows and from a frame", async (t) => {
  const session = await withStock();
  t.deepEqual(await session.upsert(stock, [row("milk", 1), row("tea", 2, "green"), row("jam", 3)]), {
    inserted: 1,
    updated: 1,
    unchanged: 1,
  });
  const doubled = session.table(stock).filter(stock.n.gt(1)).withColumn("n", stock.n.times(2));
  t.deepEqual(await session.upsert(stock, doubled), { inserted: 0, updated: 2, unchanged: 0 });
  t.deepEqual(await items(session), [
    ["jam", 6],
    ["milk", 1],
    ["tea", 4],
  ]);
  await t.throwsAsync(session.upsert(tableOf("keyless", { n: IntegerType }), [{ n: 1 }]), { message: /needs the key/ });
});

test("update and delete give the number of rows, and a failure changes none", async (t) => {
  const session = await withStock();
  t.is(await session.update(stock, { n: stock.n.plus(10), note: "more" }, stock.item.eq("tea")), 1);
  t.is(
    (await t.throwsAsync(session.update(stock, { n: stock.n.times(1_000_000_000) }, lit(true)))).errorClass,
    "ARITHMETIC_OVERFLOW",
  );
  await t.throwsAsync(session.update(stock, { item: stock.note }, lit(true)), { message: /`item`.*null/ });
  await t.throwsAsync(session.delete(stock), { message: /needs a condition/ });
  t.is(await session.delete(stock, (c) => c.n.lt(d.scalar(session.table(stock).agg(d.max(stock.n))))), 1);
  t.deepEqual(await items(session), [["tea", 12]]);
});

test("write.table has modes, and can overwrite the table that it reads", async (t) => {
  const session = await withStock();
  const changed = session.table(stock).select(stock.n.plus(1).as("n"), stock.item.upper().as("item"), "shop");
  t.is((await t.throwsAsync(changed.write.table(stock))).errorClass, "TABLE_OR_VIEW_ALREADY_EXISTS");
  await changed.write.table(stock, { mode: "ignore" });
  await changed.write.table(stock, { mode: "overwrite" });
  await t.throwsAsync(changed.withColumn("n", (c) => c.n.mod(0)).write.table(stock, { mode: "overwrite" }));
  await t.throwsAsync(changed.withColumn("extra", 1).drop("shop").write.table(stock), { message: /Found 2 errors/ });
  t.deepEqual(await items(session), [
    ["MILK", 2],
    ["TEA", 3],
  ]);
  await changed.write.table("copy");
  t.is((await session.table("copy")).schema.simpleString(), "struct<n:int,item:string,shop:string>");
});

test("a transaction is all or nothing, and nests", async (t) => {
  const session = await withStock();
  const failure = new Error("no");
  await session.transaction(async (tx) => {
    await tx.insert(stock, [row("jam", 3)]);
    const inner = tx.transaction(async (nested) => {
      await nested.delete(stock, lit(true));
      throw failure;
    });
    await t.throwsAsync(inner, { is: failure });
    t.is(await session.table(stock).count(), 3, "a frame of the session sees the transaction");
  });
  await t.throwsAsync(
    session.transaction(async (tx) => (await tx.dropTable(stock), Promise.reject(failure))),
    { is: failure },
  );
  t.is(await session.table(stock).count(), 3);
});

test("other work on the session waits, and is not lost in a rollback", async (t) => {
  const session = await withStock();
  const doomed = session.transaction(async (tx) => {
    await tx.delete(stock, lit(true));
    await pause(20);
    throw new Error("no");
  });
  const [, , seen] = await Promise.all([
    t.throwsAsync(doomed),
    session.insert(stock, [row("jam", 3)]),
    session.table(stock).count(),
  ]);
  t.is(seen, 3);
});

test("a write waits for another connection's lock without blocking it, up to lockTimeout", async (t) => {
  const path = databasePath(t);
  const [first, patient, hasty] = [
    await withStock(path),
    await openSession(path),
    await openSession(path, { lockTimeout: 10 }),
  ];
  let waiting;
  await first.transaction(async (tx) => {
    await tx.insert(stock, [row("jam", 3)]);
    waiting = patient.update(stock, { n: 0 }, lit(true));
    await t.throwsAsync(hasty.delete(stock, lit(true)), { message: /locked for longer than lockTimeout/ });
  });
  t.is(await waiting, 3);
  for (const session of [first, patient, hasty]) await session.close();
  await t.throwsAsync(first.table(stock).count(), { message: /session is closed/ });
});

test("a stream gives the rows that were there at its start, while the loop writes", async (t) => {
  const session = await openSession();
  const ids = tableOf("ids", { id: LongType });
  await session.range(3500).write.table(ids);
  let seen = 0;
  for await (const { id } of session.table(ids).stream()) if (seen++ % 1000 === 0) await session.insert(ids, [{ id }]);
  t.deepEqual([seen, await session.table(ids).count()], [3500, 3504]);
});

test("an insert reports progress, and an abort undoes it", async (t) => {
  const session = await withStock();
  const controller = new AbortController();
  const reported = [];
  const onProgress = ({ rows }) => reported.push(rows) === 2 && controller.abort(new Error("enough"));
  const rows = Array.from({ length: 30_000 }, (_, index) => row(`item ${index}`, index));
  await t.throwsAsync(session.insert(stock, rows, { onProgress, signal: controller.signal }), { message: "enough" });
  t.deepEqual([reported, await session.table(stock).count()], [[10_000, 20_000], 2]);
});

test("a table that has drifted is refused with every difference", async (t) => {
  const session = await withStock();
  const drifted = tableOf("stock", { n: StringType, iten: StringType });
  const { errors } = await t.throwsAsync(session.table(drifted).collect(), { instanceOf: d.DoricMultiError });
  t.deepEqual(
    errors.map(({ errorClass }) => errorClass),
    ["DATATYPE_MISMATCH", "UNRESOLVED_COLUMN.WITH_SUGGESTION"],
  );
  t.regex(errors[0].location.file, /tables\.test\.js$/);
  await t.throwsAsync(session.table("stok"), { message: /TABLE_OR_VIEW_NOT_FOUND.*\[`stock`\]/ });
  await t.throwsAsync(
    session
      .table(stock)
      .union((await withStock()).table(stock))
      .count(),
    { message: /another session/ },
  );
  await t.throwsAsync(session.insert(tableOf("twins", { a: IntegerType, A: IntegerType }), []), {
    message: /cannot store both `a` and `A`/,
  });
});

test("ensureTable adds, renames and widens, and keeps rows, indexes and triggers", async (t) => {
  const path = databasePath(t);
  const session = await openSession(path);
  const before = tableOf(
    "t",
    { id: IntegerType, old: DecimalType(5, 1), at: StructType({ x: IntegerType }) },
    { key: ["id"], indexes: [["old"]] },
  );
  await session.insert(before, [{ id: 1, old: "1.5", at: { x: 2 } }]);
  const raw = new Database(path);
  raw.exec("CREATE TRIGGER watch AFTER DELETE ON t BEGIN SELECT 1; END");
  const shape = {
    id: LongType,
    price: nullable(DecimalType(30, 3)),
    at: StructType({ x: IntegerType, y: nullable(IntegerType) }),
    note: nullable(StringType),
  };
  const after = tableOf("t", shape, { key: ["id"], indexes: [["price"]], formerNames: { price: ["old"] } });
  await t.throwsAsync(session.table(after).collect(), { message: /still called `old`: ensureTable renames it/ });
  t.is((await session.ensureTable(after)).length, 5);
  t.deepEqual(await session.ensureTable(after), []);
  t.deepEqual(
    await session
      .table(after)
      .filter(after.at.eq({ x: 2 }))
      .collect(),
    [{ id: 1n, price: "1.500", at: { x: 2, y: null }, note: null }],
  );
  t.deepEqual(raw.prepare("SELECT type FROM sqlite_schema WHERE tbl_name = 't' ORDER BY 1").pluck().all(), [
    "index",
    "table",
    "trigger",
  ]);
  raw.close();
  await session.close();
});

test("ensureTable refuses lossy changes with the list, and changes nothing", async (t) => {
  const session = await withStock();
  const lossy = tableOf(
    "stock",
    { shop: StringType, item: StringType, n: d.ShortType, fresh: IntegerType, fine: nullable(IntegerType) },
    { key: ["shop"] },
  );
  const { errors } = await t.throwsAsync(session.ensureTable(lossy));
  t.deepEqual(
    errors.map(({ message }) => /`\w+`|The key/.exec(message)[0]),
    ["`n`", "`fresh`", "`note`", "The key"],
  );
  t.deepEqual((await session.table("stock")).columns, ["shop", "item", "n", "note"]);
});

test("keys and indexes serve queries, and values are bound", async (t) => {
  const session = await withStock();
  const found = session.table(stock).filter(stock.n.eq(424242));
  t.regex(await found.explain(), /USING INDEX stock_n_/);
  t.notRegex(found.toSql(), /424242/);
});

test("collated text is stored, and comparing it is refused by name", async (t) => {
  const session = await openSession();
  const frame = session.createDataFrame({ s: d.parseType("string collate UTF8_LCASE") }, [{ s: "a" }, { s: "A" }]);
  t.deepEqual(await frame.collectCols("s"), ["a", "A"]);
  for (const query of [frame.distinct(), frame.orderBy("s"), frame.filter((c) => c.s.eq("a"))])
    await t.throwsAsync(query.collect(), { message: /collation UTF8_LCASE/ });
  t.is(
    await frame
      .select((c) => c.s.cast(StringType))
      .distinct()
      .count(),
    2,
  );
});

test("raw SQL sees plain forms, or refuses", async (t) => {
  const session = await openSession();
  const frame = session.createDataFrame({ price: DecimalType(10, 2), at: d.TimestampType }, [
    { price: "1.25", at: new Date("2024-02-29T12:00:00Z") },
  ]);
  const values = await frame.collectCols((c) => [
    d.sql`${c.price} * 2`.asDoric(DecimalType(10, 2)),
    d.sql`date(${c.at}, '+1 day')`.asDoric(d.DateType),
  ]);
  t.deepEqual(values, [["2.50", "2024-03-01"]]);
  await t.throwsAsync(
    frame.collectCols((c) => d.sql`${c.price.cast(DecimalType(30, 2))}`.asDoric(StringType)),
    { message: /no form for DecimalType\(30, 2\)/ },
  );
});

test("queries of one shape share their SQL, and never their answers", async (t) => {
  const session = await withStock();
  const table = session.table(stock);
  const [one, two] = [lit(1), lit(2)];
  const answers = [
    [table.filter(stock.n.eq(1)), ["milk"]],
    [table.filter(stock.n.eq(2)), ["tea"]],
    [table.filter(stock.n.gte(one).and(stock.n.lte(one))), ["milk"]],
    [table.filter(stock.n.gte(one).and(stock.n.lte(two))), ["milk", "tea"]],
    [table.filter(stock.n.plus(two).eq(3).and(stock.n.lt(two))), ["milk"]],
    [table.filter(stock.n.plus(2).eq(3).and(stock.n.lt(1))), []],
    [table.withColumn("n", 1).filter((c) => c.n.eq(1)), ["milk", "tea"]],
    [table.withColumn("n", 1).filter((c) => c.n.eq(2)), []],
    [table.orderBy("n").limit(1), ["milk"]],
    [table.orderBy(d.desc("n")).limit(1), ["tea"]],
  ];
  for (const [frame, expected] of [...answers, ...answers])
    t.deepEqual((await frame.collectCols("item")).sort(), expected);
});

test("a subquery in an update sees the table as it was", async (t) => {
  const session = await withStock();
  await session.insert(stock, [row("yam", 4)]);
  const upTo = session.table(stock).filter(stock.item.lte(d.outer(stock.item)));
  t.is(await session.update(stock, { n: d.coalesce(d.scalar(upTo.agg(d.sum(stock.n))), 0) }, lit(true)), 3);
  t.deepEqual(await items(session), [
    ["milk", 1],
    ["tea", 3],
    ["yam", 7],
  ]);
});

test("a codec may start a query of its own", async (t) => {
  const session = await withStock(databasePath(t));
  const Counted = StringType.customType("Counted", { decode: () => session.table(stock).count(), encode: String });
  t.deepEqual(await Promise.all(await session.table(stock).collectCols(d.col("item", Counted))), [2, 2]);
  await session.close();
});
