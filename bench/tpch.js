// TPC-H beside hand-written SQL on the same SQLite file and indexes, and beside DuckDB on the same SQL.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import Database from "better-sqlite3";
import { nameOf, openSession, schemaOf } from "doric-gen";
import { load, tables } from "../dist/examples/tpch/load.js";
import { queries } from "../dist/examples/tpch/queries.js";
import { line, race } from "./measure.js";

const handWritten = readFileSync(new URL("tpch.sql", import.meta.url), "utf8")
  .split(/^-- q\d+$/m)
  .slice(1);

/** The hand-written queries give money as floats, so numbers agree to the six places that decimals are rounded to. */
function same(actual, expected, message) {
  const near = (a, b) =>
    String(a) === String(b) || Math.abs(Number(a) - Number(b)) <= 1e-6 + 1e-12 * Math.abs(Number(b));
  assert.ok(
    actual.length === expected.length &&
      actual.every((row, at) => row.every((cell, index) => near(cell, expected[at][index]))),
    message,
  );
}

async function duckWith(folder) {
  const duck = await (await DuckDBInstance.create(":memory:")).connect();
  for (const table of tables) {
    const columns = schemaOf(table)
      .toSparkJson()
      .fields.map(({ name, type }) => {
        return type.startsWith("decimal")
          ? `(${name} * 100)::BIGINT AS ${name}`
          : type === "date"
            ? `${name}::VARCHAR AS ${name}`
            : name;
      });
    await duck.run(`CREATE TABLE ${nameOf(table)} AS SELECT ${columns} FROM read_parquet($1)`, [
      join(folder, `${nameOf(table).replace("tpch_", "")}.parquet`),
    ]);
  }
  await duck.run("CREATE MACRO iif(test, yes, otherwise) AS if(test, yes, otherwise)");
  return duck;
}

export async function tpch({ tpch: folder, scratch }) {
  if (!folder) {
    console.error("TPC-H is left out. Pass --tpch FOLDER, with a Parquet file for each of its tables.");
    return [];
  }
  const path = join(scratch, "tpch.db");
  const session = await openSession(path);
  await load(session, folder);
  const [raw, duck] = [new Database(path), await duckWith(folder)];
  const all = {};
  for (const [index, [name, build]] of Object.entries(queries(session)).entries()) {
    const sides = {
      ours: { run: () => build().collect(), answer: (rows) => rows.map(Object.values) },
      "hand-written SQL": () => raw.prepare(handWritten[index]).raw().all(),
      DuckDB: async () => (await duck.runAndReadAll(handWritten[index])).getRows(),
    };
    all[name] = await race(sides, { rounds: 9, same });
  }
  raw.close();
  await session.close();
  const ratio = (figures) => figures.ours / figures["hand-written SQL"];
  if (process.env.BENCH_DETAIL)
    for (const [name, figures] of Object.entries(all))
      console.log(name, ratio(figures).toFixed(2), figures.ours.toFixed(1));
  const mean = (side) =>
    Math.exp(Object.values(all).reduce((total, figures) => total + Math.log(figures[side]), 0) / 22);
  const [slowest, figures] = Object.entries(all).sort(([, a], [, b]) => ratio(b) - ratio(a))[0];
  return [
    line(
      "TPC-H, geometric mean",
      Object.fromEntries(Object.keys(figures).map((side) => [side, mean(side)])),
      "hand-written SQL",
      1.25,
    ),
    line(`TPC-H, worst query (${slowest})`, figures, "hand-written SQL", 3),
  ];
}
