// A receipt lists all that a run looked at, with a hash of what it saw. While every look gives the same again and the
// generator is the same, the output is current, and `--check` can say so without loading a parser or ts-morph.
import { hash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import type { Diagnostic } from "../diagnostics.js";
import { BUILD, cacheFile, stampOf } from "../files/cache.js";
import type { FileTree } from "../files/file-tree.js";
import type { Options } from "../options.js";

export type Look = readonly [operation: keyof FileTree, path: string, seen: string];

/** What a run that left the output current had to say. */
export interface Outcome {
  readonly tables: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

interface Receipt extends Outcome {
  readonly key: string;
  readonly looks: readonly Look[];
}

const digest = (seen: unknown): string =>
  hash("sha256", Buffer.isBuffer(seen) ? seen : JSON.stringify([seen]), "base64");

const FAILED = "failed";

/** Whether each look would see the same again. */
export function stillHolds(looks: readonly Look[], tree: FileTree): boolean {
  return looks.every(([operation, path, seen]) => {
    try {
      return digest(tree[operation](path)) === seen;
    } catch {
      return seen === FAILED;
    }
  });
}

/** A tree that remembers what was read from it. */
export class RecordingTree implements FileTree {
  readonly looks: Look[] = [];

  constructor(private readonly tree: FileTree) {}

  kind: FileTree["kind"] = (path) => this.record("kind", path, () => this.tree.kind(path));
  list: FileTree["list"] = (path) => this.record("list", path, () => this.tree.list(path));
  read: FileTree["read"] = (path) => this.record("read", path, () => this.tree.read(path));

  private record<T>(operation: keyof FileTree, path: string, look: () => T): T {
    let seen = FAILED;
    try {
      const result = look();
      seen = digest(result);
      return result;
    } finally {
      this.looks.push([operation, path, seen]);
    }
  }
}

const OWN_CODE = ["codegen", "runtime/types", "runtime/formats"];
const LIBRARIES = ["ts-morph", "json-schema-to-typescript", "yaml", "jsonc-parser", "hyparquet", "picomatch"];

/** Changes whenever the generator or a library that it uses is upgraded or rebuilt. */
function generatorIdentity(): unknown[] {
  const own = OWN_CODE.flatMap((folder) =>
    fs
      .readdirSync(join(BUILD, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".js"))
      .map((name) => join(BUILD, folder, name)),
  );
  const homes = createRequire(import.meta.url).resolve.paths("ts-morph") ?? [];
  const manifests = LIBRARIES.flatMap((name) => homes.map((home) => join(home, name, "package.json")));
  return [...own, ...manifests].map(stampOf);
}

function locate({ cwd = "", schemas, out, config, skipInvalid }: Options): { file: string; key: string } | undefined {
  const run = JSON.stringify([resolve(cwd), schemas, out, config, skipInvalid]);
  // Two hex digits bound the cache at 256 files.
  const file = cacheFile(`${hash("sha256", run).slice(0, 2)}.json`, resolve(cwd));
  return file ? { file, key: digest([run, process.version, generatorIdentity()]) } : undefined;
}

export function saveReceipt(options: Options, looks: readonly Look[], outcome: Outcome): void {
  try {
    const { file, key } = locate(options) ?? {};
    if (!file || !key) return;
    fs.mkdirSync(dirname(file), { recursive: true });
    fs.writeFileSync(file, JSON.stringify({ key, looks, ...outcome } satisfies Receipt));
  } catch {
    // Without a receipt, or with half of one, the next check is only slower.
  }
}

/** The outcome of the last run, if nothing that it depended on has changed. */
export function outcomeIfUnchanged(tree: FileTree, options: Options): Outcome | undefined {
  try {
    const { file, key } = locate(options) ?? {};
    const receipt: Receipt | undefined = file && JSON.parse(fs.readFileSync(file, "utf8"));
    if (!receipt || receipt.key !== key) return undefined;
    const { looks, tables, warnings } = receipt;
    return stillHolds(looks, tree) ? { tables, warnings } : undefined;
  } catch {
    return undefined;
  }
}
