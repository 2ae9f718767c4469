import { setTimeout as pause } from "node:timers/promises";
import test from "ava";
import Database from "better-sqlite3";
import * as d from "doric-gen";
import { databasePath } from "./support.js";

const numbers = d.tableOf("numbers", { id: d.IntegerType });

async function open(t, path) {
  const session = await d.openSession(path);
  t.teardown(() => session.close());
  return session;
}

test("a write through a transaction that was rolled back is refused, not committed alone", async (t) => {
  const session = await open(t);
  await session.ensureTable(numbers);
  let late;
  const failed = session.transaction((tx) => {
    late = pause(5).then(() => tx.insert(numbers, [{ id: 2 }]));
    return Promise.all([tx.insert(numbers, [{ id: null }]), late]);
  });
  await t.throwsAsync(failed, { message: /null/ });
  await t.throwsAsync(late, { message: /rolled back/ });
  t.is(await session.table(numbers).count(), 0);
});

test("a query reads one state of the database, though another session migrates it midway", async (t) => {
  for (const read of [(frame) => frame.collect(), (frame) => frame.stream()]) {
    const path = databasePath(t);
    const [session, other] = [await open(t, path), await open(t, path)];
    const [cents, mills] = [2, 3].map((scale) => d.tableOf("prices", { price: d.DecimalType(scale + 8, scale) }));
    await session.insert(cents, [{ price: "1.50" }]);
    await session.range(1).write.json(`${path}.json`);
    // Reading a file gives the other session its turn.
    const file = await session.read.json(`${path}.json`);
    const prices = (async () => {
      const found = [];
      for await (const row of await read(session.table(cents).crossJoin(file))) found.push(row.price);
      return found;
    })();
    await other.ensureTable(mills);
    t.deepEqual(await prices, ["1.50"]);
    t.deepEqual(await session.table(mills).collectCols("price"), ["1.500"]);
  }
});

test("the side table cannot be dropped or written as a table", async (t) => {
  const session = await open(t);
  await session.insert(numbers, [{ id: 1 }]);
  await t.throwsAsync(session.dropTable("doric_gen_tables"), { message: /reserved/ });
  const side = d.tableOf("DORIC_GEN_TABLES", { name: d.StringType });
  await t.throwsAsync(session.delete(side, side.name.isNotNull()), { message: /reserved/ });
  t.is(await session.table(numbers).count(), 1);
});

test("a migration keeps a trigger that spells its table in another case", async (t) => {
  const path = databasePath(t);
  const session = await open(t, path);
  await session.ensureTable(numbers);
  new Database(path)
    .exec("CREATE TRIGGER guard BEFORE INSERT ON NUMBERS BEGIN SELECT RAISE(ABORT, 'closed'); END")
    .close();
  const wider = d.tableOf("numbers", { id: d.LongType });
  await session.ensureTable(wider);
  await t.throwsAsync(session.insert(wider, [{ id: 1 }]), { message: /closed/ });
});

test("upsert tells the two zeros apart", async (t) => {
  const session = await open(t);
  const readings = d.tableOf("readings", { id: d.IntegerType, value: d.DoubleType }, { key: ["id"] });
  const rows = (...values) => values.map((value, id) => ({ id, value }));
  await session.insert(readings, rows(0, NaN));
  t.deepEqual(await session.upsert(readings, rows(-0, NaN)), { inserted: 0, updated: 1, unchanged: 1 });
  t.deepEqual(await session.table(readings).collect(), rows(-0, NaN));
});

test("a lockTimeout that is no length of time is refused", async (t) => {
  for (const lockTimeout of ["5", NaN, -1])
    await t.throwsAsync(d.openSession(":memory:", { lockTimeout }), { message: /lockTimeout/ });
});
