import fs from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder that holds this package's compiled code. */
export const BUILD = fileURLToPath(new URL("../..", import.meta.url));

/** A file in the cache of the nearest `node_modules`: that of `folder`, or else the one that this package is in. */
export function cacheFile(name: string, folder = BUILD): string | undefined {
  for (let current = folder; dirname(current) !== current; current = dirname(current)) {
    const modules = join(current, "node_modules");
    if (fs.existsSync(modules)) return join(modules, ".cache", "doric-gen", name);
  }
  return folder === BUILD ? undefined : cacheFile(name);
}

/** What changes whenever a file is written, replaced or moved. */
export function stampOf(file: string): unknown {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return stats && [file, stats.size, stats.mtimeMs, stats.ctimeMs];
}
