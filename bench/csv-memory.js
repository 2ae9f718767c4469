// node bench/csv-memory.js [SMALL_MB] [LARGE_MB]
// Loads a small and a large CSV file into SQLite, each in a process of its own, and compares their peak memory.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DateType, DecimalType, LongType, nullable, openSession, StringType, TimestampType } from "doric-gen";

const MEGABYTE = 1e6;
const ALLOWED_RATIO = 1.5;
const schema = {
  id: LongType,
  customer: StringType,
  price: DecimalType(10, 2),
  day: DateType,
  seen: TimestampType,
  note: nullable(StringType),
};

function lineOf(id) {
  const day = `2024-0${1 + (id % 9)}-1${id % 10}`;
  const note = id % 5 ? `"order ${id}, ${"packed and sent on time ".repeat(id % 7)}"` : "";
  return `${id},Customer ${id % 9973},${id % 1000}.25,${day},${day}T10:20:30Z,${note}\n`;
}

/** Returns the number of rows. */
function makeCsv(file, megabytes) {
  writeFileSync(file, `${Object.keys(schema)}\n`);
  let rows = 0;
  for (let size = 0; size < megabytes * MEGABYTE;) {
    const text = Array.from({ length: 5000 }, () => lineOf(rows++)).join("");
    appendFileSync(file, text);
    size += text.length;
  }
  return rows;
}

async function load(file) {
  const session = await openSession(`${file}.db`);
  await (await session.read.csv(file, { schema })).write.table("orders");
  const rows = Number(await (await session.table("orders")).count());
  await session.close();
  console.log(JSON.stringify({ rows, peak: process.resourceUsage().maxRSS * 1024 }));
}

function measure(megabytes) {
  const folder = mkdtempSync(join(tmpdir(), "doric-bench-"));
  try {
    const file = join(folder, "orders.csv");
    const written = makeCsv(file, megabytes);
    const { rows, peak } = JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), "--load", file]));
    if (rows !== written) throw new Error(`${rows} of ${written} rows were loaded`);
    console.log(`${megabytes} MB, ${rows} rows: peak memory ${Math.round(peak / MEGABYTE)} MB`);
    return peak;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const [first = 100, second = 1000] = process.argv.slice(2);
if (first === "--load") await load(second);
else {
  const [small, large] = [first, second].map(measure);
  console.log(`ratio ${(large / small).toFixed(2)}, of at most ${ALLOWED_RATIO}`);
  process.exitCode = large / small > ALLOWED_RATIO ? 1 : 0;
}
