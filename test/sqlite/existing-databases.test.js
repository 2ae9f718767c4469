import { readFileSync, writeFileSync } from "node:fs";
import test from "ava";
import Database from "better-sqlite3";
import * as d from "doric-gen";
import {
  BooleanType,
  DateType,
  DecimalType,
  LongType,
  nullable,
  openSession,
  StringType,
  tableOf,
  TimestampType,
} from "doric-gen";
import { databasePath } from "./support.js";

const APPLICATION = `
  PRAGMA user_version = 7;
  CREATE TABLE customers (id INTEGER PRIMARY KEY, email VARCHAR(80) COLLATE NOCASE UNIQUE);
  CREATE TABLE orders (
    id INTEGER PRIMARY KEY, customer INTEGER NOT NULL REFERENCES customers, total REAL NOT NULL, paid BOOLEAN NOT NULL DEFAULT 0,
    due DATE, created DATETIME DEFAULT CURRENT_TIMESTAMP, seen INTEGER, seen_ms INTEGER, tags TEXT, secret TEXT DEFAULT 'kept');
  CREATE TABLE audit (id INTEGER);
  CREATE TRIGGER log AFTER UPDATE ON orders BEGIN INSERT INTO audit VALUES (new.id); END;
  INSERT INTO customers VALUES (1, 'Ada@example.org');
  INSERT INTO orders VALUES (1, 1, 0.1 + 0.2, 1, '2024-02-29', '2024-02-29 12:00:00', 1709208000, 1709208000123, '{"size":2}', 'x');`;

const customers = tableOf("customers", { id: LongType, email: nullable(StringType) });
const orders = tableOf("orders", {
  id: nullable(LongType),
  customer: LongType,
  total: DecimalType(10, 2),
  paid: nullable(BooleanType),
  due: nullable(DateType),
  created: nullable(TimestampType),
  seen: nullable(TimestampType),
  seen_ms: nullable(TimestampType),
  tags: nullable(d.MapType(StringType, d.IntegerType)),
});
const noon = new Date("2024-02-29T12:00:00Z");

async function application(t, options) {
  const path = databasePath(t);
  const owner = new Database(path);
  owner.exec(APPLICATION);
  const session = await openSession(path, options);
  t.teardown(async () => (owner.close(), session.close()));
  return { path, owner, session };
}

test("the usual forms are read as their types, and reading alters nothing", async (t) => {
  const { path, session } = await application(t);
  const before = readFileSync(path);
  const expected = {
    id: 1n,
    customer: 1n,
    total: "0.30",
    paid: true,
    due: "2024-02-29",
    created: noon,
    seen: noon,
    seen_ms: new Date(+noon + 123),
    tags: new Map([["size", 2]]),
  };
  t.deepEqual(
    await session
      .table(orders)
      .filter(orders.created.eq(orders.seen).and(orders.total.eq("0.3")))
      .cache()
      .collect(),
    [expected],
  );
  t.is(
    (await session.table("orders")).drop("seen", "seen_ms", "tags", "secret").schema.simpleString(),
    "struct<id:bigint,customer:bigint,total:double,paid:boolean,due:date,created:timestamp>",
  );
  t.deepEqual(readFileSync(path), before);
});

test("a column's collation does not change an answer, and its index is still used", async (t) => {
  const { session } = await application(t);
  const find = (email) => session.table(customers).filter(customers.email.eq(email));
  t.deepEqual([await find("Ada@example.org").count(), await find("ada@example.org").count()], [1, 0]);
  t.regex(await find("x").explain(), /SEARCH .* INDEX/);
});

test("writes use the owner's forms, defaults, triggers and foreign keys", async (t) => {
  const { owner, session } = await application(t);
  await session.insert(orders, [
    { customer: 1, total: "19.99", due: "2024-03-01", seen: noon, seen_ms: noon, tags: new Map([["a", 1]]) },
  ]);
  await session.update(orders, { created: orders.seen, total: orders.total.plus(1) }, orders.id.eq(2));
  const stored = {
    id: 2,
    customer: 1,
    total: 20.99,
    paid: 0,
    due: "2024-03-01",
    created: "2024-02-29 12:00:00",
    seen: 1709208000,
    seen_ms: 1709208000000,
    tags: '{"a":1}',
    secret: "kept",
  };
  t.deepEqual(owner.prepare("SELECT * FROM orders WHERE id = 2").get(), stored);
  t.deepEqual(await session.upsert(orders, await session.table(orders).filter(orders.id.eq(2)).collect()), {
    inserted: 0,
    updated: 0,
    unchanged: 1,
  });
  t.deepEqual(owner.prepare("SELECT id FROM audit").pluck().all(), [2]);
  await t.throwsAsync(session.insert(orders, [{ customer: 9, total: "1" }]), { message: /rows\[0\].*FOREIGN KEY/ });
  t.deepEqual(
    [owner.pragma("user_version", { simple: true }), owner.pragma("journal_mode", { simple: true })],
    [7, "delete"],
  );
  t.deepEqual(owner.prepare("SELECT name FROM sqlite_schema WHERE name LIKE 'doric%'").all(), []);
});

