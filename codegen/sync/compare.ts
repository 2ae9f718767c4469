import { join } from "node:path";
import { holdsMarker, startsWithMarker } from "../emit/marker.js";
import type { Modules } from "../emit/modules.js";
import type { FileTree } from "../files/file-tree.js";

/** How a file in the output folder differs from what the schemas give. */
export interface Difference {
  /** An absolute path. */
  readonly file: string;
  /**
   * `stale`: its schema has changed, or it was edited. `missing`: it should be there. `leftover`: its table is gone.
   * `foreign`: someone else's file has its name.
   */
  readonly state: "stale" | "missing" | "leftover" | "foreign";
}

/**
 * Compares the output folder with the modules. Unless `exact`, line endings do not count: git may have changed them.
 * @internal
 */
export function compareOutput(tree: FileTree, out: string, modules: Modules, exact = false): Difference[] {
  const differences: Difference[] = [];
  const unseen = new Set(modules.keys());
  // On macOS and Windows, writing users.ts would replace Users.ts.
  const folded = (name: string): string => name.normalize("NFC").toLowerCase();
  const wanted = new Set(Array.from(unseen, folded));
  for (const { name, kind } of tree.list(out)) {
    if (!/\.ts$/i.test(name)) continue;
    const file = join(out, name);
    const text = kind === "file" ? tree.read(file).toString() : "";
    const module = modules.get(name.normalize("NFC"));
    unseen.delete(name.normalize("NFC"));
    if (module === undefined) {
      if (startsWithMarker(text)) differences.push({ file, state: "leftover" });
      else if (wanted.has(folded(name))) differences.push({ file, state: "foreign" });
    } else if (module !== (exact ? text : text.replaceAll("\r\n", "\n"))) {
      differences.push({ file, state: holdsMarker(text) ? "stale" : "foreign" });
    }
  }
  for (const name of unseen) differences.push({ file: join(out, name), state: "missing" });
  return differences.sort((a, b) => (a.file < b.file ? -1 : 1));
}
