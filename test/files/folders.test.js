import { symlinkSync } from "node:fs";
import test from "ava";
import { DateType, DecimalType, IntegerType, nullable, StringType, TimestampMicrosType } from "doric-gen";
import { workspace } from "./folder.js";
import { AWKWARD, Random } from "./random.js";

const FORMATS = ["parquet", "csv", "json"];
const shape = { id: IntegerType, day: StringType };
const rowsOf = (...days) => days.map((day, id) => ({ id, day }));

for (const format of FORMATS) {
  test(`random values of random nested types come back from ${format}`, async (t) => {
    const { session, at } = await workspace(t);
    for (let seed = 1; seed <= 40; seed++) {
      const random = new Random(seed);
      const { shape: schema, row } = random.table(3);
      const rows = random.some(20, row);
      const compression = random.pick([undefined, "gzip", "none"]);
      await session.createDataFrame(schema, rows).write[format](at("t"), { mode: "overwrite", compression });
      t.deepEqual(await (await session.read[format](at("t"), { schema })).collect(), rows, `seed ${seed}`);
    }
  });

  test(`awkward partition values and names come back from ${format}`, async (t) => {
    const { session, at, list } = await workspace(t);
    const schema = {
      id: IntegerType,
      "../a=b %": nullable(StringType),
      ".at": TimestampMicrosType,
      price: DecimalType(4, 2),
    };
    const rest = { ".at": "2024-01-02T03:04:05.123456Z", price: "1.50" };
    const rows = [...AWKWARD, "..", null].map((text, id) => ({ id, "../a=b %": text, ...rest }));
    await session.createDataFrame(schema, rows).write[format](at("t"), { partitionBy: Object.keys(schema).slice(1) });
    t.deepEqual(await (await session.read[format](at("t"), { schema })).orderBy("id").collect(), rows);
    t.deepEqual(list(), ["t"]);
  });
}

test("what a folder's name cannot hold is refused", async (t) => {
  const { session, at, list } = await workspace(t);
  const write = (day, partitionBy = ["day"]) =>
    session.createDataFrame(shape, rowsOf(day)).write.csv(at("t"), { partitionBy });
  await t.throwsAsync(write(""), { message: /empty string/ });
  await t.throwsAsync(write("x".repeat(300)), { message: /too long/ });
  await t.throwsAsync(write("x", ["id", "day"]), { message: /ALL_PARTITION_COLUMNS_NOT_ALLOWED/ });
  await t.throwsAsync(write("x", ["dya"]), { message: /`dya`.*Did you mean.*`day`/ });
  t.deepEqual(list(), []);
});

test("partition folders become columns, from a folder, a glob or a partition's own path", async (t) => {
  const { session, at, save } = await workspace(t);
  save("t [1]/day=2024-01-31/zip=007/n=10/a.csv", "id\n1\n");
  save("t [1]/day=2024-02-01/zip=caf%C3%A9/n=__HIVE_DEFAULT_PARTITION__/b.csv", "id\n2\n");
  for (const hidden of ["_SUCCESS", ".a.crc", "_temporary/0/c.csv"]) save(`t [1]/${hidden}`, "junk");
  const rows = [
    { id: 1, day: "2024-01-31", zip: "007", n: 10 },
    { id: 2, day: "2024-02-01", zip: "café", n: null },
  ];
  const read = async (path, options) => (await session.read.csv(path, options)).collect();
  t.is((await session.read.csv(at("t [1]"))).schema.simpleString(), "struct<id:int,day:date,zip:string,n:int>");
  for (const path of ["t [1]", "t [1]/**/*.csv", "t [1]/**", "t [1]/day=2024-*"])
    t.deepEqual(await read(at(path)), rows, path);
  const schema = { day: DateType, id: IntegerType };
  t.deepEqual(await read(at("t [1]/day=2024-02-01"), { schema }), [{ day: "2024-02-01", id: 2 }]);
  t.deepEqual(await read([save("x.csv", "id\n3\n"), save("w.csv", "ID\n4\n")]), [{ id: 3 }, { id: 4 }]);
});

test("a filter on a partition column leaves the other partitions unread", async (t) => {
  const { session, at, save } = await workspace(t);
  await session.createDataFrame(shape, rowsOf("mon", "tue")).write.parquet(at("t"), { partitionBy: ["day"] });
  save("t/day=fri/damaged.parquet", "not Parquet at all");
  for (const options of [{ schema: shape }, {}]) {
    const frame = await session.read.parquet(at("t"), options);
    t.deepEqual(await frame.filter((c) => c.day.eq("tue")).collect(), [{ id: 1, day: "tue" }]);
    await t.throwsAsync(frame.collect(), { message: /damaged\.parquet/ });
  }
});

