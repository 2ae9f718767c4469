// Looking up, collecting, inserting and grouping rows, beside better-sqlite3, Kysely, Drizzle and DuckDB.
import { DuckDBInstance } from "@duckdb/node-api";
import Database from "better-sqlite3";
import * as d from "doric-gen";
import * as drizzleOrm from "drizzle-orm";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { Kysely, SqliteDialect } from "kysely";
import { line, race, times } from "./measure.js";

const int = d.IntegerType;
export const items = d.tableOf(
  "items",
  {
    id: int,
    shelf: int,
    stock: int,
    sold: int,
    price: d.DoubleType,
    weight: d.DoubleType,
    name: d.StringType,
    kind: d.StringType,
  },
  { key: ["id"] },
);
const CREATE = `CREATE TABLE items (id INTEGER PRIMARY KEY, shelf INTEGER NOT NULL, stock INTEGER NOT NULL, sold INTEGER NOT NULL,
  price REAL NOT NULL, weight REAL NOT NULL, name TEXT NOT NULL, kind TEXT NOT NULL)`;
const drizzleItems = sqliteTable("items", {
  id: integer().primaryKey(),
  shelf: integer(),
  stock: integer(),
  sold: integer(),
  price: real(),
  weight: real(),
  name: text(),
  kind: text(),
});

export const rowsOf = (count) =>
  times(count, (id) => ({
    id,
    shelf: id % 1000,
    stock: (id * 7) % 500,
    sold: (id * 13) % 9000,
    price: (id % 977) / 4,
    weight: (id % 31) / 8,
    name: `item ${id}`,
    kind: `kind ${id % 10}`,
  }));

function peers() {
  const raw = new Database(":memory:").exec(CREATE);
  return { raw, kysely: new Kysely({ dialect: new SqliteDialect({ database: raw }) }), orm: drizzle(raw) };
}

