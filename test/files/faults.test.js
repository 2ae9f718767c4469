import { execFile } from "node:child_process";
import { chmodSync } from "node:fs";
import { fileURLToPath } from "node:url";
import test from "ava";
import { workspace } from "./folder.js";

const WRITER = fileURLToPath(new URL("interrupted-writer.js", import.meta.url));
const OLD = "a1,b1,c1";
const onUnix = process.platform === "win32" ? test.skip : test;

function run(command, ...args) {
  return new Promise((resolve) =>
    execFile(command, args, (error, output) => resolve({ output, signal: error?.signal })),
  );
}

async function oldFolder(t) {
  const space = await workspace(t);
  for (const day of ["a", "b", "c"]) space.save(`t/day=${day}/old.json`, '{"version":1}');
  const contents = async () => {
    const rows = await (await space.session.read.json(space.at("t"))).collect();
    return rows.map(({ day, version }) => day + version).join();
  };
  return { ...space, contents };
}

for (const [mode, changed] of Object.entries({ overwrite: "b2,c2,d2", overwritePartitions: "a1,b2,c2,d2" })) {
  onUnix(`killed before any step of ${mode}, a write leaves the old data or the new`, async (t) => {
    const seen = new Set();
    for (let step = 1, killed = true; killed; step++) {
      const { session, at, list, contents } = await oldFolder(t);
      killed = (await run(process.execPath, WRITER, at("t"), mode, "kill", step)).signal === "SIGKILL";
      seen.add(await contents());
      await session.range(1).write.json(at("t"), { mode: "overwrite" });
      t.deepEqual(list(), ["t"]);
    }
    t.deepEqual([...seen], [OLD, changed]);
  });
}

onUnix("a write that runs out of room says so and leaves the old data", async (t) => {
  const { at, list, contents } = await oldFolder(t);
  const { output } = await run(
    "sh",
    "-c",
    'ulimit -f 64; exec "$@"',
    "sh",
    process.execPath,
    WRITER,
    at("t"),
    "overwrite",
    "full",
  );
  t.regex(output, /cannot be written: the file is larger than the system allows.*Nothing was changed/);
  t.is(await contents(), OLD);
  t.deepEqual(list(), ["t"]);
});

onUnix("a read-only folder is an error, and the moves before it are undone", async (t) => {
  const { at, list, contents } = await oldFolder(t);
  for (const folder of ["", "t", "t/day=b"]) chmodSync(at(folder), 0o777);
  chmodSync(at("t/day=c"), 0o555);
  const { output } = await run(process.execPath, WRITER, at("t"), "append", "denied");
  chmodSync(at("t/day=c"), 0o755);
  t.regex(output, /cannot be written: permission is denied/);
  t.is(await contents(), OLD);
  t.deepEqual(list(), ["t"]);
});

test("processes that append at once all get their rows in", async (t) => {
  const { at, contents } = await oldFolder(t);
  await Promise.all([1, 2, 3].map(() => run(process.execPath, WRITER, at("t"), "append", "none")));
  t.is(await contents(), "a1,b1,b2,b2,b2,c1,c2,c2,c2,d2,d2,d2");
});
