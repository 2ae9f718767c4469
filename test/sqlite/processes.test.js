import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import test from "ava";
import Database from "better-sqlite3";
import { openSession } from "doric-gen";
import { Random } from "../files/random.js";
import { run } from "../support/consumer.js";
import { ledger, rowsOf, WORKLOADS } from "./ledger.js";
import { databasePath } from "./support.js";

const WORKER = fileURLToPath(new URL("worker.js", import.meta.url));
/** CI asks for 200. */
const KILLS = Number(process.env.DORIC_TEST_KILLS ?? 5);
const onPosix = process.platform === "win32" ? test.skip : test;

const linesOf = (text) => text.split("\n").flatMap((line) => (line ? [JSON.parse(line)] : []));

async function start(...args) {
  const child = spawn(process.execPath, [WORKER, ...args], { stdio: ["pipe", "pipe", "inherit"] });
  let said = "";
  child.stdout.on("data", (text) => (said += text));
  const ended = once(child, "close").then(([code, signal]) => ({ status: signal ?? code, said: linesOf(said) }));
  await Promise.race([once(child.stdout, "data"), ended]);
  return { child, ended };
}

async function answers(t, program, args, options) {
  const { code, stdout, stderr } = await run(program, args, options);
  t.is(code, 0, stderr);
  return linesOf(stdout);
}

function pragma(path, text) {
  const db = new Database(path);
  try {
    return db.pragma(text, { simple: true });
  } finally {
    db.close();
  }
}

async function inSession(path, work) {
  const session = await openSession(path);
  return work(session).finally(() => session.close());
}

async function smallLedger(t, journalMode) {
  const path = databasePath(t);
  await inSession(path, (session) => session.insert(ledger, rowsOf(0, 0, 3)));
  pragma(path, `journal_mode = ${journalMode}`);
  return path;
}

for (const [seed, [name, { state, write }]] of Object.entries(WORKLOADS).entries()) {
  test.serial(`a process killed during ${name}s leaves the old state or the new`, async (t) => {
    const random = new Random(seed + 1);
    const reached = [];
    for (let kill = 0; kill < KILLS / Object.keys(WORKLOADS).length; kill++) {
      const path = databasePath(t);
      // A file that another program made keeps its rollback journal.
      if (kill % 2 === 1) pragma(path, "user_version = 1");
      const { child, ended } = await start("untilKilled", path, name);
      await pause(random.below(250));
      child.kill("SIGKILL");
      const { status, said } = await ended;
      t.is(status, "SIGKILL");
      await inSession(path, async (session) => {
        const { step, actual, expected } = await state(session);
        t.deepEqual(actual, expected);
        t.true([said.at(-1), said.at(-1) + 1].includes(step), "A write that had returned was lost.");
        await write(session, step + 1);
        reached.push(step + 1);
      });
      t.is(pragma(path, "integrity_check"), "ok");
    }
    t.log(`writes done before each kill: ${reached.join(" ")}`);
  });
}

test("four processes create and write one database at once", async (t) => {
  for (const ours of [true, false]) {
    const path = databasePath(t);
    if (!ours) pragma(path, "user_version = 1");
    const workers = await Promise.all(["0", "1", "2", "3"].map((number) => start("compete", path, number)));
    for (const { child } of workers) child.stdin.end();
    for (const { ended } of workers) t.like(await ended, { status: 0 });
    await inSession(path, async (session) => {
      t.is(await session.table(ledger).count(), 1000);
      t.deepEqual(await (await session.table("counter")).collect(), [{ id: 1, value: 100 }]);
    });
    t.deepEqual([pragma(path, "integrity_check"), pragma(path, "journal_mode")], ["ok", ours ? "wal" : "delete"]);
  }
});

for (const journalMode of ["wal", "delete"]) {
  onPosix(`with no room left, a write says so and changes nothing (${journalMode})`, async (t) => {
    const path = await smallLedger(t, journalMode);
    const limited = ["-c", 'ulimit -f 1000 && exec "$@"', "sh", process.execPath, WORKER, "fill", path];
    const said = await answers(t, "sh", limited);
    t.is(said.pop(), 3);
    for (const message of said) t.regex(message, /^DoricError: Cannot use the database .*test\.db: .*full/);
    t.deepEqual(await inSession(path, (session) => session.table(ledger).collect()), rowsOf(0, 0, 3));
    t.is(pragma(path, "integrity_check"), "ok");
  });
}

async function inReadOnlyFolder(t, path) {
  chmodSync(dirname(path), 0o555);
  return answers(t, process.execPath, [WORKER, "unprivileged", path]).finally(() => chmodSync(dirname(path), 0o700));
}

onPosix("in a read-only folder, a database can be read, and a write says why not", async (t) => {
  const [count, written] = await inReadOnlyFolder(t, await smallLedger(t, "delete"));
  t.is(count, 3);
  t.regex(written, /^DoricError: .*test\.db: .*read-only/);
  const [, created] = await inReadOnlyFolder(t, databasePath(t));
  t.regex(created, /^DoricError: .*test\.db: .*permissions/);
});

onPosix("a database in WAL mode, which cannot be read in a read-only folder, says what to do", async (t) => {
  const said = await inReadOnlyFolder(t, await smallLedger(t, "wal"));
  t.is(said.length, 2);
  for (const message of said) t.regex(message, /^DoricError: .*test\.db: .*read-only.*journal_mode = DELETE/);
});

test("the machine's time zone changes nothing", async (t) => {
  const path = databasePath(t);
  const stored = ["2022-11-11", "2024-03-10T02:30:00.000Z", "2024-03-10T02:30:00.000000"];
  for (const [TZ, action] of Object.entries({ "America/Los_Angeles": "write", "Asia/Tokyo": "read" })) {
    const [rows] = await answers(t, process.execPath, [WORKER, "times", path, action], { env: { ...process.env, TZ } });
    t.deepEqual(rows, [[...stored, 2, "2024-03-10", "2022-11-11T00:00:00.000Z"]]);
  }
});
