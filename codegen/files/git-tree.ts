import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fail } from "../diagnostics.js";
import { disk, essenceOf, sortedEntries, type Entry, type EntryKind, type FileTree } from "./file-tree.js";
import { Repository } from "./git.js";

interface Blob {
  readonly path: string;
  readonly mode: string;
  readonly id: string;
}

const LINK = "120000";
const SUBMODULE = "160000";
const MAX_LINKS = 16;
const BATCH_BYTES = 1024 * 1024;
const LFS_POINTER = "version https://git-lfs.github.com/spec/";

const records = (output: Buffer): string[] => output.toString().split("\0").filter(Boolean);

function splitRecord(record: string): [fields: string[], path: string] {
  const tab = record.indexOf("\t");
  return [record.slice(0, tab).split(" "), record.slice(tab + 1)];
}

/** What is about to be committed. */
export function stagedTree(cwd: string): FileTree {
  const repository = Repository.around(cwd, "--staged");
  // `git add -N` lists a file that will not be in the commit.
  const intended = new Set(records(repository.run(["diff-files", "--diff-filter=A", "--name-only", "-z"])));
  const blobs = records(repository.run(["ls-files", "--stage", "-z"])).flatMap((record) => {
    const [[mode, id, stage], path] = splitRecord(record);
    if (stage !== "0") fail("resolve this file's merge conflict first", { file: join(repository.root, path) });
    return intended.has(path) ? [] : [{ path, mode, id }];
  });
  return new GitTree(repository, blobs);
}

/** The files of a commit. Before the first one, `HEAD` has none. */
export function commitTree(cwd: string, ref: string): FileTree {
  const repository = Repository.around(cwd, "diff");
  const tree = repository.tryRun(["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{tree}`]);
  if (!tree && ref !== "HEAD") fail(`git knows no commit "${ref}"`);
  const listing = tree ? records(repository.run(["ls-tree", "-r", "-z", tree.toString().trim()])) : [];
  const blobs = listing.map(splitRecord).map(([[mode, , id], path]) => ({ path, mode, id }));
  return new GitTree(repository, blobs);
}

/** Git's files at their places in the work tree. What git cannot hold, such as a package's files, comes from the disk. */
class GitTree implements FileTree {
  private readonly blobs = new Map<string, Blob>();
  private readonly folders = new Map<string, Set<string>>();
  private readonly contents = new Map<string, Buffer>();
  private readonly batched = new Set<string>();

  constructor(
    private readonly repository: Repository,
    blobs: readonly Blob[],
  ) {
    this.folders.set(repository.root, new Set());
    for (const blob of blobs) {
      let path = join(repository.root, blob.path);
      this.blobs.set(path, blob);
      for (; !this.folders.get(dirname(path))?.add(basename(path)); path = dirname(path)) {
        this.folders.set(dirname(path), new Set([basename(path)]));
      }
    }
  }

  kind(path: string): EntryKind | undefined {
    const found = this.locate(path);
    if (found.onDisk) return disk.kind(found.path);
    return this.folders.has(found.path) ? "folder" : this.blobs.has(found.path) ? "file" : undefined;
  }

  list(folder: string): readonly Entry[] {
    const found = this.locate(folder);
    if (found.onDisk) return disk.list(found.path);
    const entries = Array.from(this.folders.get(found.path) ?? []).flatMap((name) => {
      const path = join(found.path, name);
      const isLoop = join(found.path, sep).startsWith(join(this.locate(path).path, sep));
      const kind = isLoop ? undefined : this.kind(path);
      return kind ? [{ name, kind }] : [];
    });
    return sortedEntries(entries);
  }

  read(file: string): Buffer {
    const found = this.locate(file);
    if (found.onDisk) return disk.read(found.path);
    const blob = this.blobs.get(found.path) ?? fail("git does not have this file", { file });
    this.fetchNeighbours(dirname(found.path));
    let bytes = this.content(blob);
    if (bytes.toString("latin1", 0, LFS_POINTER.length) === LFS_POINTER) {
      bytes = this.repository.run(["cat-file", "--filters", `--path=${blob.path}`, blob.id]);
    }
    return essenceOf(bytes.length, (start, end) => bytes.subarray(start, end));
  }

  /** Follows the links on the way to a path. */
  private locate(path: string, links = 0): { path: string; onDisk: boolean } {
    const inside = relative(this.repository.root, path);
    const parts = inside.split(sep);
    if (parts[0] === ".." || isAbsolute(inside)) return { path, onDisk: true };
    let current = this.repository.root;
    for (const [index, part] of parts.entries()) {
      current = join(current, part);
      const blob = this.blobs.get(current);
      if (blob?.mode === SUBMODULE || (part === "node_modules" && !this.folders.has(current))) {
        return { path, onDisk: true };
      }
      if (blob?.mode === LINK && links < MAX_LINKS) {
        const target = resolve(dirname(current), this.content(blob).toString(), ...parts.slice(index + 1));
        return this.locate(target, links + 1);
      }
    }
    return { path, onDisk: false };
  }

  private content({ id }: Blob): Buffer {
    return this.contents.get(id) ?? this.repository.run(["cat-file", "blob", id]);
  }

  /** Fetches a folder's small files together, since starting git once for each would take far longer. */
  private fetchNeighbours(folder: string): void {
    if (this.batched.has(folder)) return;
    this.batched.add(folder);
    const blobs = Array.from(this.folders.get(folder) ?? []).flatMap(
      (name) => this.blobs.get(join(folder, name)) ?? [],
    );
    const ask = (mode: string, ids: readonly string[]): Buffer =>
      this.repository.run(["cat-file", mode], ids.map((id) => `${id}\n`).join(""));
    const headers = ask(
      "--batch-check",
      blobs.map(({ id }) => id),
    )
      .toString()
      .split("\n");
    const small = headers
      .map((header) => header.split(" "))
      .filter(([, type, size]) => type === "blob" && Number(size) <= BATCH_BYTES);
    const output = ask(
      "--batch",
      small.map(([id]) => id),
    );
    let offset = 0;
    for (const [id, , size] of small) {
      const start = output.indexOf("\n", offset) + 1;
      offset = start + Number(size) + 1;
      this.contents.set(id, output.subarray(start, offset - 1));
    }
  }
}
