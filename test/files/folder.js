import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { openSession } from "doric-gen";

/** A session and an empty folder, both gone after the test. */
export async function workspace(t) {
  const root = mkdtempSync(join(tmpdir(), "doric-files-"));
  const session = await openSession();
  t.teardown(async () => {
    await session.close();
    rmSync(root, { recursive: true, force: true });
  });
  const at = (...names) => join(root, ...names);
  const save = (name, content) => {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
    return at(name);
  };
  /** Saves a file, reads it by its extension and collects its rows. */
  const load = async (name, content, options) => {
    const format = /\.(csv|json)/.exec(name)[1];
    return (await session.read[format](save(name, content), options)).collect();
  };
  return { session, at, save, load, list: (...names) => readdirSync(at(...names)).sort() };
}
