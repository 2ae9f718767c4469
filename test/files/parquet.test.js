import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import test from "ava";
import { ArrayType, BinaryType, DecimalType, DoricMultiError, IntegerType, LongType, nullable } from "doric-gen";
import { StringType, StructType, sum, TimestampMicrosType, VariantType } from "doric-gen";
import { parquetMetadata } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { workspace } from "./folder.js";

const bySpark = (name) => fileURLToPath(new URL(`spark/${name}.parquet`, import.meta.url));

test("logical types are exact", async (t) => {
  const { session } = await workspace(t);
  const frame = await session.read.parquet(bySpark("logical"));
  t.is(frame.schema.simpleString(), "struct<big:decimal(29,2),small:decimal(9,2),day:date,wall:timestamp_ntz>");
  const times = { day: "1969-12-31", wall: "2024-03-10T02:30:00.000001" };
  t.deepEqual(await frame.collect(), [
    { big: "-12345.67", small: "19.99", ...times },
    { big: "123456789012345678901234567.89", small: "-0.01", ...times },
  ]);
  const total = frame.select((c) => sum(c.big).as("total"));
  t.is(total.schema.simpleString(), "struct<total:decimal(38,2)>");
  t.deepEqual(await total.collect(), [{ total: "123456789012345678901222222.22" }]);
});

test("legacy lists, maps and Julian dates read as they do in Spark", async (t) => {
  const { session } = await workspace(t);
  const [row] = await (await session.read.parquet(bySpark("legacy"))).drop("at").collect();
  const lists = { one: [{ a: 1 }, { a: 2 }], two: [{ a: 1, b: "x" }], deep: [[1, null], []] };
  t.deepEqual(row, { ...lists, m: new Map([[7, "seven"]]), day: "1001-01-01", price: "12.5" });
  const micros = await session.read.parquet(bySpark("legacy"), { schema: { at: TimestampMicrosType } });
  t.deepEqual(await micros.collect(), [{ at: "1001-01-01T01:02:03.123456Z" }]);
});

test("variants are read, shredded or not, and written", async (t) => {
  const { session, at } = await workspace(t);
  const texts = [
    '{"id":1,"price":1.5,"tags":["a","b"]}',
    '{"id":9007199254740993,"more":{"x":null},"tags":[]}',
    '[1,"two"]',
    "null",
    null,
  ];
  t.deepEqual(await (await session.read.parquet(bySpark("variant"))).collectCols("v"), texts);
  const large = JSON.stringify([Array.from({ length: 300 }, (_, index) => index * 70_000), "x".repeat(70_000)]);
  await session
    .createDataFrame(
      { v: nullable(VariantType) },
      [...texts, large].map((v) => ({ v })),
    )
    .write.parquet(at("v"));
  t.deepEqual(await (await session.read.parquet(at("v"))).collectCols("v"), [...texts, large]);
});

test("types that Spark refuses are read too", async (t) => {
  const { session, save } = await workspace(t);
  const columns = [
    ["time", "INT64", { type: "TIME", unit: "MICROS", isAdjustedToUTC: false }, 3_723_000_001n],
    ["nanos", "INT64", { type: "TIMESTAMP", unit: "NANOS", isAdjustedToUTC: false }, -1n],
    ["uuid", "FIXED_LEN_BYTE_ARRAY", { type: "UUID" }, "123e4567-e89b-12d3-a456-426614174000"],
    ["unsigned", "INT64", { type: "INTEGER", bitWidth: 64, isSigned: false }, 2n ** 64n - 1n],
  ];
  const bytes = parquetWriteBuffer({
    schema: [
      { name: "root", num_children: columns.length },
      ...columns.map(([name, type, logical_type]) => ({
        name,
        type,
        logical_type,
        repetition_type: "REQUIRED",
        ...(name === "uuid" && { type_length: 16 }),
      })),
    ],
    columnData: columns.map(([name, , , value]) => ({ name, data: [value] })),
  });
  t.deepEqual(await (await session.read.parquet(save("a.parquet", Buffer.from(bytes)))).collect(), [
    {
      time: "01:02:03.000001",
      nanos: "1969-12-31T23:59:59.999999",
      uuid: columns[2][3],
      unsigned: "18446744073709551615",
    },
  ]);
});

