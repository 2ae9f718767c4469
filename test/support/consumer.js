// A project that depends on the built package, as a user's does.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const repository = fileURLToPath(new URL("../..", import.meta.url));
export const compiler = join(repository, "node_modules/typescript/bin/tsc");

/** Runs a program to its end, and gives its exit code and output whether or not it succeeds. */
export function run(program, args, options) {
  return new Promise((resolve) => {
    execFile(program, args, { maxBuffer: 2 ** 26, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr, output: stdout + stderr }),
    );
  });
}

export class Folder {
  path = realpathSync(mkdtempSync(join(tmpdir(), "doric-gen-")));

  at(...names) {
    return join(this.path, ...names);
  }

  /** Takes `{ path: content }`. Content that is not text is written as JSON. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.at(name)), { recursive: true });
      writeFileSync(this.at(name), typeof content === "string" ? content : JSON.stringify(content));
    }
  }

  /** Copies files and folders of the repository to the same paths here. */
  copy(...names) {
    for (const name of names) cpSync(join(repository, name), this.at(name), { recursive: true });
  }

  node(args, options) {
    return run(process.execPath, args, { cwd: this.path, ...options });
  }

  remove() {
    rmSync(this.path, { recursive: true, force: true });
  }
}

export class Consumer extends Folder {
  constructor() {
    super();
    this.write({ "package.json": { type: "module" } });
    mkdirSync(this.at("node_modules"));
    symlinkSync(repository, this.at("node_modules/doric-gen"), "junction");
    this.link("@types");
  }

  /** Gives the project one of the repository's own dependencies. */
  link(name) {
    symlinkSync(join(repository, "node_modules", name), this.at("node_modules", name), "junction");
  }

  /** Compiles every TypeScript file of the project under `strict`, each beside its source. */
  compile(options) {
    const defaults = { strict: true, target: "es2023", lib: ["es2023"], module: "nodenext", types: ["node"] };
    this.write({ "tsconfig.json": { compilerOptions: { ...defaults, skipLibCheck: true, ...options } } });
    return this.node([compiler, "--pretty", "false"]);
  }
}
