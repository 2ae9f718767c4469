// The engine under test and SQLite read each other's files. A Spark server must share this machine's disk.
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import test from "ava";
import { DateType, IntegerType, LongType, nullable, StringType, TimestampType } from "doric-gen";
import { workspace } from "../files/folder.js";
import { AWKWARD, Random } from "../files/random.js";
import { session, url } from "../support/session.js";

const SESSIONISE = fileURLToPath(new URL("../../dist/examples/sessionise.js", import.meta.url));

for (const format of ["parquet", "csv", "json"]) {
  test(`nested values in partitioned ${format} cross between engines`, async (t) => {
    const { session: local, at } = await workspace(t);
    const random = new Random(7);
    const textKeys = () => [StringType, () => random.pick(AWKWARD)];
    const columns = Array.from({ length: 12 }, (_, index) => [`c${index}`, ...random.column(2, textKeys)]);
    const schema = { id: IntegerType, ...Object.fromEntries(columns), part: nullable(StringType) };
    const parts = ["a/b=c %41", "007", " 🦆 ", null];
    const rows = Array.from({ length: 20 }, (_, id) => {
      return { id, ...Object.fromEntries(columns.map(([name, , value]) => [name, value()])), part: parts[id % 4] };
    });
    for (const [name, from, to] of [
      ["out", local, session],
      ["in", session, local],
    ]) {
      await from.createDataFrame(schema, rows).write[format](at(name), { partitionBy: ["part"] });
      t.deepEqual(await (await to.read[format](at(name), { schema })).orderBy("id").collect(), rows, name);
    }
  });
}

test("the sessionise example turns page views into visits", async (t) => {
  const { session: local, at, list } = await workspace(t);
  const view = (user, time) => ({
    user,
    page: "/",
    at: new Date(`2024-03-${time}Z`),
    day: `2024-03-${time.slice(0, 2)}`,
  });
  const views = [
    view(1n, "01T23:50"),
    view(1n, "02T00:20"),
    view(1n, "02T00:50:01"),
    view(2n, "01T09:00"),
    view(2n, "01T09:00"),
  ];
  const shape = { user: LongType, page: StringType, at: TimestampType, day: DateType };
  await local.createDataFrame(shape, views).write.parquet(at("views"), { partitionBy: ["day"] });

  await promisify(execFile)(process.execPath, [SESSIONISE, at("views"), at("visits"), url]);

  t.deepEqual(
    list("visits").filter((name) => name.includes("=")),
    ["day=2024-03-01", "day=2024-03-02"],
  );
  t.deepEqual(await (await local.read.parquet(at("visits"))).orderBy("user", "visit").collect(), [
    { user: 1n, visit: 1n, started: views[0].at, ended: views[1].at, views: 2n, day: "2024-03-01" },
    { user: 1n, visit: 2n, started: views[2].at, ended: views[2].at, views: 1n, day: "2024-03-02" },
    { user: 2n, visit: 1n, started: views[3].at, ended: views[3].at, views: 2n, day: "2024-03-01" },
  ]);
});
