import fs from "node:fs";
import { basename, dirname, join } from "node:path";

/** Writes a file whole or not at all. It keeps its mode, and a link keeps its target. */
export function replaceFile(path: string, content: string | Uint8Array, newMode = 0o666): void {
  const exists = fs.existsSync(path);
  const file = exists ? fs.realpathSync(path) : path;
  const draft = join(dirname(file), `.${basename(file)}.${process.pid}`);
  fs.mkdirSync(dirname(file), { recursive: true });
  try {
    fs.writeFileSync(draft, content, { mode: newMode });
    if (exists) fs.chmodSync(draft, fs.statSync(file).mode);
    fs.renameSync(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
