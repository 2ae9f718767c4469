import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { systemCode } from "../diagnostics.js";
import { startsWithMarker } from "../emit/marker.js";

/** Writing takes a moment, so a workspace this old is abandoned even if another process now has its number. */
const ABANDONED_AFTER_MS = 60_000;

export function isWritable(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

/**
 * Runs `work` with a hidden scratch folder on the output's file system, while no other generator writes to `out`.
 * The folder is also the lock: each generator makes its own and then looks for others, so two cannot both see none.
 */
export async function withWorkspace<T>(out: string, work: (workspace: string) => T): Promise<T> {
  const parent = dirname(out);
  const device = fs.statSync(out, { throwIfNoEntry: false })?.dev;
  const beside = device === undefined || (isWritable(parent) && fs.statSync(parent).dev === device);
  const home = beside ? parent : out;
  const prefix = `.${basename(out).slice(0, 60)}.doric-gen-`;
  const workspace = join(home, `${prefix}${process.pid}-${randomBytes(4).toString("hex")}`);

  const isBusy = (folder: string): boolean => {
    const modified = fs.statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const pid = parseInt(basename(folder).slice(prefix.length));
    return Date.now() - modified < ABANDONED_AFTER_MS && isRunning(pid);
  };
  for (;;) {
    fs.mkdirSync(workspace);
    try {
      const others = fs
        .readdirSync(home)
        .filter((name) => name.startsWith(prefix) && /^\d+-[\da-f]{8}$/.test(name.slice(prefix.length)))
        .map((name) => join(home, name))
        .filter((folder) => folder !== workspace);
      if (!others.some(isBusy)) {
        for (const abandoned of others) clear(abandoned, out);
        fs.writeFileSync(join(workspace, ".gitignore"), "*\n");
        return work(workspace);
      }
    } finally {
      clear(workspace, out);
    }
    await sleep(10 + Math.random() * 90);
  }
}

/** Where a workspace keeps the output folder that is being replaced. */
export const retiredIn = (workspace: string): string => join(workspace, "old");

/** Removes a workspace, after taking back what must not be lost with it. */
function clear(workspace: string, out: string): void {
  const retired = retiredIn(workspace);
  if (fs.existsSync(retired) && !fs.existsSync(out)) fs.renameSync(retired, out);
  for (const entry of fs.existsSync(retired) ? fs.readdirSync(retired, { withFileTypes: true }) : []) {
    const [from, to] = [join(retired, entry.name), join(out, entry.name)];
    // Someone else's file, made while the folders were being swapped.
    const isOurs = (): boolean => entry.isFile() && startsWithMarker(fs.readFileSync(from, "utf8"));
    if (!fs.lstatSync(to, { throwIfNoEntry: false }) && !isOurs()) fs.renameSync(from, to);
  }
  fs.rmSync(workspace, { recursive: true, force: true, maxRetries: 3 });
}
