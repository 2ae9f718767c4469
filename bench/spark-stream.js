// node bench/spark-stream.js [SMALL_ROWS] [LARGE_ROWS]
// Streams a small and a large result from Spark, each in a process of its own, and compares their peak memory.
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { concat, lit, openSession, StringType } from "doric-gen";
import { withSpark } from "../scripts/spark-server.js";

const MEGABYTE = 1e6;
const ALLOWED_RATIO = 1.5;

async function stream(url, count) {
  const session = await openSession(url);
  const frame = session
    .range(count)
    .select((c) => [c.id, concat(lit("customer number "), c.id.cast(StringType)).as("name"), c.id.div(7).as("share")]);
  const started = performance.now();
  let next = 0n;
  for await (const { id } of frame.stream()) if (id !== next++) throw new Error(`Row ${id} came out of turn.`);
  const seconds = (performance.now() - started) / 1000;
  await session.close();
  console.log(JSON.stringify({ rows: Number(next), seconds, peak: process.resourceUsage().maxRSS * 1024 }));
}

async function measure(url, count) {
  const args = [fileURLToPath(import.meta.url), "--stream", count];
  const { stdout } = await promisify(execFile)(process.execPath, args, { env: { ...process.env, SPARK_REMOTE: url } });
  const { rows, seconds, peak } = JSON.parse(stdout);
  if (rows !== Number(count)) throw new Error(`${rows} of ${count} rows arrived`);
  console.log(`${rows} rows in ${seconds.toFixed(1)} s: peak memory ${Math.round(peak / MEGABYTE)} MB`);
  return peak;
}

const [first = 500_000, second = 5_000_000] = process.argv.slice(2);
await withSpark(async (url) => {
  if (first === "--stream") return await stream(url, Number(second));
  const small = await measure(url, first);
  const ratio = (await measure(url, second)) / small;
  console.log(`ratio ${ratio.toFixed(2)}, of at most ${ALLOWED_RATIO}`);
  process.exitCode = ratio > ALLOWED_RATIO ? 1 : 0;
});
