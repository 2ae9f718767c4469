import test from "ava";
import { colLong, IntegerType, lit, LongType, nullable, openSession, parseType, StringType, tableOf } from "doric-gen";
import { nameOf } from "doric-gen";
import { Cluster } from "../../dist/runtime/engines/spark/cluster.js";
import { frameWith, typeOf } from "../differential/values.js";
import { workspace } from "../files/folder.js";
import { frameOf, scratchTable, session, url } from "../support/session.js";

const id = colLong("id");
const idsOf = (table) => session.table(table).orderBy("id").collectCols("id");
const classOf = async (t, work, message = /./) => (await t.throwsAsync(work, { message })).errorClass;

test("insert takes 100,000 rows, under a qualified name", async (t) => {
  const shape = { id: IntegerType, "odd `name`": nullable(parseType("varchar(6)")), day: StringType };
  const name = nameOf(scratchTable(shape));
  const table = tableOf(`spark_catalog.default.${name}`, shape);
  const rows = Array.from({ length: 100_000 }, (_, id) => ({ id, "odd `name`": `${id}`, day: `d${id % 2}` }));
  const progress = [];
  await session.insert(table, rows, { onProgress: (each) => progress.push(each) });
  t.deepEqual(progress, [{ rows: 100_000 }]);
  t.is(await session.table(table).count(), 100_000);
  const found = await session.table(`default.${name}`);
  t.is(found.schema.simpleString(), "struct<id:int,odd `name`:varchar(6),day:string>");
  t.deepEqual(await found.filter((c) => c.id.eq(77)).collect(), [rows[77]]);
  t.true((await session.tables()).includes(name));
});

test("a write that fails leaves no new table and no new rows", async (t) => {
  const table = scratchTable({ id: LongType });
  await t.throwsAsync(session.insert(table, [{ id: 1n }, { id: "x" }]));
  const withNull = frameOf({ id: nullable(LongType) }, [1n], [null]);
  t.is(await classOf(t, withNull.write.table(table), /column `id`/), "NOT_NULL_ASSERT_VIOLATION");
  t.is(await classOf(t, session.table(table).collect()), "TABLE_OR_VIEW_NOT_FOUND");
  await session.insert(table, [{ id: 7n }]);
  await t.throwsAsync(
    session
      .range(9)
      .select(lit(8n).mod(id.minus(8)).as("id"))
      .write.table(table, { mode: "append" }),
  );
  t.deepEqual(await idsOf(table), [7n]);
});

test("the modes of write.table, of which overwrite loses nothing", async (t) => {
  const table = scratchTable({ id: LongType });
  await session.range(2).write.table(table);
  t.is(await classOf(t, session.range(2).write.table(table)), "TABLE_OR_VIEW_ALREADY_EXISTS");
  await session.range(9).write.table(table, { mode: "ignore" });
  await session.range(5, 6).write.table(table, { mode: "append" });
  const cached = session.table(table).cache();
  t.is(await cached.count(), 3);

  const failing = session.table(table).select(lit(1n).mod(id).as("id"));
  t.is(await classOf(t, failing.write.table(table, { mode: "overwrite" })), "REMAINDER_BY_ZERO");
  t.deepEqual(await idsOf(table), [0n, 1n, 5n]);
  await session.table(table).filter(id.gt(0)).select(id.plus(10).as("id")).write.table(table, { mode: "overwrite" });
  t.deepEqual(await idsOf(table), [11n, 15n]);
  t.deepEqual(await cached.orderBy("id").collectCols("id"), [0n, 1n, 5n]);
});

