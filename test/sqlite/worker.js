// The other process of processes.test.js: `node worker.js JOB DATABASE ARGUMENT`.
import { once } from "node:events";
import { writeSync } from "node:fs";
import * as d from "doric-gen";
import { ledger, rowsOf, WORKLOADS } from "./ledger.js";

const [job, path, argument] = process.argv.slice(2);
const say = (value) => writeSync(1, `${JSON.stringify(value)}\n`);
const outcome = (promise) => promise.catch((error) => `${error.name}: ${error.message}`);
const NOBODY = 65534;

/** Loads the engine, so that what follows is only the work. */
async function warmUp() {
  const session = await d.openSession();
  await session.insert(ledger, rowsOf(0, 0, 2));
}

const JOBS = {
  async untilKilled() {
    await warmUp();
    say(-1);
    const session = await d.openSession(path);
    const { write, steps = Infinity } = WORKLOADS[argument];
    for (let step = 0; step < steps; step++) {
      await write(session, step);
      say(step);
    }
    await once(process.stdin.resume(), "end");
  },

  async compete() {
    await warmUp();
    say("ready");
    await once(process.stdin.resume(), "end");
    const session = await d.openSession(path);
    const counter = d.tableOf("counter", { id: d.IntegerType, value: d.IntegerType }, { key: ["id"] });
    await session.ensureTable(counter);
    for (let round = 0; round < 25; round++) {
      await session.insert(ledger, rowsOf(Number(argument), (argument * 25 + round) * 10, 10));
      await session.transaction(async (tx) => {
        const [value = 0] = await tx.table(counter).collectCols("value");
        await tx.upsert(counter, [{ id: 1, value: value + 1 }]);
      });
      if ((await session.table(ledger).count()) % 10 !== 0) throw new Error("Half an insert was seen.");
    }
    await session.close();
  },

  async fill() {
    const session = await d.openSession(path);
    const many = rowsOf(1, 100, 20_000);
    say(await outcome(session.insert(ledger, many)));
    say(await outcome(session.createDataFrame(ledger, many).write.table(ledger, { mode: "overwrite" })));
    say(await outcome(session.transaction((tx) => tx.upsert(ledger, many))));
    say(await session.table(ledger).count());
  },

  async unprivileged() {
    await warmUp();
    if (process.getuid() === 0) process.setuid(NOBODY);
    const use = (options, work) => outcome(d.openSession(path, options).then(work));
    say(await use({ readOnly: true }, (session) => session.table(ledger).count()));
    say(await use({}, (session) => session.insert(ledger, rowsOf(1, 100, 1))));
  },

  async times() {
    const times = d.tableOf("times", { day: d.DateType, instant: d.TimestampType, wall: d.TimestampNTZType });
    const session = await d.openSession(path);
    const row = { day: "2022-11-11", instant: new Date("2024-03-10T02:30:00Z"), wall: "2024-03-10T02:30:00" };
    if (argument === "write") await session.insert(times, [row]);
    const { day, instant, wall } = times;
    const derived = [instant.hour(), instant.cast(d.DateType), day.cast(d.TimestampType)];
    say(await session.table(times).collectCols(day, instant, wall, ...derived));
  },
};

await JOBS[job]();