function insertRaw(raw, rows) {
  const insert = raw.prepare("INSERT INTO items VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
  raw.transaction(() => {
    for (const row of rows)
      insert.run(row.id, row.shelf, row.stock, row.sold, row.price, row.weight, row.name, row.kind);
  })();
}

export async function sessionWith(rows) {
  const session = await d.openSession();
  await session.insert(items, rows);
  return session;
}

async function loaded(count) {
  const [rows, others] = [rowsOf(count), peers()];
  insertRaw(others.raw, rows);
  return { session: await sessionWith(rows), ...others };
}

export async function lookup() {
  const { session, raw, kysely, orm } = await loaded(200_000);
  const prepared = raw.prepare("SELECT * FROM items WHERE id = ?");
  const repeated = (find) => async () => {
    let total = 0;
    for (let index = 0; index < 20_000; index++) total += (await find((index * 7919) % 200_000))[0].sold;
    return total;
  };
  const figures = await race({
    ours: repeated((id) => session.table(items).filter(items.id.eq(id)).collect()),
    Kysely: repeated((id) => kysely.selectFrom("items").selectAll().where("id", "=", id).execute()),
    Drizzle: repeated((id) => orm.select().from(drizzleItems).where(drizzleOrm.eq(drizzleItems.id, id))),
    "raw prepared": repeated((id) => prepared.all(id)),
  });
  return line("Build and run 20,000 keyed lookups", figures, "Kysely", 0.4);
}

export async function collect() {
  const { session, raw, kysely, orm } = await loaded(200_000);
  const figures = await race({
    ours: () => session.table(items).collect(),
    "raw all()": () => raw.prepare("SELECT * FROM items").all(),
    Kysely: () => kysely.selectFrom("items").selectAll().execute(),
    Drizzle: () => orm.select().from(drizzleItems),
  });
  return line("Collect 200,000 rows × 8 columns", figures, "raw all()", 0.5);
}

export async function insert() {
  const rows = rowsOf(200_000);
  const chunks = times(200, (index) => rows.slice(index * 1000, (index + 1) * 1000));
  const peer = (run) => ({ before: peers, run, answer: (_, { raw }) => raw.prepare("SELECT * FROM items").all() });
  const figures = await race(
    {
      ours: {
        before: () => d.openSession(),
        run: (session) => session.insert(items, rows),
        answer: (_, session) => session.table(items).collect(),
      },
      "raw loop": peer(({ raw }) => insertRaw(raw, rows)),
      Kysely: peer(({ kysely }) =>
        kysely.transaction().execute(async (tx) => {
          for (const chunk of chunks) await tx.insertInto("items").values(chunk).execute();
        }),
      ),
      Drizzle: peer(({ orm }) =>
        orm.transaction((tx) => chunks.forEach((chunk) => tx.insert(drizzleItems).values(chunk).run())),
      ),
    },
    { rounds: 5 },
  );
  return line("Insert 200,000 rows", figures, "raw loop", 0.9);
}

export const totalsOf = (session, column) =>
  session
    .table(items)
    .filter(items.stock.gt(100))
    .groupBy(items.kind)
    .agg(d.sum(items[column]).as("total"))
    .orderBy(items.kind);

export async function group() {
  const { session, raw, kysely } = await loaded(1_000_000);
  const duck = await (await DuckDBInstance.create(":memory:")).connect();
  await duck.run(`CREATE TABLE items AS SELECT (i * 7) % 500 AS stock, (i * 13) % 9000 AS sold, ((i % 977) / 4)::DOUBLE AS price,
    'kind ' || (i % 10) AS kind FROM range(1000000) AS t(i)`);
  const answer = (rows) => rows.map(({ kind, total }) => [kind, Number(total)]);
  const lines = [];
  for (const [column, type] of [
    ["sold", "ints"],
    ["price", "doubles"],
  ]) {
    const sql = `SELECT kind, sum(${column}) AS total FROM items WHERE stock > 100 GROUP BY kind ORDER BY kind`;
    const built = kysely.selectFrom("items").where("stock", ">", 100).groupBy("kind").orderBy("kind");
    const figures = await race({
      ours: { run: () => totalsOf(session, column).collect(), answer },
      "hand-written SQL": { run: () => raw.prepare(sql).all(), answer },
      Kysely: { run: () => built.select((eb) => ["kind", eb.fn.sum(column).as("total")]).execute(), answer },
      DuckDB: { run: async () => (await duck.runAndReadAll(sql)).getRowObjects(), answer },
    });
    lines.push(line(`Filter, group and sum ${type}, 1,000,000 rows`, figures, "hand-written SQL", 1.1));
  }
  return lines;
}

export async function customAgg() {
  const groups = (await sessionWith(rowsOf(1_000_000))).table(items).groupBy(items.shelf);
  const run = (aggregate) => () => groups.agg(aggregate.as("value")).orderBy(items.shelf).collect();
  const mean = d.customAgg(items.sold, {
    zero: d.struct(d.lit(0n), d.lit(0n)),
    update: (state, sold) => d.struct(state.col1.plus(sold), state.col2.plus(1)),
    merge: (a, b) => d.struct(a.col1.plus(b.col1), a.col2.plus(b.col2)),
    evaluate: (state) => state.col1.div(state.col2),
  });
  const spread = d.customAgg(items.sold, {
    zero: d.struct(d.lit(2147483647), d.lit(0)),
    update: (state, sold) => d.struct(d.least(state.col1, sold), d.greatest(state.col2, sold)),
    merge: (a, b) => d.struct(d.least(a.col1, b.col1), d.greatest(a.col2, b.col2)),
    evaluate: (state) => state.col2.minus(state.col1),
  });
  return [
    line(
      "Grouped customAgg, additive",
      await race({ ours: run(mean), "built-ins": run(d.sum(items.sold).div(d.count())) }),
      "built-ins",
      1.15,
    ),
    line(
      "Grouped customAgg, not additive",
      await race({ ours: run(spread), "built-ins": run(d.max(items.sold).minus(d.min(items.sold))) }),
      "built-ins",
      2,
    ),
  ];
}
