import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "ava";
import { typeCost } from "../../bench/type-cost.js";

for (const [tables, columns, queries] of [
  [200, 50, 100],
  [1, 1000, 5],
]) {
  test.serial(
    `${tables} × ${columns} columns and ${queries} queries take no more instantiations than in Kysely`,
    async (t) => {
      const scratch = mkdtempSync(join(tmpdir(), "doric-gen-"));
      t.teardown(() => rmSync(scratch, { recursive: true, force: true }));
      const { ours, Kysely } = await typeCost(scratch, tables, columns, queries);
      t.true(ours <= Kysely, `${ours} against ${Kysely}`);
    },
  );
}
