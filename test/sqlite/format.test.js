// docs/storage.md is a promise. These files were written once, by the first version.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import test from "ava";
import Database from "better-sqlite3";
import { openSession } from "doric-gen";
import { Consumer, repository } from "../support/consumer.js";
import { databasePath } from "./support.js";

const FIXTURE = "test/fixtures/format-1";
const noon = new Date("2024-02-29T12:00:00.123Z");

/** For each column and row, the value and its cell as SQLite's `quote` prints it. Further rows hold null. */
// prettier-ignore
const COLUMNS = {
  id: [[1n, "1"], [2n, "2"], [3n, "3"], [4n, "4"]],
  flag: [[true, "1"], [false, "0"]],
  tiny: [[-128, "-128"]],
  small: [[32767, "32767"]],
  whole: [[-(2 ** 31), "-2147483648"]],
  big: [[2n ** 63n - 1n, "9223372036854775807"]],
  single: [[1.5, "1.5"], [NaN, "'NaN'"]],
  twice: [[2, "2.0"], [-0, "0.0"], [-Infinity, "-9.0e+999"]],
  money: [["-19.99", "-1999"]],
  wide: [["1.5000", "15000"], ["1234567890123456789012345678901234.5678", "'12345678901234567890123456789012345678'"]],
  text: [["it's 🦆", "'it''s 🦆'"], ["007", "'007'"]],
  fixed: [["ab", "'ab'"]],
  bounded: [["abc", "'abc'"]],
  collated: [["Abc", "'Abc'"]],
  bytes: [[Uint8Array.of(0, 255), "X'00FF'"]],
  day: [["2024-02-29", "'2024-02-29'"], ["-0001-12-31", "-719529"], ["+10000-01-01", "X'002CC0A1'"]],
  instant: [[noon, "1709208000123000"]],
  micros: [["1969-12-31T23:59:59.999999Z", "-1"]],
  wall: [["2024-02-29T12:00:00.000001", "1709208000000001"]],
  months: [[14, "14"]],
  span: [[86_400_000_000n, "86400000000"]],
  calendar: [[{ months: 1, days: 2, microseconds: 3n }, `'{"months":1,"days":2,"microseconds":3}'`]],
  json: [['{"a":1}', `'{"a":1}'`]],
  nothing: [],
  list: [[[1.5, null, NaN, -0, Infinity], `'[1.5,null,"NaN","-0.0","Infinity"]'`], [[], "'[]'"]],
  lookup: [[new Map([[2n ** 60n, "far"], [1n, null]]), `'[["1152921504606846976","far"],[1,null]]'`]],
  record: [[
    { flag: true, money: "1.50", bytes: Uint8Array.of(171), day: "2024-02-29", instant: noon, wall: "2024-02-29T12:00:00.000000" },
    `'{"flag":true,"money":"1.50","bytes":"ab","day":"2024-02-29","instant":"2024-02-29T12:00:00.123000Z","wall":"2024-02-29T12:00:00.000000"}'`,
  ]],
};
const NOTES = [
  { mood: "glad", body: ["a"] },
  { mood: "sad", body: 1 },
];

const rowsOf = (pick) =>
  COLUMNS.id.map((_, row) =>
    Object.fromEntries(Object.entries(COLUMNS).map(([name, cells]) => [name, pick(cells[row] ?? [null, "NULL"])])),
  );
const [ROWS, CELLS] = [rowsOf(([value]) => value), rowsOf(([, cell]) => cell)];

function query(path, sql) {
  const db = new Database(path);
  const statement = db.prepare(sql);
  const rows = statement.reader ? statement.all() : statement.run();
  db.close();
  return rows;
}

const quotedColumns = Object.keys(COLUMNS).map((name) => `quote("${name}") AS "${name}"`);
const cellsIn = (path) => query(path, `SELECT ${quotedColumns} FROM everything ORDER BY id`);

function oldDatabase(t) {
  const path = databasePath(t);
  copyFileSync(join(repository, FIXTURE, "everything.db"), path);
  return path;
}

async function open(t, path) {
  const session = await openSession(path);
  t.teardown(() => session.close());
  return session;
}

let everything, notes;

test.before("the old modules compile and load", async (t) => {
  const project = new Consumer();
  project.copy(`${FIXTURE}/generated`);
  const { code, output } = await project.compile();
  t.is(code, 0, output);
  ({ everything, notes } = await import(pathToFileURL(project.at(FIXTURE, "generated/index.js"))));
  project.remove();
});

test("the old database gives its rows, needs no migration and takes more", async (t) => {
  const path = oldDatabase(t);
  t.deepEqual(cellsIn(path), CELLS);
  const session = await open(t, path);
  t.deepEqual(await session.table(everything).orderBy("id").collect(), ROWS);
  t.deepEqual(await session.table(notes).orderBy("mood").collect(), NOTES);
  t.deepEqual(await (await session.table("everything")).orderBy("id").collectCols("money"), [
    "-19.99",
    null,
    null,
    null,
  ]);
  t.deepEqual(await session.ensureTable(everything), []);
  t.deepEqual(await session.upsert(everything, [...ROWS, { id: 5 }]), { inserted: 1, updated: 0, unchanged: 4 });
});

test("a new database has the same cells, declarations and side table", async (t) => {
  const [path, old] = [databasePath(t), oldDatabase(t)];
  const session = await open(t, path);
  await session.insert(everything, ROWS);
  await session.insert(notes, NOTES);
  t.deepEqual(cellsIn(path), CELLS);
  for (const sql of ["SELECT sql FROM sqlite_schema", "SELECT * FROM doric_gen_tables", "SELECT * FROM notes"])
    t.deepEqual(query(path, sql), query(old, sql));
});

test("a table of a newer format is refused, and left as it is", async (t) => {
  const path = oldDatabase(t);
  query(path, "UPDATE doric_gen_tables SET format_version = 2 WHERE name = 'everything'");
  const session = await open(t, path);
  const refusal = { message: /`everything` in .*test\.db has storage format 2.*Upgrade doric-gen/ };
  await t.throwsAsync(session.table(everything).count(), refusal);
  await t.throwsAsync(session.insert(everything, [{ id: 9 }]), refusal);
  await t.throwsAsync(session.ensureTable(everything), refusal);
  await t.throwsAsync(session.dropTable(everything), refusal);
  t.deepEqual(cellsIn(path), CELLS);
  t.is(await session.table(notes).count(), 2);
});