test("paths and options that cannot work are refused by name", async (t) => {
  const { session, at, save } = await workspace(t);
  const refusals = {
    [at("nope")]: /PATH_NOT_FOUND/,
    [at("*.nope")]: /PATH_NOT_FOUND/,
    "s3://bucket/key": /local files/,
    [save("plain/sub/a.csv", "id\n1\n").replace(/.sub.*/, "")]: /not named column=value/,
    [save("delta/_delta_log/0.json", "{}").replace(/._delta_log.*/, "")]: /Delta table/,
    [save("book.csv", "PK\x03\x04")]: /Excel/,
  };
  for (const [path, message] of Object.entries(refusals)) await t.throwsAsync(session.read.csv(path), { message });
  const file = save("a.csv", "id\n1\n");
  await t.throwsAsync(session.read.csv(file, { delimeter: ";" }), {
    message: /`delimeter`.*Did you mean.*`delimiter`/,
  });
  await t.throwsAsync(session.read.json(file, { header: true }), { message: /`header`/ });
  await t.throwsAsync(session.read.csv(file, { header: "true" }), { message: /`header`.*true or false/ });
  await t.throwsAsync(session.range(1).write.csv(at("t"), { mode: "replace" }), { message: /`mode`.*overwrite/ });
  await t.throwsAsync(session.range(1).write.csv("", { mode: "overwrite" }), { message: /path/ });
});

test("each mode treats the old data as it says", async (t) => {
  const { session, at, list } = await workspace(t);
  const after = async (mode, ...days) => {
    await session.createDataFrame(shape, rowsOf(...days)).write.parquet(at("t"), { mode, partitionBy: ["day"] });
    const rows = await (await session.read.parquet(at("t"), { schema: shape })).collect();
    return rows.map(({ day, id }) => day + id).join();
  };
  t.is(await after(undefined, "a", "b"), "a0,b1");
  await t.throwsAsync(after(undefined, "c"), { message: /PATH_ALREADY_EXISTS/ });
  t.is(await after("ignore", "c"), "a0,b1");
  t.is(await after("append", "b", "c"), "a0,b1,b0,c1");
  t.is(await after("overwritePartitions", "d", "d", "b"), "a0,b2,c1,d0,d1");
  t.is(await after("overwrite", "e"), "e0");
  t.is(await after("overwrite"), "");
  t.deepEqual(list(), ["t"]);
});

test("rows that could not be read with those in a folder are not added to it", async (t) => {
  const { session, at } = await workspace(t);
  const frame = session.createDataFrame(shape, rowsOf("a"));
  await frame.write.parquet(at("t"));
  const mode = "append";
  await t.throwsAsync(frame.write.parquet(at("t"), { mode, partitionBy: ["day"] }), { message: /partitioned by \[\]/ });
  await t.throwsAsync(frame.write.csv(at("t"), { mode }), { message: /holds parquet files/ });
  await t.throwsAsync(frame.select((c) => c.day.as("id")).write.parquet(at("t"), { mode }), {
    message: /`id` is string/,
  });
  t.deepEqual(await (await session.read.parquet(at("t"))).collect(), rowsOf("a"));
});

test("a folder can be overwritten from itself, also through a link, and a failed write changes nothing", async (t) => {
  const { session, at, list } = await workspace(t);
  await session.range(3).write.json(at("t"));
  symlinkSync(at("t"), at("link"), "junction");
  const frame = await session.read.json(at("t"));
  await frame.withColumn("id", (c) => c.id.plus(1)).write.json(at("link"), { mode: "overwrite" });
  t.deepEqual(await frame.collectCols("id"), [1n, 2n, 3n]);
  const failing = frame.withColumn("id", (c) => c.id.div(c.id.minus(3)));
  await t.throwsAsync(failing.write.json(at("t"), { mode: "overwrite" }), { message: /DIVIDE_BY_ZERO/ });
  t.deepEqual(await frame.collectCols("id"), [1n, 2n, 3n]);
  t.deepEqual(list(), ["link", "t"]);
});

test("long reads and writes report progress, and can be stopped", async (t) => {
  const { session, at, list } = await workspace(t);
  const seen = [];
  const onProgress = (progress) => seen.push(progress);
  await session.range(60_000).write.csv(at("t"), { onProgress });
  const { rows, bytes } = seen.at(-1);
  t.is(rows, 60_000);
  seen.length = 0;
  const schema = { id: IntegerType };
  await (await session.read.csv(at("t"), { schema, onProgress })).count();
  t.true(seen[0].rows < rows);
  t.deepEqual(seen.at(-1), { rows, bytes, totalBytes: bytes });

  const stopping = () => {
    const controller = new AbortController();
    return { signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) };
  };
  await t.throwsAsync((await session.read.csv(at("t"), { schema, ...stopping() })).count(), { message: "enough" });
  await t.throwsAsync(session.range(9).write.csv(at("t"), { mode: "overwrite", ...stopping() }), { message: "enough" });
  t.is(Number(await (await session.read.csv(at("t"), { schema })).count()), rows);
  t.deepEqual(list(), ["t"]);
});
