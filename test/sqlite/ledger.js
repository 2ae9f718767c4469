// Writes whose every step has a state that can be told from any half of one.
import * as d from "doric-gen";

export const ROWS = 1500;

const OPTIONS = { key: ["id"], indexes: [["step"]] };
const SHAPE = { id: d.IntegerType, step: d.IntegerType, filler: d.StringType };
export const ledger = d.tableOf("ledger", SHAPE, OPTIONS);
const copy = d.tableOf("copy", SHAPE, OPTIONS);

export function rowsOf(step, firstId = 0, length = ROWS) {
  return Array.from({ length }, (_, index) => ({ id: firstId + index, step, filler: `${step}`.padEnd(200, ".") }));
}

/** Each step adds a column and a digit to every amount, so the table is rebuilt and its cells change. */
function migrated(step) {
  const added = Array.from({ length: step }, (_, index) => [`added${index}`, d.nullable(d.IntegerType)]);
  const amount = d.DecimalType(2 + step, step);
  return d.tableOf("ledger", { ...SHAPE, amount, ...Object.fromEntries(added) }, OPTIONS);
}

async function rowsPerStep(session, table) {
  if (!(await session.tables()).includes(d.nameOf(table))) return [];
  const groups = session.table(table).groupBy("step").agg(d.count().as("rows"));
  return groups.orderBy("step").collectCols("step", "rows");
}

/** The last step that took effect, or -1, and the groups that it must have left. */
async function replaced(session) {
  const actual = await rowsPerStep(session, ledger);
  const step = actual[0]?.[0] ?? -1;
  return { step, actual, expected: step < 0 ? [] : [[step, BigInt(ROWS)]] };
}

async function appended(session) {
  const actual = await rowsPerStep(session, ledger);
  return { step: actual.length - 1, actual, expected: actual.map((_, step) => [step, BigInt(ROWS)]) };
}

export const WORKLOADS = {
  insert: { write: (session, step) => session.insert(ledger, rowsOf(step, step * ROWS)), state: appended },
  overwrite: {
    write: (session, step) => session.createDataFrame(ledger, rowsOf(step)).write.table(ledger, { mode: "overwrite" }),
    state: replaced,
  },
  upsert: { write: (session, step) => session.upsert(ledger, rowsOf(step)), state: replaced },
  transaction: {
    write: (session, step) =>
      session.transaction(async (tx) => {
        for (const table of [ledger, copy]) await tx.insert(table, rowsOf(step, step * ROWS));
      }),
    async state(session) {
      const { step, actual, expected } = await appended(session);
      return { step, actual: [actual, await rowsPerStep(session, copy)], expected: [expected, expected] };
    },
  },
  migration: {
    steps: 36,
    write(session, step) {
      if (step > 0) return session.ensureTable(migrated(step));
      const rows = rowsOf(0).map((row) => ({ ...row, amount: "7" }));
      return session.insert(migrated(0), rows);
    },
    async state(session) {
      if ((await session.tables()).length === 0) return { step: -1 };
      const step = (await session.table("ledger")).columns.filter((name) => name.startsWith("added")).length;
      const amounts = session.table(migrated(step)).groupBy("amount").agg(d.count().as("rows"));
      const actual = [await amounts.collectCols("amount", "rows"), await session.ensureTable(migrated(step))];
      return { step, actual, expected: [[[(7).toFixed(step), BigInt(ROWS)]], []] };
    },
  },
};
