// npm run tpch -- FOLDER [--engine URL]
// Loads the folder's Parquet tables, runs the 22 queries, and compares each with the folder's answers.json.
import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { openSession } from "doric-gen";
import { load, tables } from "./load.js";
import { queries, type Query } from "./queries.js";

interface Answer {
  readonly columns: readonly string[];
  readonly types: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
}

/** How a query's result differs from its answer, if it does. */
async function difference(query: Query, { columns, types, rows }: Answer): Promise<string | undefined> {
  const schema = `struct<${columns.map((name, index) => `${name}:${types[index]}`).join(",")}>`;
  if (query.schema.simpleString() !== schema) return `got ${query.schema.simpleString()}, expected ${schema}`;
  const spell = (value: unknown): unknown => (typeof value === "bigint" ? String(value) : value);
  const got = (await query.collect()).map((row) => columns.map((name) => spell(row[name])));
  if (got.length !== rows.length) return `got ${got.length} rows, expected ${rows.length}`;
  const wrong = got.findIndex((row, index) => !isDeepStrictEqual(row, rows[index]));
  return wrong < 0 ? undefined : `got ${JSON.stringify(got[wrong])}, expected ${JSON.stringify(rows[wrong])}`;
}

const { values, positionals } = parseArgs({ options: { engine: { type: "string" } }, allowPositionals: true });
if (positionals.length !== 1) {
  console.error("Usage: npm run tpch -- FOLDER [--engine URL]");
  process.exit(2);
}
// npm runs a script in the package's folder, and keeps the caller's in INIT_CWD.
const folder = resolve(process.env.INIT_CWD ?? ".", positionals[0]);
const answers: Record<string, Answer> = JSON.parse(await readFile(join(folder, "answers.json"), "utf8"));

const session = await openSession(values.engine);
const all = Object.entries(queries(session));
let passed = 0;
try {
  await load(session, folder);
  for (const [name, build] of all) {
    const start = performance.now();
    const wrong = await difference(build(), answers[name]).catch(String);
    console.log(`${name.padEnd(4)} ${wrong ?? `ok  ${Math.round(performance.now() - start)} ms`}`);
    if (wrong === undefined) passed++;
  }
} finally {
  for (const table of tables) await session.dropTable(table);
  await session.close();
}
console.log(`TPC-H: ${passed} of ${all.length}`);
process.exitCode = passed === all.length ? 0 : 1;