test("a value that the column would change is refused", async (t) => {
  const { session } = await application(t);
  await t.throwsAsync(session.insert(orders, [{ customer: 1, total: "1", seen: new Date(1500) }]), {
    message: /`seen`: the column holds whole seconds/,
  });
  const wide = tableOf("orders", { customer: LongType, total: DecimalType(30, 2) });
  await t.throwsAsync(session.insert(wide, [{ customer: 1, total: "123456789012345678901.23" }]), {
    message: /would change in a column declared REAL/,
  });
  await t.throwsAsync(session.table(tableOf("orders", { seen: DecimalType(10, 2) })).collect(), {
    message: /units or cents/,
  });
});

test("a cell that is not of its type is an error, even inside a sum", async (t) => {
  const { owner, session } = await application(t);
  owner.exec("PRAGMA foreign_keys = OFF; INSERT INTO orders (customer, total) VALUES ('n/a', 1.005)");
  await t.throwsAsync(session.table(orders).collectCols(d.sum(orders.customer)), {
    message: /`customer` of `orders`.*'n\/a'/,
  });
  await t.throwsAsync(session.table(orders).collectCols(orders.total), {
    message: /1\.005 is not a value of decimal\(10,2\)/,
  });
});

test("ensureTable adds a column to another program's table in a form that it would use", async (t) => {
  const { owner, session } = await application(t);
  const extended = tableOf("customers", { id: LongType, joined: nullable(TimestampType) });
  t.deepEqual(await session.ensureTable(extended), ["Added the column `joined`."]);
  await session.update(extended, { joined: noon }, d.lit(true));
  t.deepEqual(owner.prepare("SELECT * FROM customers").get(), {
    id: 1,
    email: "Ada@example.org",
    joined: "2024-02-29T12:00:00.000Z",
  });
});

test("a table that another program made anew is not read in our forms", async (t) => {
  const { owner, session } = await application(t);
  const prices = tableOf("prices", { price: DecimalType(10, 2) });
  await session.insert(prices, [{ price: "5.00" }]);
  owner.exec("DROP TABLE prices; CREATE TABLE prices (price NUMERIC); INSERT INTO prices VALUES (5)");
  t.deepEqual(await session.table(prices).collectCols("price"), ["5.00"]);
});

test("read-only sessions refuse writes, and bad paths say why", async (t) => {
  const { path, session } = await application(t, { readOnly: true });
  t.is(
    await session
      .table(orders)
      .crossJoin(session.createDataFrame({ n: LongType }, Array(500).fill({ n: 1 })))
      .count(),
    500,
  );
  await t.throwsAsync(session.delete(orders, d.lit(true)), {
    message: /delete writes, and the session was opened read-only/,
  });
  await t.throwsAsync(openSession(`${path}.missing`, { readOnly: true }), { message: /cannot be opened/ });
  await t.throwsAsync(openSession(`${path}.folder/app.db`), { message: /directory does not exist/ });
  writeFileSync(`${path}.txt`, "name,age\n".repeat(100));
  await t.throwsAsync(openSession(`${path}.txt`), { message: /not an SQLite database/ });
});

