// The 22 queries on a few hundred seeded rows, against the hand-written SQL that the benchmark uses.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import test from "ava";
import Database from "better-sqlite3";
import { nameOf, schemaOf } from "doric-gen";
import { check } from "doric-gen/codegen";
import { tables } from "../../dist/examples/tpch/load.js";
import { queries } from "../../dist/examples/tpch/queries.js";
import { session } from "../support/session.js";

let state = 22;
const below = (limit) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * limit);
const pick = (...values) => values[below(values.length)];
const day = () => `${pick(1993, 1994, 1994, 1995, 1996)}-${pick("02", "03", "09", "11")}-1${below(10)}`;
const cents = (least, span) => () => ((least + below(span)) / 100).toFixed(2);

const SIZES = {
  region: 3,
  nation: 5,
  supplier: 10,
  customer: 60,
  part: 60,
  partsupp: 240,
  orders: 300,
  lineitem: 3000,
};
const NATIONS = [
  ["FRANCE", 0],
  ["GERMANY", 0],
  ["BRAZIL", 1],
  ["CANADA", 1],
  ["SAUDI ARABIA", 2],
];
/** Values that the queries ask for, by column. Any other column counts up, or is text. */
const VALUES = {
  r_name: (row) => ["EUROPE", "AMERICA", "ASIA"][row],
  n_name: (row) => NATIONS[row][0],
  n_regionkey: (row) => NATIONS[row][1],
  s_nationkey: (row) => row % 5,
  s_comment: (row) => (row === 0 ? "Customer has Complaints" : "fine"),
  c_nationkey: () => below(5),
  c_phone: () => `${pick(13, 31, 99)}-555`,
  c_mktsegment: () => pick("BUILDING", "OTHER"),
  p_name: () => pick("forest green", "red"),
  p_brand: () => pick("Brand#12", "Brand#23"),
  p_type: () => pick("PROMO BRASS", "ECONOMY ANODIZED STEEL", "MEDIUM POLISHED TIN"),
  p_size: () => pick(3, 15),
  p_container: () => pick("MED BOX", "SM CASE"),
  ps_partkey: (row) => row >> 2,
  ps_suppkey: (row) => row % 10,
  o_custkey: () => below(40),
  o_orderstatus: () => pick("F", "O"),
  o_orderpriority: () => pick("1-URGENT", "5-LOW"),
  o_comment: () => pick("special requests", "none"),
  l_orderkey: (row) => (row < 600 ? row >> 1 : below(150)),
  l_partkey: () => below(60),
  l_suppkey: () => below(10),
  l_quantity: () => `${1 + below(40)}.00`,
  l_discount: cents(0, 11),
  l_tax: cents(0, 9),
  l_returnflag: () => pick("R", "N"),
  l_linestatus: () => pick("F", "O"),
  l_shipinstruct: () => pick("DELIVER IN PERSON", "NONE"),
  l_shipmode: () => pick("AIR", "MAIL", "SHIP"),
};
const usual = (type) =>
  type === "date"
    ? day
    : type === "string"
      ? (row) => `text ${row}`
      : type.startsWith("decimal")
        ? cents(-9999, 9_999_999)
        : (row) => row;

const handWritten = readFileSync(new URL("../../bench/tpch.sql", import.meta.url), "utf8")
  .split(/^-- q\d+$/m)
  .slice(1);
const reference = new Database(":memory:");
/** Each table's rows, by its first column, which an alias has too. */
const rowsOf = new Map();
for (const table of tables) {
  const { fields } = schemaOf(table).toSparkJson();
  const rows = Array.from({ length: SIZES[nameOf(table).replace("tpch_", "")] }, (_, row) =>
    Object.fromEntries(fields.map(({ name, type }) => [name, (VALUES[name] ?? usual(type))(row)])),
  );
  reference.exec(`CREATE TABLE ${nameOf(table)} (${fields.map(({ name }) => name)})`);
  const insert = reference.prepare(`INSERT INTO ${nameOf(table)} VALUES (${fields.map(() => "?")})`);
  for (const row of rows)
    insert.run(
      fields.map(({ name, type }) => (type.startsWith("decimal") ? BigInt(row[name].replace(".", "")) : row[name])),
    );
  rowsOf.set(fields[0].name, rows);
}

/** Frames of rows stand in for the tables, so that no name in a shared catalog is touched. */
const source = { table: (table) => session.createDataFrame(table, rowsOf.get(Object.keys(table)[0])) };
const near = (a, b) => String(a) === String(b) || Math.abs(Number(a) - Number(b)) <= 1e-6;

for (const [index, [name, build]] of Object.entries(queries(source)).entries()) {
  test.serial(name, async (t) => {
    const expected = reference.prepare(handWritten[index]).raw().all();
    t.true(expected.length > 0 && expected[0][0] !== null, "the rows must exercise the query");
    const actual = (await build().collect()).map(Object.values);
    t.deepEqual(
      actual.map((row, at) =>
        row.map((cell, column) => (near(cell, expected[at]?.[column]) ? expected[at][column] : cell)),
      ),
      expected,
    );
  });
}

test("the example's generated modules are up to date", async (t) => {
  t.deepEqual((await check({ cwd: fileURLToPath(new URL("../../examples/tpch", import.meta.url)) })).differences, []);
});
