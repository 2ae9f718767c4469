// A throwaway project that has this package installed, as a user's would.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { generate } from "doric-gen/codegen";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = path.join(ROOT, "dist/codegen/cli/main.js");

// The tests may themselves run inside a hook, and must not see the user's git config.
for (const name of Object.keys(process.env)) if (name.startsWith("GIT_")) delete process.env[name];
Object.assign(process.env, { GIT_CONFIG_GLOBAL: os.devNull, GIT_CONFIG_NOSYSTEM: "1" });
for (const role of ["AUTHOR", "COMMITTER"]) {
  Object.assign(process.env, { [`GIT_${role}_NAME`]: "test", [`GIT_${role}_EMAIL`]: "test@example.invalid" });
}

export class Project {
  constructor(t, files = {}) {
    this.dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "doric-gen-")));
    t.teardown(() => fs.rmSync(this.dir, { recursive: true, force: true }));
    this.write({ "package.json": { type: "module" }, ".gitignore": "node_modules\n", ...files });
    fs.mkdirSync(this.at("node_modules/.bin"), { recursive: true });
    fs.symlinkSync(ROOT, this.at("node_modules/doric-gen"), "junction");
    fs.writeFileSync(this.at("node_modules/.bin/doric-gen"), `#!/bin/sh\nexec node "${CLI}" "$@"\n`, { mode: 0o755 });
  }

  at(file) {
    return path.join(this.dir, file);
  }

  write(files) {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.at(file)), { recursive: true });
      const isRaw = typeof content === "string" || content instanceof Uint8Array;
      fs.writeFileSync(this.at(file), isRaw ? content : JSON.stringify(content, null, 2));
    }
  }

  read(file) {
    return fs.readFileSync(this.at(file), "utf8");
  }

  remove(file) {
    fs.rmSync(this.at(file), { recursive: true });
  }

  /** The text of each file in a folder, by name. */
  snapshot(folder = "generated") {
    const names = fs.existsSync(this.at(folder)) ? fs.readdirSync(this.at(folder)).sort() : [];
    return Object.fromEntries(names.map((name) => [name, this.read(path.join(folder, name))]));
  }

  run(command, args, options) {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd: this.dir, encoding: "utf8", ...options });
    return { status, stdout, text: stdout + stderr };
  }

  cli(...args) {
    return this.run(process.execPath, [CLI, ...args]);
  }

  git(...args) {
    const result = this.run("git", args);
    if (result.status !== 0) throw new Error(`git ${args.join(" ")}: ${result.text}`);
    return result.stdout;
  }

  commitAll() {
    if (!fs.existsSync(this.at(".git"))) this.git("init", "-q");
    this.git("add", "-A");
    this.git("commit", "-qm", "Change");
  }

  generate(options) {
    return generate({ cwd: this.dir, ...options });
  }

  /** The lines of the error that generating throws. */
  errors(options) {
    return this.generate(options).then(
      () => [],
      (error) => (error.name === "GeneratorError" ? error.message.split("\n") : Promise.reject(error)),
    );
  }

  sourceFiles() {
    const inside = (folder) =>
      fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
        const file = path.join(folder, entry.name);
        return entry.name === "node_modules" ? [] : entry.isDirectory() ? inside(file) : file;
      });
    return inside(this.dir).filter((file) => file.endsWith(".ts"));
  }

  /** What the compiler has against the project's TypeScript, under its strictest options. */
  async typeErrors() {
    const { default: ts } = await import("typescript");
    const program = ts.createProgram(this.sourceFiles(), {
      strict: true,
      exactOptionalPropertyTypes: true,
      noUncheckedIndexedAccess: true,
      noUnusedLocals: true,
      verbatimModuleSyntax: true,
      skipLibCheck: true,
      types: [],
      lib: ["lib.es2022.d.ts"],
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2022,
    });
    const host = { getCanonicalFileName: String, getCurrentDirectory: () => this.dir, getNewLine: () => "" };
    return ts.getPreEmitDiagnostics(program).map((diagnostic) => ts.formatDiagnostic(diagnostic, host));
  }

  /** Generates, and imports the index. */
  async load(options) {
    await this.generate(options);
    const { default: ts } = await import("typescript");
    for (const file of this.sourceFiles()) {
      const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 };
      const { outputText } = ts.transpileModule(fs.readFileSync(file, "utf8"), { compilerOptions });
      fs.writeFileSync(file.replace(/ts$/, "js"), outputText);
    }
    return import(pathToFileURL(this.at("generated/index.js")));
  }
}

/** Compiles only when two types are the same. */
export const SAME = `
  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
`;

export const field = (name, type, nullable = true, metadata = {}) => ({ name, type, nullable, metadata });
export const struct = (...fields) => ({ type: "struct", fields });
/** The JSON Schema of an object whose properties are all required. */
export const object = (properties, more) => ({
  type: "object",
  properties,
  required: Object.keys(properties),
  ...more,
});

/** A seeded source of whole numbers below a bound. */
export function seeded(seed) {
  return (bound) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * bound);
  };
}
