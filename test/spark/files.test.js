// Files that the cluster reads and writes. The server must share this machine's disk.
import { readFileSync } from "node:fs";
import test from "ava";
import * as d from "doric-gen";
import { colLong, DateType, DecimalType, IntegerType, lit, LongType, nullable, StringType } from "doric-gen";
import { workspace } from "../files/folder.js";
import { frameOf, session } from "../support/session.js";

const id = colLong("id");
const read = async (engine, format, path, options) => (await engine.read[format](path, options)).collect();
const idsAt = async (path) => (await session.read.parquet(path)).orderBy("id").collectCols("id");

test("with their options, CSV and JSON give the rows that SQLite reads", async (t) => {
  const { session: local, save } = await workspace(t);
  const shape = {
    id: IntegerType,
    name: nullable(StringType),
    price: nullable(DecimalType(20, 2)),
    day: nullable(DateType),
  };
  const schema = d.tableOf("sales", shape, { formerNames: { name: ["title"] } });
  const files = [
    [
      "csv",
      '\ufeff"ID",day,Title,price,more\r\n1,2024-01-31,"a,""b""",123456789012345678.50,x\r\n,,,,\r\n2,,"", ,\r\n3,,,1e2,\r\n',
    ],
    [
      "csv",
      Buffer.from("id;name;price;day\n1;é;1.204,5;31/01/2024\n2;NA;NA;NA\n", "latin1"),
      { delimiter: ";", decimalSeparator: ",", dateFormat: "dd/MM/yyyy", nullValues: ["NA"], encoding: "iso-8859-1" },
    ],
    ["csv", "1,a,1,2024-01-01\n", { header: false }],
    ["csv", ",id,name\n0,1,a\n"],
    ["json", '{"id":1,"title":"a","price":123456789012345678.5}\n\n{"ID":"2","name":5,"price":"0.25","day":null}\n'],
    ["json", '\ufeff[\n{"id":1,\n"name":"a"},\n{"id":2.0}\n]'],
  ];
  for (const [index, [format, content, given]] of files.entries()) {
    const [path, options] = [save(`${index}.${format}`, content), { ...given, schema }];
    t.deepEqual(await read(session, format, path, options), await read(local, format, path, options), `file ${index}`);
  }
});

test("nothing in a file becomes null, or is rounded, in silence", async (t) => {
  const { save } = await workspace(t);
  const bad = [
    ["csv", "int", "a\n1.5", /column `a`: "1\.5" is not int, in file:.*0\.csv/],
    ["csv", "decimal(5,2)", "a\n1.005", /is not decimal/],
    ["csv", "decimal(5,2)", 'a\n"1,5"', /is not decimal/],
    ["csv", "float", "a\n1e39", /is not float/],
    ["csv", "date", "a\n2024-01-02 junk", /is not date/],
    ["csv", "timestamp", "a\n2024-01-02 03:04:05.1234567", /is not timestamp/],
    ["csv", "int", "a,b\n1,2\n3", /MALFORMED/],
    ["csv", "int", "a,a\n1,2", /2 columns called `a`/],
    ["csv", "int", "b\n1", /has no column `a`/],
    ["csv", "string", Buffer.from("a\né", "latin1"), /Set `encoding`/],
    ["json", "array<int>", '{"a":[1,"x"]}', /"x" is not int/],
    ["json", "array<int>", '{"a":1}', /MALFORMED/],
    ["json", "int", '{"a":1}\n{"a":', /MALFORMED/],
    ["json", "int", '{"a":1} {"a":2}', /MALFORMED/],
  ];
  for (const [index, [format, ddl, content, message]] of bad.entries()) {
    const schema = { a: nullable(d.parseType(ddl)) };
    await t.throwsAsync(
      read(session, format, save(`${index}.${format}`, content), { schema }),
      { message },
      `file ${index}`,
    );
  }
  const mixed = [save("mixed/1.csv", "a,b\n1,2"), save("mixed/2.csv", "b,a\n1,2")];
  await t.throwsAsync(read(session, "csv", mixed, { schema: { a: IntegerType } }), { message: /header/ });
});

test("without a schema, CSV and partitions get the types that they get on SQLite", async (t) => {
  const { session: local, save, at } = await workspace(t);
  save("in/zip=007/n=1/a.csv", "i,l,d,b,day,at,code,none\n1,3000000000,1.5,true,2024-01-01,2024-01-01 10:00:00,007,\n");
  const [ours, theirs] = await Promise.all([session, local].map((engine) => engine.read.csv(at("in"))));
  t.is(ours.schema.simpleString(), theirs.schema.simpleString());
  t.deepEqual(await ours.collect(), await theirs.collect());
});

