// Ten times the input, beside the same work on the smaller one. Each answer must be the size that was asked for.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as d from "doric-gen";
import { generating, projectOf } from "./generator.js";
import { line, race, times } from "./measure.js";
import { items, rowsOf, sessionWith, totalsOf } from "./rows.js";

async function tenfold(work, size, sideOf) {
  const sides = { ours: await sideOf(size * 10), "a tenth": await sideOf(size) };
  return line(
    `Ten times the ${work}`,
    await race(sides, { rounds: 5, same: (small, large) => assert.equal(large, small * 10) }),
    "a tenth",
    12,
  );
}

function overRows(count) {
  const rows = rowsOf(count);
  return async () => {
    const session = await sessionWith(rows);
    await totalsOf(session, "sold").collect();
    const { length } = await session.table(items).collect();
    await session.close();
    return length;
  };
}

function overColumns(count) {
  const names = times(count, (index) => `c${index}`);
  const table = d.tableOf("wide", Object.fromEntries(names.map((name) => [name, d.IntegerType])));
  const rows = times(2000, (row) => Object.fromEntries(names.map((name, index) => [name, row + index])));
  return async () => {
    const session = await d.openSession();
    await session.insert(table, rows);
    const [row] = await session
      .table(table)
      .select(...names.map((name) => table[name].plus(1).as(name)))
      .collect();
    await session.close();
    return Object.keys(row).length;
  };
}

function overVerbs(count) {
  return async () => {
    let frame = (await d.openSession()).range(1).withColumn("steps", 0);
    for (let step = 0; step < count; step++)
      frame = frame.withColumn("steps", (c) => d.greatest(c.steps, c.steps.plus(1)));
    return (await frame.first()).steps;
  };
}

const STREAM = `import { openSession } from "doric-gen";
  let rows = 0;
  for await (const row of (await (await openSession(process.argv[1])).table("numbers")).stream()) rows++;
  console.log(JSON.stringify([rows, process.resourceUsage().maxRSS / 1024]));`;

async function streamingMemory(scratch, count) {
  const path = join(scratch, `stream-${count}.db`);
  const session = await d.openSession(path);
  await session
    .range(count)
    .withColumn("text", (c) => d.concat("row ", c.id.cast(d.StringType)))
    .write.table("numbers");
  await session.close();
  const cwd = fileURLToPath(new URL(".", import.meta.url));
  // Through a shell that forks, since a direct child starts with this process's peak memory as its own.
  const command = ["-c", '"$@"; exit', "sh", process.execPath, "--input-type=module", "-e", STREAM, path];
  const [rows, megabytes] = JSON.parse(execFileSync("sh", command, { cwd }));
  assert.equal(rows, count);
  return megabytes;
}

export async function scale({ scratch }) {
  const memory = {
    ours: await streamingMemory(scratch, 5_000_000),
    "a tenth": await streamingMemory(scratch, 500_000),
  };
  return [
    await tenfold("rows: insert, group, collect 1,000,000", 100_000, overRows),
    await tenfold("columns: insert, compute, collect 1,000", 100, overColumns),
    await tenfold("verbs: 5,000 withColumn calls", 500, overVerbs),
    await tenfold("schemas: generate 2,000", 200, (count) => generating(projectOf(scratch, count, 20))),
    line("Ten times the rows: memory to stream 5,000,000", memory, "a tenth", 1.5, "MB"),
  ];
}
