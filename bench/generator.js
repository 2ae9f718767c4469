// The generator as a command, beside json-schema-to-typescript's and beside Node merely starting.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { line, race, times } from "./measure.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const node = (cwd, ...args) =>
  void execFileSync(process.execPath, args, { cwd, stdio: ["ignore", "ignore", "inherit"] });
const PROPERTIES = [
  { type: "integer" },
  { type: "string", description: "Some text." },
  { type: "number" },
  { type: "string", enum: ["a", "b", "c"] },
  { type: "string", format: "date-time" },
  { type: "array", items: { type: "string" } },
  { type: "object", properties: { x: { type: "number" }, y: { type: "number" } }, required: ["x"] },
];

export function projectOf(scratch, schemas, columns) {
  const folder = join(scratch, `project-${schemas}-${columns}`);
  mkdirSync(join(folder, "schemas"), { recursive: true });
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  times(schemas, (table) => {
    const properties = Object.fromEntries(
      times(columns, (index) => [`c${table}_${index}`, PROPERTIES[index % PROPERTIES.length]]),
    );
    writeFileSync(
      join(folder, "schemas", `t${table}.json`),
      JSON.stringify({ type: "object", properties, required: Object.keys(properties).slice(0, 5) }),
    );
  });
  return folder;
}

/** A side that writes a folder of modules from nothing. Its answer is how many tables it wrote. */
function writing(folder, out, ...command) {
  return {
    before: () => rmSync(join(folder, out), { recursive: true, force: true }),
    run: () => node(folder, ...command),
    answer: () => readdirSync(join(folder, out)).filter((file) => /^t\d/.test(file)).length,
  };
}

export const generating = (folder) => writing(folder, "generated", here("../dist/codegen/cli/main.js"));

export async function generate({ scratch }) {
  const folder = projectOf(scratch, 200, 20);
  const peer = writing(
    folder,
    "types",
    here("../node_modules/json-schema-to-typescript/dist/src/cli.js"),
    "-i",
    "schemas",
    "-o",
    "types",
  );
  const generated = await race(
    { ours: generating(folder), json2ts: peer },
    { rounds: 5, same: (a, b) => assert.deepEqual([a, b], [200, 200]) },
  );
  const checked = await race({
    ours: () => node(folder, here("../dist/codegen/cli/main.js"), "--check"),
    "Node with yargs": () => node(here("."), "--input-type=module", "-e", 'import "yargs"'),
  });
  return [
    line("Generate from 200 JSON Schemas", generated, "json2ts", 0.6),
    line("--check of 200 unchanged schemas", checked, "Node with yargs", 1.2),
  ];
}
