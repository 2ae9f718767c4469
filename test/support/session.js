import { randomUUID } from "node:crypto";
import test from "ava";
import { openSession, tableOf } from "doric-gen";

/** The engine under test. `npm run test:spark` sets it to a real server, and the same files run again. */
export const url = process.env.DORIC_TEST_ENGINE ?? ":memory:";
export const onSpark = url.startsWith("sc://");

/** One session for the test file. */
export const session = await openSession(url);

const created = [];

test.after.always(async () => {
  for (const table of created) await session.dropTable(table);
  await session.close();
});

/** A table whose name no other test has, since a Spark catalog is shared. It is dropped at the end. */
export function scratchTable(shape, options) {
  const table = tableOf(`test_${randomUUID().replaceAll("-", "")}`, shape, options);
  created.push(table);
  return table;
}

/** A frame from rows written as arrays, in the order of the shape. */
export function frameOf(shape, ...rows) {
  const names = Object.keys(shape);
  return session.createDataFrame(
    shape,
    rows.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index]]))),
  );
}

/** A frame's rows as arrays, in its own order. */
export async function tuples(frame) {
  return (await frame.collect()).map((row) => frame.columns.map((name) => row[name]));
}