test("older Parquet files are widened and renamed, and each query sees the files of the moment", async (t) => {
  const { session: local, at } = await workspace(t);
  await local
    .createDataFrame({ id: IntegerType, title: StringType }, [{ id: 1, title: "a" }])
    .write.parquet(at("t/day=1"));
  const shape = { id: LongType, name: StringType, note: nullable(StringType), day: IntegerType };
  const schema = d.tableOf("t", shape, { formerNames: { name: ["title"] } });
  const frame = (await session.read.parquet(at("t"), { schema })).orderBy("id");
  t.is(await frame.count(), 1);
  await frameOf({ id: LongType, name: StringType }, [2n, "b"]).write.parquet(at("t/day=2"));
  const rows = [
    { id: 1n, name: "a", note: null, day: 1 },
    { id: 2n, name: "b", note: null, day: 2 },
  ];
  t.deepEqual(await frame.collect(), rows);
  t.deepEqual(await read(session, "parquet", at("t/day=2"), { schema }), [rows[1]]);
  t.regex(await frame.filter((c) => c.day.eq(2)).explain(), /PartitionFilters: \[[^\]]/);
  await t.throwsAsync(session.read.parquet(at("t/day=2"), { schema: { id: IntegerType } }), { message: /cannot hold/ });
});

test("the modes of a write, of which overwrite loses nothing", async (t) => {
  const { at } = await workspace(t);
  const path = at("out");
  await session.range(2).write.parquet(path);
  t.is((await t.throwsAsync(session.range(2).write.parquet(path))).errorClass, "PATH_ALREADY_EXISTS");
  await session.range(9).write.parquet(path, { mode: "ignore" });
  await session.range(5, 6).write.parquet(path, { mode: "append" });
  await t.throwsAsync(session.range(1).write.csv(path, { mode: "append" }), { message: /holds parquet files/ });
  await t.throwsAsync(frameOf({ id: StringType }, ["a"]).write.parquet(path, { mode: "append" }), {
    message: /`id` is bigint there/,
  });

  const own = await session.read.parquet(path, { schema: { id: LongType } });
  await t.throwsAsync(own.select(lit(1n).mod(id).as("id")).write.parquet(path, { mode: "overwrite" }));
  t.deepEqual(await idsAt(path), [0n, 1n, 5n]);
  const partitionBy = ["odd"];
  await own.select(id.plus(1).as("id"), id.mod(2).as("odd")).write.parquet(path, { mode: "overwrite", partitionBy });
  t.deepEqual(await idsAt(path), [1n, 2n, 6n]);
  await own
    .filter(id.eq(6))
    .withColumn("odd", lit(1))
    .write.parquet(path, { mode: "overwritePartitions", partitionBy });
  t.deepEqual(await idsAt(path), [1n, 6n]);
});

test("CSV is written in the forms that SQLite writes", async (t) => {
  const { session: local, at, list } = await workspace(t);
  const shape = {
    text: nullable(StringType),
    at: d.TimestampType,
    bytes: d.BinaryType,
    days: d.MapType(DateType, IntegerType),
  };
  const rest = { at: new Date(1), bytes: new Uint8Array(99), days: new Map([["2024-01-02", 1]]) };
  const texts = [];
  for (const [name, engine] of Object.entries({ local, session })) {
    const rows = engine.createDataFrame(
      shape,
      ["", null, 'a"b'].map((text) => ({ text, ...rest })),
    );
    await rows.limit(3).write.csv(at(name), { header: false });
    const parts = list(name).filter((file) => file.startsWith("part"));
    texts.push(parts.map((file) => readFileSync(at(name, file), "utf8")).join(""));
  }
  t.is(texts[1], texts[0]);

  await frameOf({ n: nullable(IntegerType) }, [null], [1]).write.csv(at("lone"));
  t.is(await (await session.read.csv(at("lone"))).count(), 2);
  await t.throwsAsync(frameOf({ s: nullable(StringType) }, [null]).write.csv(at("lost")), {
    message: /needs a `nullValue`/,
  });
});

test("options that a cluster cannot honour are refused by name", async (t) => {
  const { save, at } = await workspace(t);
  for (const options of [{ onBadRow() {} }, { onProgress() {} }, { skipLines: 1 }])
    await t.throwsAsync(session.read.csv(save("a.csv", "a\n1"), options), {
      message: new RegExp(Object.keys(options)[0]),
    });
  for (const options of [{ singleFile: true }, { spreadsheet: true }])
    await t.throwsAsync(session.range(1).write.csv(at("out"), options), {
      message: new RegExp(Object.keys(options)[0]),
    });
});
