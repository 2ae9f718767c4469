// Answers recorded from Spark 4.1.2. docs/architecture.md has the file's format.
import { readFileSync } from "node:fs";
import test from "ava";
import * as api from "doric-gen";
import { session } from "../support/session.js";

const cases = readFileSync(new URL("../fixtures/spark-answers.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map(JSON.parse);

/** A value of the file, as the package takes and gives it. */
function valueOf(type, spelled) {
  if (spelled === null) return null;
  const readers = {
    long: BigInt,
    float: Number,
    double: Number,
    timestamp: (text) => new Date(text),
    binary: (hex) => new Uint8Array(Buffer.from(hex, "hex")),
    array: (items) => items.map((item) => valueOf(type.elementType, item)),
    map: (entries) =>
      new Map(entries.map(([key, value]) => [valueOf(type.keyType, key), valueOf(type.valueType, value)])),
    struct: (record) => Object.fromEntries(type.fields.map(({ name, type }) => [name, valueOf(type, record[name])])),
  };
  return (readers[type.type ?? type] ?? ((same) => same))(spelled);
}

function resultOf({ schema, rows, dsl, kind }) {
  const columns = Object.entries(schema).map(([name, ddl]) => [name, api.nullable(api.parseType(ddl))]);
  const input = rows.map((row, position) => ({
    position,
    ...Object.fromEntries(columns.map(([name, type], index) => [name, valueOf(type.toSparkJson(), row[index])])),
  }));
  const build = new Function("c", ...Object.keys(api), `return (${dsl}).as("result");`);
  return session
    .createDataFrame({ position: api.IntegerType, ...Object.fromEntries(columns) }, input)
    .select((c) => [...(kind === "aggregate" ? [] : [c.position]), build(c, ...Object.values(api))]);
}

const text = (value) => JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `${part}n` : part));
const inAnyOrder = (value) => (value === null ? null : [...value].sort((a, b) => (text(a) < text(b) ? -1 : 1)));

/** The expected value where the actual one is near enough, so that `deepEqual` shows only real differences. */
function snapped(actual, expected, tolerance) {
  if (Array.isArray(actual)) return actual.map((item, index) => snapped(item, expected?.[index], tolerance));
  if (typeof actual !== typeof expected || !["number", "bigint"].includes(typeof actual)) return actual;
  const [a, b] = [Number(actual), Number(expected)];
  return Number.isFinite(a - b) && Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b))
    ? expected
    : actual;
}

for (const recorded of cases) {
  test.serial(`${recorded.id} ${recorded.dsl}`.slice(0, 120), async (t) => {
    if (recorded.error) {
      const error = await t.throwsAsync(async () => resultOf(recorded).collect());
      return t.is(error.errorClass?.split(".")[0], recorded.error.split(".")[0], error.message);
    }
    const frame = resultOf(recorded);
    t.is(frame.select("result").schema.simpleString(), `struct<result:${recorded.type}>`);
    const { type } = frame.schema.toSparkJson().fields.at(-1);
    const arrange = recorded.unordered ? inAnyOrder : (value) => value;
    const expected = recorded.expected.map((value) => arrange(valueOf(type, value)));
    const actual = (await frame.collect()).sort((a, b) => a.position - b.position).map((row) => arrange(row.result));
    t.deepEqual(recorded.approx ? snapped(actual, expected, recorded.approx) : actual, expected);
  });
}
