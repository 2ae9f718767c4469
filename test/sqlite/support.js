import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A path in a folder that is removed after the test. */
export function databasePath(t) {
  const folder = mkdtempSync(join(tmpdir(), "doric-gen-"));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, "test.db");
}
