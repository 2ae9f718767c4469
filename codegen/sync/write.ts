import fs from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { failOnSystemError, GeneratorError, systemCode } from "../diagnostics.js";
import type { Modules } from "../emit/modules.js";
import { disk } from "../files/file-tree.js";
import { compareOutput, type Difference } from "./compare.js";
import { isWritable, retiredIn, withWorkspace } from "./workspace.js";

/**
 * Makes the output folder match the modules, and returns what differed. All is written aside first and then put in
 * place by renaming, so a full disk or a kill leaves the old output or the new.
 */
export async function writeOutput(out: string, modules: Modules, cwd: string): Promise<Difference[]> {
  const findDifferences = (): Difference[] => {
    const differences = compareOutput(disk, out, modules, true);
    const message = "doric-gen did not write this file, and needs its name. Move it, or choose another --out";
    const errors = differences.flatMap(({ file, state }) =>
      state === "foreign" ? [{ message, place: { file } }] : [],
    );
    if (errors.length > 0) throw new GeneratorError(errors, cwd);
    return differences;
  };
  try {
    const exists = fs.existsSync(out);
    if (exists && !isWritable(out) && findDifferences().length === 0) return [];
    if (exists) fs.accessSync(join(out, sep), fs.constants.W_OK);
    else fs.mkdirSync(dirname(out), { recursive: true });
    const folder = exists ? realPathOf(out) : out;
    return await withWorkspace(folder, (workspace) => {
      const differences = findDifferences();
      if (differences.length > 0) apply(folder, workspace, modules, differences);
      return differences;
    });
  } catch (error) {
    // Another generator has the folder aside for an instant.
    if (systemCode(error) === "ENOENT" && (error as NodeJS.ErrnoException).syscall === "access") {
      return writeOutput(out, modules, cwd);
    }
    return failOnSystemError(error, "write the generated modules", out);
  }
}

function realPathOf(path: string): string {
  return fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? fs.realpathSync(path) : path;
}

function apply(out: string, workspace: string, modules: Modules, differences: readonly Difference[]): void {
  const staged = join(workspace, "new");
  const namesOf = (wanted: (state: Difference["state"]) => boolean): string[] =>
    differences.filter(({ state }) => wanted(state)).map(({ file }) => basename(file));
  const written = namesOf((state) => state !== "leftover");
  const removed = namesOf((state) => state === "leftover");

  fs.mkdirSync(staged);
  for (const name of written) fs.writeFileSync(join(staged, name), modules.get(name.normalize("NFC"))!);
  if (!fs.existsSync(out)) return fs.renameSync(staged, out);
  if (differences.length > 1 && swapFolders(out, workspace, staged, new Set([...written, ...removed]))) return;

  // One file at a time, in an order that never leaves the index naming a module that is not there.
  const replaced = new Set(written.map((name) => name.toLowerCase()));
  const remove = (name: string): void => fs.rmSync(join(out, name), { force: true });
  removed.filter((name) => replaced.has(name.toLowerCase())).forEach(remove);
  for (const name of written.toSorted((a, b) => Number(a === "index.ts") - Number(b === "index.ts"))) {
    fs.renameSync(join(staged, name), join(out, name));
  }
  removed.filter((name) => !replaced.has(name.toLowerCase())).forEach(remove);
}

/**
 * Replaces the whole folder at once. The files that stay are linked into the new one, so they are the same files.
 * False where that cannot be done: the folder holds other folders, is in use, or its file system has no links.
 */
function swapFolders(out: string, workspace: string, staged: string, changed: ReadonlySet<string>): boolean {
  const entries = fs.readdirSync(out, { withFileTypes: true });
  if (entries.some((entry) => !entry.isFile()) || fs.realpathSync(out) === process.cwd()) return false;
  try {
    for (const { name } of entries) if (!changed.has(name)) fs.linkSync(join(out, name), join(staged, name));
    fs.chmodSync(staged, fs.statSync(out).mode);
    fs.renameSync(out, retiredIn(workspace));
  } catch (error) {
    if (systemCode(error) === undefined || systemCode(error) === "ENOSPC") throw error;
    return false;
  }
  fs.renameSync(staged, out);
  return true;
}
