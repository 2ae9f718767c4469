import { createRequire } from "node:module";
import type * as Morph from "ts-morph";

let loaded: typeof Morph | undefined;

/** Loads ts-morph when it is first needed. `import` would also scan all its code for the names that it exports. */
export function morph(): typeof Morph {
  return (loaded ??= createRequire(import.meta.url)("ts-morph"));
}
