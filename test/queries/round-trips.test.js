import test from "ava";
import * as d from "doric-gen";
import { AWKWARD, Random } from "../files/random.js";
import { onSpark, scratchTable, session } from "../support/session.js";

const TEXTS = [
  ...AWKWARD,
  "",
  "?",
  "?1",
  ":name",
  "\ue000",
  "\ue0000\ue001",
  "$&",
  "${env:HOME}",
  "--",
  "';--",
  "\\u0041",
  "\\",
];
const HALF_PAIRS = ["\ud800", "a\udc00"];
const SEEDS = Number(process.env.DORIC_TEST_SEEDS ?? (onSpark ? 3 : 60));

const inOrder = (frame) => frame.orderBy("position").drop("position").collect();
const numbered = (rows) => rows.map((row, position) => ({ ...row, position }));

/** Gives undefined where the work is refused with a clear error. */
async function unlessRefused(t, work) {
  try {
    return await work();
  } catch (error) {
    t.true(error instanceof d.DoricError, error.stack);
    t.regex(error.message, /NUL|surrogate|INVALID_SCHEMA_OR_RELATION_NAME|INVALID_ATTRIBUTE_NAME_SYNTAX/);
  }
}

test("any text comes back from a frame and a table, alone or nested", async (t) => {
  const { StringType: text } = d;
  const shape = { position: d.IntegerType, text, nested: d.MapType(text, d.ArrayType(d.StructType({ text }))) };
  const rows = TEXTS.map((text) => ({ text, nested: new Map([[text, [{ text }]]]) }));
  const table = scratchTable(shape);
  await session.insert(table, numbered(rows));
  t.deepEqual(await inOrder(session.table(table)), rows);
  t.deepEqual(await inOrder(session.createDataFrame(shape, numbered(rows))), rows);

  const stored = session.table(table).orderBy("position");
  t.deepEqual(await stored.collectCols(table.nested.get(table.text).getIndex(0).text), TEXTS);
  t.deepEqual(await stored.filter(table.text.isIn(TEXTS)).collectCols("text"), TEXTS);
  const matches = await stored.collectCols(...TEXTS.map((each) => table.nested.get(each).isNotNull()));
  t.deepEqual(
    matches,
    TEXTS.map((one) => TEXTS.map((other) => one === other)),
  );
});

test("any text is itself as a literal, in a lambda and in raw SQL", async (t) => {
  const forms = [
    d.lit,
    (text) =>
      d
        .array(1)
        .transform(() => d.lit(text))
        .getIndex(0),
    (text) => d.sql`${text}`.asDoric(d.StringType),
  ];
  for (const form of forms)
    t.deepEqual(await session.range(1).collectCols(...TEXTS.map((text) => form(text))), [TEXTS]);
});

test("half a surrogate pair is refused as a value, wherever it is", async (t) => {
  const refusal = { instanceOf: d.DoricError, message: /surrogate/ };
  const table = scratchTable({ map: d.MapType(d.StringType, d.ArrayType(d.StringType)) });
  for (const half of HALF_PAIRS) {
    await t.throwsAsync(async () => session.range(1).collectCols(d.lit(half)), refusal);
    await t.throwsAsync(async () => session.range(1).collectCols(d.sql`${half}`.asDoric(d.StringType)), refusal);
    for (const map of [new Map([[half, []]]), new Map([["key", [half]]])])
      await t.throwsAsync(async () => session.insert(table, [{ map }]), refusal);
  }
});

async function namesComeBack(t, names) {
  const fields = Object.fromEntries(names.map((name) => [name, d.IntegerType]));
  const row = Object.fromEntries(names.map((name, index) => [name, index]));
  const flat = session.createDataFrame(fields, [row]);
  t.deepEqual(
    await flat
      .distinct()
      .orderBy(...names)
      .collect(),
    [row],
  );
  const nested = flat.select((c) => d.struct(...names.map((name) => c[name])).as("all"));
  t.deepEqual(await nested.collect(), [{ all: row }]);
  const children = await nested.cache().collectCols((c) => names.map((name) => c.all.getChild(name)));
  t.deepEqual(children, [names.map((_, index) => index)]);
}

test("any text can name a column or a field of a frame, or is refused clearly", async (t) => {
  await namesComeBack(t, TEXTS);
  await unlessRefused(t, () => namesComeBack(t, HALF_PAIRS));
});

test("any text can name a stored column, a key and an index, or is refused clearly", async (t) => {
  const storable = TEXTS.filter((name) => !name.includes("\0"));
  for (const names of [storable, ["nul\0"], [HALF_PAIRS[0]]]) {
    const fields = Object.fromEntries(names.map((name) => [name, d.IntegerType]));
    const flat = Object.fromEntries(names.map((name, index) => [name, index]));
    const row = { ...flat, nested: flat };
    const table = scratchTable(
      { ...fields, nested: d.StructType(fields) },
      { key: names, indexes: names.map((name) => [name]) },
    );
    const store = async () => {
      await session.insert(table, [row]);
      return session.table(table).collect();
    };
    const rows = await (names === storable ? store() : unlessRefused(t, store));
    if (!rows) continue;
    t.deepEqual(rows, [row]);
    t.deepEqual(await (await session.table(d.nameOf(table))).collect(), [row]);
    t.deepEqual(await session.ensureTable(table), []);
  }
});

test("any text can name a table, or is refused clearly", async (t) => {
  const prefix = d.nameOf(scratchTable({ id: d.IntegerType }));
  // A dot separates the parts of a name in a catalog.
  const names = [...TEXTS, ...HALF_PAIRS].filter((name) => !onSpark || /[`\0$]|^_x/.test(name));
  for (const name of names) {
    const table = d.tableOf(`${prefix}_${name}`, { id: d.IntegerType }, { indexes: [["id"]] });
    await unlessRefused(t, async () => {
      await session.insert(table, [{ id: 1 }]);
      t.teardown(() => session.dropTable(table));
      t.true((await session.tables()).includes(d.nameOf(table)));
      t.deepEqual(await session.table(table).collectCols(table.id), [1]);
    });
  }
});

for (let seed = 1; seed <= SEEDS; seed++) {
  test.serial(`random values of random types come back from a frame, a table and a copy (${seed})`, async (t) => {
    const random = new Random(seed);
    const made = random.table(3);
    const shape = Object.fromEntries([
      ["position", d.IntegerType],
      ...Object.entries(made.shape).map(([name, type]) => [name.replace("\0", ""), type]),
    ]);
    const rows = Array.from({ length: 8 }, () =>
      Object.fromEntries(Object.entries(made.row()).map(([name, value]) => [name.replace("\0", ""), value])),
    );
    const [table, copy] = [scratchTable(shape), scratchTable(shape)];
    t.deepEqual(await inOrder(session.createDataFrame(shape, numbered(rows))), rows);
    await session.insert(table, numbered(rows));
    await session.table(table).write.table(copy);
    t.deepEqual(await inOrder(session.table(copy)), rows);
    const literals = Object.keys(rows[0]).map((name) => d.lit(rows[0][name], shape[name]).as(name));
    t.deepEqual(
      await session
        .range(1)
        .select(...literals)
        .collect(),
      [rows[0]],
    );
  });
}
