import test from "ava";
import { ArrayType, DecimalType, IntegerType, JsonType, LongType, MapType, nullable, StringType } from "doric-gen";
import { StructType, VariantType } from "doric-gen";
import { workspace } from "./folder.js";

const schema = { id: IntegerType, name: nullable(StringType) };

test("lines, arrays and indented objects give the same rows, across the pieces that a file is read in", async (t) => {
  const { load } = await workspace(t);
  const rows = Array.from({ length: 6000 }, (_, id) => ({ id, name: id % 7 ? `é "${id}" 🦆` : null }));
  const lines = rows.map((row) => JSON.stringify(row));
  const forms = [
    lines.join("\n"),
    `\ufeff${lines.join("\r\n\r\n")}`,
    JSON.stringify(rows),
    JSON.stringify(rows, null, 2),
  ];
  for (const content of [...forms, rows.map((row) => JSON.stringify(row, null, 1)).join("\n")]) {
    t.deepEqual(await load("a.json", content, { schema }), rows);
  }
  await t.throwsAsync(load("a.json", `${lines.join("\r\n")}\r\n{"id":true}`, { schema }), { message: /a\.json:6001,/ });
});

test("numbers keep every digit, and maps their order", async (t) => {
  const { load } = await workspace(t);
  const exact = { n: LongType, d: DecimalType(30, 2), m: MapType(IntegerType, StringType) };
  const [row] = await load(
    "a.json",
    '{"n":9007199254740993,"d":1234567890123456789012345678.9,"m":{"2":"b","1":"a"}}',
    { schema: exact },
  );
  t.like(row, { n: 9007199254740993n, d: "1234567890123456789012345678.90" });
  t.deepEqual([...row.m.keys()], [2, 1]);
});

test("JSON columns and variants are JSON in the file, not strings of it", async (t) => {
  const { session, at, load } = await workspace(t);
  const shape = { j: JsonType(), v: nullable(VariantType) };
  const rows = await load("a.json", '{"j":"text","v":{"a": [1.10]}}\n{"j":{"k":1},"v":null}\n{"j":null}', {
    schema: shape,
  });
  t.deepEqual(rows, [
    { j: "text", v: '{"a":[1.10]}' },
    { j: { k: 1 }, v: "null" },
    { j: null, v: null },
  ]);
  await session.createDataFrame(shape, rows.slice(0, 2)).write.json(at("out"));
  t.deepEqual(await (await session.read.json(at("out"), { schema: shape })).collect(), rows.slice(0, 2));
});

test("a misfit names its line and its path, and broken lines can be passed over", async (t) => {
  const { load } = await workspace(t);
  const nested = { id: IntegerType, geo: nullable(StructType({ tags: ArrayType(IntegerType) })) };
  const lines = [
    '{"id":1}',
    '{"id":2,"geo":{"tags":[1,1.5]}}',
    '{"id":3,',
    '{"id":4}',
    '{"id":5,"id":6}',
    "7",
    '{"id":"\\ud800"}',
    "{}",
  ];
  await t.throwsAsync(load("b.json", lines.join("\n"), { schema: nested }), {
    message: /b\.json:2, column `geo.tags\[1\]`: '1.5'/,
  });
  const bad = [];
  const rows = await load("b.json", lines.join("\n"), { schema: nested, onBadRow: (row) => bad.push(row) });
  t.deepEqual(
    rows.map(({ id }) => id),
    [1, 4],
  );
  t.deepEqual(
    bad.map(({ line, text }) => [line, text]),
    [2, 3, 5, 6, 7, 8].map((line) => [line, lines[line - 1]]),
  );
});

test("a cut array, endless nesting and a wrong level are errors", async (t) => {
  const { load } = await workspace(t);
  await t.throwsAsync(load("c.json", '[{"id":1},\n{"id":2}', { schema }), { message: /c\.json:2: expected the \]/ });
  await t.throwsAsync(load("c.json", `{"id":${"[".repeat(100_000)}`), { message: /nest at most/ });
  const optional = { schema: { name: nullable(StringType) } };
  await t.throwsAsync(load("c.json", '{"data":[{"name":"a"}]}', optional), {
    message: /no column `name`, nor any other/,
  });
});

test("types are inferred from every row, as Spark infers them", async (t) => {
  const { session, save } = await workspace(t);
  const file = save(
    "i.json",
    '{"n":1,"x":1,"s":{"b":true},"mixed":1}\n{"x":2.5,"s":{"a":[1]},"mixed":{"k":1},"none":null}',
  );
  const frame = await session.read.json(file);
  t.is(
    frame.schema.simpleString(),
    "struct<mixed:string,n:bigint,none:string,s:struct<a:array<bigint>,b:boolean>,x:double>",
  );
  t.deepEqual(await frame.collectCols("mixed"), ["1", '{"k":1}']);
});