test("a trigger keeps its own way with conflicts, and a table's is overruled", async (t) => {
  const { owner, session } = await application(t);
  owner.exec(`
    CREATE TABLE visits (id INTEGER);
    CREATE TABLE seen (id INTEGER UNIQUE);
    CREATE TRIGGER added AFTER INSERT ON visits BEGIN INSERT OR IGNORE INTO seen VALUES (new.id); END;
    CREATE TRIGGER changed AFTER UPDATE ON visits BEGIN INSERT OR IGNORE INTO seen VALUES (new.id); END;
    CREATE TABLE once (id INTEGER UNIQUE ON /* quietly */ CONFLICT IGNORE);`);
  const [visits, once] = ["visits", "once"].map((name) => tableOf(name, { id: LongType }));
  await session.insert(visits, [{ id: 1 }, { id: 1 }]);
  await session.insert(visits, [{ id: 1 }]);
  await session.range(2).write.table(visits, { mode: "append" });
  t.is(await session.update(visits, { id: 1 }, visits.id.lt(9)), 5);
  await t.throwsAsync(session.insert(once, [{ id: 1 }, { id: 1 }]), { message: /^\[DUPLICATE_KEY/ });
});

test("an overwrite that would cascade into another table is refused", async (t) => {
  const { owner, session } = await application(t);
  owner.exec(`
    CREATE TABLE teams (id INTEGER PRIMARY KEY);
    CREATE TABLE players (team INTEGER REFERENCES Teams ON DELETE CASCADE);
    INSERT INTO teams VALUES (0);
    INSERT INTO players VALUES (0);`);
  const overwrite = session.range(2).write.table(tableOf("teams", { id: LongType }), { mode: "overwrite" });
  await t.throwsAsync(overwrite, { message: /`players`.*upsert/ });
  t.deepEqual(owner.prepare("SELECT team FROM players").pluck().all(), [0]);
});

test("what a column's affinity would change is refused, or written so that it comes back", async (t) => {
  const { owner, session } = await application(t);
  owner.exec("CREATE TABLE lax (code ANY, big REAL, ratio TEXT); CREATE TABLE exact (code ANY) STRICT");
  const lax = tableOf("lax", { code: nullable(StringType), big: nullable(LongType), ratio: nullable(d.FloatType) });
  await t.throwsAsync(session.insert(lax, [{ code: "007" }]), { message: /would change/ });
  await t.throwsAsync(session.insert(lax, [{ big: 2n ** 60n }]), { message: /would change/ });
  await session.insert(lax, [{ ratio: Infinity }, { ratio: -0 }]);
  t.deepEqual(await session.table(lax).collectCols("ratio"), [Infinity, -0]);
  const exact = tableOf("exact", { code: StringType });
  await session.insert(exact, [{ code: "007" }]);
  t.deepEqual(await session.table(exact).collectCols("code"), ["007"]);
});

test("upsert never takes a key in another case for its own", async (t) => {
  const { owner, session } = await application(t);
  owner.exec("CREATE TABLE tags (tag TEXT COLLATE NOCASE, uses INTEGER); INSERT INTO tags VALUES ('us', 1)");
  const tags = tableOf("tags", { tag: StringType, uses: LongType }, { key: ["tag"] });
  t.like(await session.upsert(tags, [{ tag: "US", uses: 2 }]), { inserted: 1 });
  t.deepEqual(await session.table(tags).orderBy("tag").collectCols("uses"), [2n, 1n]);
});

test("an integer key that is not a rowid is checked like any column", async (t) => {
  const { owner, session } = await application(t);
  owner.exec("CREATE TABLE odd (id INTEGER PRIMARY KEY) WITHOUT ROWID; INSERT INTO odd VALUES ('seven')");
  await t.throwsAsync(session.table(tableOf("odd", { id: LongType })).collect(), { message: /seven/ });
});

test("a null where the schema has none is never counted as a value", async (t) => {
  const { owner, session } = await application(t);
  owner.exec("INSERT INTO customers VALUES (2, NULL)");
  const strict = tableOf("customers", { email: StringType });
  await t.throwsAsync(session.table(strict).collect(), { message: /email/ });
  t.deepEqual(await session.table(strict).collectCols(d.count(strict.email)), [1n]);
  t.is(await session.table(strict).filter(strict.email.isNull()).count(), 1);
});

test("a database in UTF-16, where text would sort differently, is refused", async (t) => {
  const path = databasePath(t);
  new Database(path).exec("PRAGMA encoding = 'UTF-16le'; CREATE TABLE words (word TEXT)").close();
  await t.throwsAsync(openSession(path), { message: /UTF-16le/ });
});

test("a join on converted columns still gets an index", async (t) => {
  const { session } = await application(t);
  const other = d.alias(orders, "other");
  for (const how of ["inner", "left"]) {
    const joined = session.table(orders).join(session.table(other), orders.created.eq(other.seen), how);
    t.is(await joined.count(), 1);
    t.regex(await joined.select(orders.total, other.due).explain(), /AUTOMATIC .*INDEX/);
  }
});
