import { hash } from "node:crypto";
import fs from "node:fs";
import { createRequire, Module } from "node:module";
import { dirname } from "node:path";
import { Script } from "node:vm";
import type * as Morph from "ts-morph";
import { cacheFile, stampOf } from "../files/cache.js";
import { replaceFile } from "../files/replace-file.js";

const require = createRequire(import.meta.url);
let loaded: typeof Morph | undefined;

/** Loads ts-morph when it is first needed. `import` would also scan all its code for the names that it exports. */
export function morph(): typeof Morph {
  if (!loaded) {
    try {
      preloadCompiler();
    } catch {
      // It only saves time: `require` loads whatever is still missing.
    }
    loaded = require("ts-morph") as typeof Morph;
  }
  return loaded;
}

/**
 * Parsing the 9 MB compiler inside ts-morph takes a quarter of a run, so V8's bytecode for it is kept between runs.
 * From Node 22 on, `module.enableCompileCache` can take this function's place.
 */
function preloadCompiler(): void {
  const file = createRequire(require.resolve("ts-morph")).resolve("@ts-morph/common/dist/typescript.js");
  const cache = cacheFile("compiler.bin");
  if (require.cache[file] || !cache) return;

  // V8 trusts what it is given, so a hash ties the bytes to this file and this Node, and shows any damage.
  const sealOf = (bytecode: Buffer): Buffer =>
    hash("sha1", JSON.stringify([stampOf(file), process.version, process.arch, hash("sha1", bytecode)]), "buffer");
  const stored = fs.existsSync(cache) ? fs.readFileSync(cache) : Buffer.alloc(0);
  const [seal, bytecode] = [stored.subarray(0, 20), stored.subarray(20)];
  const cachedData = seal.equals(sealOf(bytecode)) ? bytecode : undefined;

  const script = new Script(Module.wrap(fs.readFileSync(file, "utf8")), { filename: file, cachedData });
  const module = new Module(file);
  script.runInThisContext()(module.exports, createRequire(file), module, file, dirname(file));
  require.cache[file] = Object.assign(module, { filename: file, loaded: true });
  if (!cachedData || script.cachedDataRejected) {
    const made = script.createCachedData();
    replaceFile(cache, Buffer.concat([sealOf(made), made]));
  }
}
