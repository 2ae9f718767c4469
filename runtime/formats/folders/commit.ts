// A write is made in a hidden folder beside its target, then moved into place. Renaming that folder to a fixed name
// commits it, and also locks out other writers. If the process dies after that, the next reader or writer finishes the moves.
import { createHash, randomBytes } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, DoricError } from "../../errors/errors.js";

const COMMIT_NAME = /^\.(.+)\.doric-commit$/;
const OWNER = /^owner-(\w+)-(\d+)$/;
const MACHINE = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
const ME = `${MACHINE}-${process.pid}`;
/** Moves take moments. An owner that seems alive after this long is another process that got the same id. */
const LONGEST_COMMIT_MS = 30_000;

const beside = (target: string, suffix: string): string =>
  join(dirname(target), `.${basename(target)}.doric-${suffix}`);
const exists = (path: string): boolean => fs.lstatSync(path, { throwIfNoEntry: false }) !== undefined;

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

function isGone(machine: string, pid: string): boolean {
  if (machine !== MACHINE) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

/** Renames it first, so that nobody sees half of it. What cannot be deleted now is left for the next write. */
function discard(folder: string, target: string): void {
  try {
    const rubbish = beside(target, `${ME}-${randomBytes(4).toString("hex")}`);
    fs.renameSync(folder, rubbish);
    fs.rmSync(rubbish, { recursive: true, force: true });
  } catch {
    // The write's outcome does not depend on it.
  }
}

/** Does whichever moves are not done yet. Each path is relative to the target, and replaces what is there. */
function applyMoves(work: string, target: string, moves: readonly string[]): void {
  moves.forEach((move, index) => {
    const [from, to] = [join(work, "new", move), join(target, move)];
    if (!exists(from)) return;
    const isFileForFile = fs.statSync(from).isFile() && fs.statSync(to, { throwIfNoEntry: false })?.isFile();
    if (exists(to) && !isFileForFile) fs.renameSync(to, join(work, `old-${index}`));
    fs.renameSync(from, to);
  });
}

function undoMoves(work: string, target: string, moves: readonly string[]): void {
  moves.forEach((move, index) => {
    const [from, to, old] = [join(work, "new", move), join(target, move), join(work, `old-${index}`)];
    if (!exists(from)) fs.renameSync(to, from);
    if (exists(old)) fs.renameSync(old, to);
  });
}

/** Takes over a commit whose owner has died. False if it has a living one. */
function claim(work: string): boolean {
  const [owner, machine, pid] =
    namesIn(work)
      .map((name) => OWNER.exec(name))
      .find(Boolean) ?? [];
  const since = fs.statSync(work, { throwIfNoEntry: false })?.ctimeMs ?? Date.now();
  const isOverdue = Date.now() - since > LONGEST_COMMIT_MS;
  if (owner === undefined && isOverdue)
    throw new DoricError(`${work} is left from a write, and cannot be read. Remove it.`);
  if (owner === undefined || !(isGone(machine, pid) || isOverdue)) return false;
  try {
    fs.renameSync(join(work, owner), join(work, `owner-${ME}`));
    return true;
  } catch (error) {
    if (codeOf(error) === "ENOENT") return false;
    throw error;
  }
}

function plannedMoves(work: string, target: string): string[] {
  const moves: string[] = JSON.parse(fs.readFileSync(join(work, "moves.json"), "utf8"));
  if (moves.every((move) => relative(target, join(target, move)).split(/[\\/]/)[0] !== "..")) return moves;
  throw new DoricError(
    `${work} would move files out of ${target}, so it is not from a write of this package. Remove it.`,
  );
}

/** Waits for a commit to this path, or finishes one that was cut short. True if there was one. */
async function settleOne(target: string): Promise<boolean> {
  const work = beside(target, "commit");
  if (!fs.existsSync(work)) return false;
  while (fs.existsSync(work)) {
    if (!claim(work)) {
      await sleep(20);
      continue;
    }
    applyMoves(work, target, plannedMoves(work, target));
    fs.renameSync(work, beside(target, `${ME}-done`));
    discard(beside(target, `${ME}-done`), target);
  }
  return true;
}

/** The path with its links followed, even while what a link points to is being replaced. */
export function realTarget(path: string): string {
  const absolute = resolve(path);
  if (dirname(absolute) === absolute) return absolute;
  try {
    return fs.realpathSync(absolute);
  } catch (error) {
    if (codeOf(error) !== "ENOENT") return absolute;
    const own = join(realTarget(dirname(absolute)), basename(absolute));
    return exists(own) ? realTarget(resolve(dirname(own), fs.readlinkSync(own))) : own;
  }
}

/** Settles the commits to a path, to the folders above it and, given its names, to what it holds. */
export async function settle(path: string, names: readonly string[] = []): Promise<boolean> {
  const targets = names.flatMap((name) => COMMIT_NAME.exec(name)?.slice(1) ?? []).map((name) => resolve(path, name));
  for (let at = realTarget(path); dirname(at) !== at; at = dirname(at)) targets.unshift(at);
  let found = false;
  for (const target of targets) found = (await settleOne(target)) || found;
  return found;
}

/** The hidden place where a write is made. */
export class Stage {
  private readonly work: string;
  /** Where to write what will be at the target. */
  readonly path: string;

  constructor(private readonly target: string) {
    fs.mkdirSync(dirname(target), { recursive: true });
    const prefix = basename(beside(target, ""));
    for (const name of namesIn(dirname(target)).filter((one) => one.startsWith(prefix))) {
      const [, machine, pid] = /^(\w+)-(\d+)-\w+$/.exec(name.slice(prefix.length)) ?? [];
      if (pid !== undefined && isGone(machine, pid)) discard(join(dirname(target), name), target);
    }
    this.work = beside(target, `${ME}-${randomBytes(4).toString("hex")}`);
    this.path = join(this.work, "new");
    fs.mkdirSync(this.work);
  }

  /** `plan` names the moves, each relative to the target. It runs while no other write can commit. */
  async commit(plan: () => readonly string[]): Promise<void> {
    const locked = beside(this.target, "commit");
    // The lock is taken with no moves planned, since only its holder can be sure of what is at the target.
    fs.writeFileSync(join(this.work, "moves.json"), "[]");
    fs.writeFileSync(join(this.work, `owner-${ME}`), "");
    while (!this.tryToLock(locked)) await settleOne(this.target);
    let moves: readonly string[] = [];
    try {
      const planned = plan();
      fs.writeFileSync(join(locked, "planned"), JSON.stringify(planned), { flush: true });
      fs.renameSync(join(locked, "planned"), join(locked, "moves.json"));
      applyMoves(locked, this.target, (moves = planned));
    } catch (error) {
      undoMoves(locked, this.target, moves);
      fs.renameSync(locked, this.work);
      throw error;
    }
    fs.renameSync(locked, this.work);
  }

  /** Deletes what is left: the old data after a commit, and otherwise the new. */
  discard(): void {
    discard(this.work, this.target);
  }

  private tryToLock(locked: string): boolean {
    try {
      fs.renameSync(this.work, locked);
      return true;
    } catch (error) {
      if (exists(locked) || codeOf(error) === "ENOTEMPTY" || codeOf(error) === "EEXIST") return false;
      throw error;
    }
  }
}
