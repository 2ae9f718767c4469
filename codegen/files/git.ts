import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fail, systemCode } from "../diagnostics.js";

/** A git work tree. */
export class Repository {
  private constructor(
    /** The top of the work tree. */
    readonly root: string,
  ) {}

  /** The repository around a folder, if there is one. */
  static find(folder: string): Repository | undefined {
    // Git cannot be asked: a hook in a linked worktree has GIT_DIR set, and then every folder passes for the top.
    for (let root = folder; ; root = dirname(root)) {
      if (fs.existsSync(join(root, ".git"))) return new Repository(root);
      if (dirname(root) === root) break;
    }
    return process.env.GIT_WORK_TREE ? new Repository(resolve(process.env.GIT_WORK_TREE)) : undefined;
  }

  static around(folder: string, purpose: string): Repository {
    return Repository.find(folder) ?? fail(`${purpose} needs a git repository, and this folder is not in one`);
  }

  /** The output of a command, or undefined if it fails. */
  tryRun(args: readonly string[], input?: string): Buffer | undefined {
    const { status, stdout } = this.spawn(args, input);
    return status === 0 ? stdout : undefined;
  }

  run(args: readonly string[], input?: string): Buffer {
    const { status, stdout, stderr } = this.spawn(args, input);
    return status === 0 ? stdout : fail(`git ${args[0]} failed: ${stderr.toString().trim().split("\n")[0]}`);
  }

  /** A hook's variables, such as GIT_INDEX_FILE, are passed on. They are relative to the top, so git runs there. */
  private spawn(args: readonly string[], input?: string): SpawnSyncReturns<Buffer> {
    const done = spawnSync("git", args, { cwd: this.root, input, maxBuffer: 2 ** 31 });
    if (systemCode(done.error) === "ENOENT") fail("git is not installed, or not on the PATH");
    if (done.error) fail(`git ${args[0]} failed: ${done.error.message}`);
    return done;
  }
}