test("older files may have narrower types and lack nullable columns", async (t) => {
  const { session, at } = await workspace(t);
  const older = { id: IntegerType, price: DecimalType(4, 1), geo: nullable(StructType({ old: IntegerType })) };
  const newer = {
    id: LongType,
    price: DecimalType(9, 2),
    geo: nullable(StructType({ city: nullable(StringType) })),
    note: nullable(StringType),
  };
  const last = { id: 2n ** 40n, price: "0.25", geo: { city: "Oslo" }, note: "new" };
  await session
    .createDataFrame(older, [
      { id: 1, price: "1.5", geo: { old: 1 } },
      { id: 2, price: "2.0" },
    ])
    .write.parquet(at("t"));
  await session.createDataFrame(newer, [last]).write.parquet(at("t"), { mode: "append" });
  t.deepEqual(await (await session.read.parquet(at("t"), { schema: newer })).collect(), [
    { id: 1n, price: "1.50", geo: { city: null }, note: null },
    { id: 2n, price: "2.00", geo: null, note: null },
    last,
  ]);
  t.is(
    (await session.read.parquet(at("t"))).schema.simpleString(),
    "struct<id:bigint,price:decimal(9,2),geo:struct<old:int,city:string>,note:string>",
  );
});

test("a schema that does not fit lists every difference, and a null names its row", async (t) => {
  const { session, at } = await workspace(t);
  const shape = { id: LongType, tags: ArrayType(nullable(StringType)), raw: BinaryType };
  const rows = [["a"], ["b", null]].map((tags) => ({ id: 1n, tags, raw: Uint8Array.of(255) }));
  await session.createDataFrame(shape, rows).write.parquet(at("t"));
  const read = async (schema) => (await session.read.parquet(at("t"), { schema })).collect();
  const drift = await t.throwsAsync(read({ id: IntegerType, tags: ArrayType(LongType), gone: LongType }), {
    instanceOf: DoricMultiError,
  });
  t.regex(drift.message, /3 errors[^]*no column `gone`[^]*`id` is bigint[^]*`tags.element` is string/);
  await t.throwsAsync(read({ tags: ArrayType(StringType) }), {
    message: /row 2, column `tags\[1\]`: the value is null/,
  });
  await t.throwsAsync(read({ raw: StringType }), { message: /not UTF-8 text/ });
});

test("only the columns that a query needs are read", async (t) => {
  const { session, at, save } = await workspace(t);
  const rows = [{ id: 1, text: "a" }];
  await session
    .createDataFrame({ id: IntegerType, text: StringType }, rows)
    .write.parquet(at("t.parquet"), { singleFile: true });
  const bytes = readFileSync(at("t.parquet"));
  const start = Number(parquetMetadata(bytes).row_groups[0].columns[1].meta_data.data_page_offset);
  const frame = await session.read.parquet(save("damaged.parquet", bytes.fill(0xff, start, start + 12)));
  t.deepEqual(await frame.collectCols("id"), [1]);
  await t.throwsAsync(frame.collect(), { message: /damaged\.parquet, row 1, column `text` cannot be read/ });
  await t.throwsAsync(session.read.parquet(save("cut.parquet", bytes.subarray(0, -3))), {
    message: /cut\.parquet.*cut short/,
  });
});

test("lists go on across pages and row groups", async (t) => {
  const { session, save } = await workspace(t);
  const lists = Array.from({ length: 5000 }, (_, row) => (row % 9 ? Array.from({ length: row % 4 }, () => row) : null));
  const schema = [
    { name: "root", num_children: 1 },
    { name: "xs", repetition_type: "OPTIONAL", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", repetition_type: "REQUIRED", type: "INT32" },
  ];
  const bytes = parquetWriteBuffer({
    schema,
    columnData: [{ name: "xs", data: lists }],
    pageSize: 100,
    rowGroupSize: 3000,
  });
  t.deepEqual(await (await session.read.parquet(save("p.parquet", Buffer.from(bytes)))).collectCols("xs"), lists);
});