test("drift is reported all at once, and nulls on collect", async (t) => {
  const table = scratchTable({ id: LongType, name: nullable(StringType) });
  await session.insert(table, [{ id: 1n }]);
  const drifted = tableOf(nameOf(table), { id: IntegerType, Name: StringType });
  for (const work of [() => session.table(drifted).count(), () => session.insert(drifted, [])]) {
    const { errors } = await t.throwsAsync(work, { name: "DoricMultiError" });
    t.regex(errors[0].message, /'id' was expected to be IntegerType but is of type LongType/);
    t.regex(errors[1].message, /has no column `Name`.*`name`/);
  }
  await t.throwsAsync(session.table(tableOf(nameOf(table), { name: StringType })).collect(), {
    message: /`name`.*null/,
  });
});

test("ensureTable adds columns, and refuses the rest with the list", async (t) => {
  const table = scratchTable({ id: LongType, old: IntegerType });
  const name = nameOf(table);
  t.deepEqual(await session.ensureTable(table), [`Created the table \`${name}\`.`]);
  await session.insert(table, [{ id: 1n, old: 2 }]);
  const wider = tableOf(name, { note: nullable(StringType), id: LongType, old: IntegerType });
  t.deepEqual(await session.ensureTable(wider), ["Added the column `note`."]);
  t.deepEqual(await session.ensureTable(wider), []);
  await session.insert(wider, [{ note: "n", id: 2n, old: 3 }]);
  t.deepEqual(await session.table(wider).orderBy("id").collectCols("note", "old"), [
    [null, 2],
    ["n", 3],
  ]);

  const lossy = tableOf(name, { id: StringType, note: nullable(StringType), must: IntegerType });
  const { errors } = await t.throwsAsync(session.ensureTable(lossy), { name: "DoricMultiError" });
  t.deepEqual(
    errors.map(({ message }) => /`(\w+)`/.exec(message)[1]),
    ["id", "must", "old"],
  );
});

test("a user-defined type is read as the struct that stores it", async (t) => {
  // Only Spark itself makes such a column, so the table is set up below the public interface.
  const { session: local, at } = await workspace(t);
  const stored = typeOf("struct<type:tinyint,size:int,indices:array<int>,values:array<double>>");
  const type = {
    ...stored,
    udt: { class: "org.apache.spark.ml.linalg.VectorUDT", pyClass: "pyspark.ml.linalg.VectorUDT" },
  };
  await frameWith(local, [{ name: "v", type }], [[[1, null, null, [0.5]]]]).write.parquet(at("vectors"));
  const name = nameOf(scratchTable({ id: LongType }));
  const cluster = await Cluster.connect(url, {});
  await cluster.run(`CREATE TABLE ${name} USING parquet LOCATION '${at("vectors")}'`);
  await cluster.close();
  for (const frame of [await session.table(name), await session.read.parquet(at("vectors"))]) {
    t.is(frame.schema.simpleString(), "struct<v:vector>");
    t.deepEqual(await frame.collectCols((c) => [c.v, c.v.type]), [
      [{ type: 1, size: null, indices: null, values: [0.5] }, 1],
    ]);
  }
});

test("what a Spark table lacks is refused by name", async (t) => {
  const table = scratchTable({ id: LongType }, { key: ["id"] });
  const refused = {
    update: () => session.update(table, { id: 1n }, lit(true)),
    delete: () => session.delete(table, lit(true)),
    upsert: () => session.upsert(table, [{ id: 1n }]),
    transaction: () => session.transaction(async () => t.fail()),
  };
  for (const [verb, work] of Object.entries(refused))
    t.is(await classOf(t, work, new RegExp(`${verb} on Spark is not supported`)), "UNSUPPORTED_FEATURE");
});

test("a read-only session writes nothing", async (t) => {
  const reader = await openSession(url, { readOnly: true });
  t.teardown(() => reader.close());
  const table = scratchTable({ id: LongType });
  const rows = reader.range(1);
  const writes = [
    reader.insert(table, []),
    reader.ensureTable(table),
    reader.dropTable(table),
    rows.write.table(table),
    rows.write.json("nowhere"),
  ];
  await Promise.all(writes.map((write) => t.throwsAsync(write, { message: /read-only/ })));
  t.is(await rows.cache().count(), 1);
});
