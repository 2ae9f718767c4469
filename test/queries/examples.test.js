import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import test from "ava";
import { assertFrameEqual } from "doric-gen/testing";
import { bestCustomers, ranking } from "../../dist/examples/best-customers.js";
import { User } from "../../dist/examples/codecs.js";
import { orders, users } from "../../dist/generated/index.js";
import { onSpark, session, url } from "../support/session.js";

const folder = mkdtempSync(join(tmpdir(), "doric-gen-"));
const path = (relative) => fileURLToPath(new URL(`../../${relative}`, import.meta.url));
const node = async (...args) => (await promisify(execFile)(process.execPath, args, { cwd: path("dist") })).stdout;
const database = onSpark ? url : join(folder, "example.db");

test.after.always(() => rmSync(folder, { recursive: true, force: true }));

/** The examples use these names, so they must be free. On a shared cluster, this keeps real tables safe. */
async function withExampleTables(t) {
  const taken = (await session.tables()).filter((name) => ["users", "orders", "best_customers"].includes(name));
  t.deepEqual(taken, []);
  t.teardown(async () => {
    for (const table of [users, orders, bestCustomers]) await session.dropTable(table);
  });
}

test("a job is tested on a few rows", async (t) => {
  const user = new User("Jane", "Doe");
  const customers = session.createDataFrame(
    users,
    [1n, 2n, 3n, 4n].map((id) => ({ id, user, state: "single", score: 0 })),
  );
  const order = (user_id, quantity) => ({
    id: 0n,
    user_id,
    item: "tea",
    quantity,
    price: "0.10",
    placed: "2024-02-29",
  });
  const purchases = session.createDataFrame(orders, [
    order(1n, 1),
    order(1n, 2),
    order(2n, 3),
    order(3n, 2),
    order(4n, 1),
  ]);
  const row = (id, spent, place) => ({ state: "single", id, spent, place });
  await t.notThrowsAsync(
    assertFrameEqual(ranking(customers, purchases), [row(1n, "0.30", 1), row(2n, "0.30", 1), row(3n, "0.20", 2)]),
  );
});

test.serial("the quick start stores rows, and the job runs on them in a second process", async (t) => {
  await withExampleTables(t);
  t.regex(await node("examples/quickstart.js", database), /Jane spent 11.50\nJohn spent nothing\n$/);
  t.regex(
    await node("examples/best-customers.js", database),
    /\|married\| +1\| +3\|21.00\|\n\| single\| +1\| +1\|11.50\|/,
  );
});

test.serial("the README's example runs with only the URL changed", async (t) => {
  await withExampleTables(t);
  const [, code, output] = /```ts\n(.*?)```\s+```text output\n(.*?)```/s.exec(readFileSync(path("README.md"), "utf8"));
  const program = code.replace('"app.db"', JSON.stringify(onSpark ? url : ":memory:"));
  t.not(program, code);
  t.is(await node("--input-type=module", "-e", program), output);
});
