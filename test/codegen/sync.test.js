import { fork } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { check, watch } from "doric-gen/codegen";
import { CLI, object, Project, ROOT } from "./project.js";

const posix = process.platform === "win32" ? test.skip : test;
const statesOf = async (project) =>
  (await check({ cwd: project.dir })).differences.map(({ file, state }) => `${state} ${path.basename(file)}`);

test("the repository's generated modules match its schemas", async (t) => {
  t.deepEqual((await check({ cwd: ROOT })).differences, [], "Run `npx doric-gen`.");
});

test("check sees every kind of change, however small", async (t) => {
  const files = {
    "schemas/a.ddl": "x INT",
    "schemas/b.json": object({ y: { $ref: "../shared.json" } }),
    "shared.json": { type: "string" },
  };
  const project = new Project(t, files);
  t.deepEqual(await statesOf(project), ["missing a.ts", "missing b.ts", "missing index.ts"]);
  t.deepEqual(project.snapshot(), {});

  const edit = () => project.write({ "generated/a.ts": project.read("generated/a.ts").replace("x:", "z:") });
  const changes = [
    [() => project.write({ "schemas/a.ddl": "z INT" }), ["stale a.ts"]],
    [() => project.write({ "shared.json": { type: "number" } }), ["stale b.ts"]],
    [edit, ["stale a.ts"]],
    [() => project.remove("generated/a.ts"), ["missing a.ts"]],
    [() => project.remove("schemas/a.ddl"), ["leftover a.ts", "stale index.ts"]],
    [() => project.write({ "schemas/a.ddl": "x   INT -- the same" }), []],
    [() => project.write({ "generated/mine.ts": "export {};" }), []],
    [() => project.write({ "schemas/c.ddl": "x INT" }), ["missing c.ts", "stale index.ts"]],
    [() => project.write({ "doric-gen.config.json": { tables: { a: { key: ["x"] } } } }), ["stale a.ts"]],
  ];
  for (const [change, expected] of changes) {
    project.write(files);
    await project.generate();
    t.deepEqual(await statesOf(project), []);
    change();
    t.deepEqual(await statesOf(project), expected);
  }
});

test("check notices that the generator was upgraded", (t) => {
  const project = new Project(t, { "schemas/a.ddl": "x INT" });
  for (const part of ["package.json", "dist/codegen", "dist/runtime"]) {
    fs.cpSync(path.join(ROOT, part), project.at(`tool/${part}`), { recursive: true });
  }
  fs.symlinkSync(path.join(ROOT, "node_modules"), project.at("tool/node_modules"), "junction");
  const run = (...args) => project.run(process.execPath, ["tool/dist/codegen/cli/main.js", ...args]).status;
  t.deepEqual([run(), run("--check")], [0, 0]);
  const emitter = "tool/dist/codegen/emit/modules.js";
  project.write({ [emitter]: project.read(emitter).replace("A row as", "A ROW as") });
  t.is(run("--check"), 1);
});

test("a checkout with CRLF is current", async (t) => {
  const project = new Project(t, { "schemas/a.yaml": "properties:\n  x:\n    description: |\n      one\n      two\n" });
  await project.generate();
  const before = project.snapshot();
  for (const file of ["schemas/a.yaml", "generated/a.ts", "generated/index.ts"]) {
    project.write({ [file]: project.read(file).replaceAll("\n", "\r\n") });
  }
  t.deepEqual(await statesOf(project), []);
  await project.generate();
  t.deepEqual(project.snapshot(), before);
});

test("the command's exit codes, without stack traces", (t) => {
  const project = new Project(t, { "schemas/a.ddl": "x INT" });
  const cases = [
    [["--check", "--out", "my out"], 1, /missing +my out\/a\.ts.*Run `npx doric-gen --out 'my out'`/s],
    [[], 0, /1 table in generated: 2 files written/],
    [["--check"], 0, /up to date/],
    [["--chek"], 2, /Unknown argument: chek/],
    [["--staged"], 2, /--staged goes with --check/],
    [["--schemas", "nowhere"], 2, /no file or folder matches "nowhere"/],
    [["--out", "package.json"], 2, /package.json: error: cannot write/],
    [["diff", "--help"], 0, /--json/],
    [["completion"], 0, /--get-yargs-completions/],
    [["--get-yargs-completions", "doric-gen", "di"], 0, /^diff/m],
  ];
  for (const [args, status, pattern] of cases) {
    const result = project.cli(...args);
    t.is(result.status, status, result.text);
    t.regex(result.text, pattern);
    t.notRegex(result.text, /\n\s+at /);
  }
});

for (const [layout, mine] of [
  ["flat", "generated/mine.ts"],
  ["nested", "generated/more/mine.ts"],
]) {
  test(`only the generator's own files are replaced or removed (${layout} folder)`, async (t) => {
    const schemas = { "schemas/a.ddl": "x INT", "schemas/b.ddl": "x INT", "schemas/same.ddl": "x INT" };
    const project = new Project(t, { ...schemas, [mine]: "// mine" });
    await project.generate();
    const identities = () =>
      [mine, "generated/same.ts"].map((file) => fs.statSync(project.at(file))).map((s) => [s.ino, s.mtimeMs]);
    const before = identities();
    project.remove("schemas/b.ddl");
    project.write({ "schemas/a.ddl": "y INT" });
    const { written, removed } = await project.generate();
    t.deepEqual(
      [written, removed],
      [["generated/a.ts", "generated/index.ts"].map((f) => project.at(f)), [project.at("generated/b.ts")]],
    );
    t.deepEqual(identities(), before);
    t.deepEqual(await statesOf(project), []);

    project.write({ "schemas/a.ddl": "z INT", "schemas/c.ddl": "x INT", "generated/c.ts": "// mine too" });
    t.regex((await project.errors())[0], /^generated\/c.ts: error: doric-gen did not write this file/);
    t.is(project.read("generated/c.ts"), "// mine too");
    t.regex(project.read("generated/a.ts"), /name: "y"/);
  });
}

/** A project whose every module changes between two versions, with the output of each. */
async function twoVersions(t) {
  const project = new Project(t, { "generated/mine.ts": "// mine" });
  const script = (column, names) => [...names].map((name) => `CREATE TABLE ${name} (${column} INT);`).join("");
  project.write({ "old/all.sql": script("x", "abc"), "new/all.sql": script("y", "bcd") });
  const outputs = {};
  for (const version of ["new", "old"]) {
    await project.generate({ schemas: [version] });
    outputs[version] = project.snapshot();
  }
  return { project, outputs };
}

/** Runs the command with one call of `fs` replaced, the one that follows `skipped` others of its name. */
function runInterrupted(project, call, skipped, interruption) {
  const preload = `const fs = require("fs"), real = fs.${call}; let calls = 0;
    fs.${call} = (...args) => { if (calls++ === ${skipped}) ${interruption}; return real(...args); };`;
  project.write({ "preload.cjs": preload });
  return project.run(process.execPath, ["--require", "./preload.cjs", CLI, "--schemas", "new"]);
}

posix("a kill while writing leaves no mix, and the next run cleans up", async (t) => {
  const { project, outputs } = await twoVersions(t);
  // Between the two renames of the swap there is no folder, which no compiler can take for a good one.
  const moments = [
    ["writeFileSync", 2, outputs.old],
    ["renameSync", 0, outputs.old],
    ["renameSync", 1, {}],
    ["rmSync", 0, outputs.new],
  ];
  for (const [call, skipped, expected] of moments) {
    t.is(runInterrupted(project, call, skipped, 'process.kill(process.pid, "SIGKILL")').status, null);
    t.deepEqual(project.snapshot(), expected);
    await project.generate({ schemas: ["old"] });
    t.deepEqual(project.snapshot(), outputs.old);
    t.deepEqual(
      fs.readdirSync(project.dir).filter((name) => name.includes("doric-gen")),
      [],
    );
  }
});

test("a full disk is named, and the old output stays", async (t) => {
  const { project, outputs } = await twoVersions(t);
  const { status, text } = runInterrupted(
    project,
    "writeFileSync",
    2,
    'throw Object.assign(new Error(), { code: "ENOSPC", syscall: "write" })',
  );
  t.deepEqual([status, text], [2, "generated: error: cannot write the generated modules: the disk is full (ENOSPC)\n"]);
  t.deepEqual(project.snapshot(), outputs.old);
});

posix("a read-only folder is named, unless it is current", async (t) => {
  const { project, outputs } = await twoVersions(t);
  fs.chmodSync(project.dir, 0o755);
  fs.chmodSync(project.at("generated"), 0o555);
  // Root may write anywhere, so it gives that up once the code has loaded.
  const script = `import { check, generate } from "doric-gen/codegen";
    await check({ schemas: ["new"] });
    if (process.getuid() === 0) process.setuid(65534);
    for (const version of ["old", "new"]) await generate({ schemas: [version] }).catch((e) => console.log(version, e.message));`;
  const { text } = project.run(process.execPath, ["--input-type=module", "--eval", script]);
  fs.chmodSync(project.at("generated"), 0o755);
  t.is(text, "new generated: error: cannot write the generated modules: permission denied (EACCES)\n");
  t.deepEqual(project.snapshot(), outputs.old);
});

test("two generators on one folder take turns", async (t) => {
  const { project, outputs } = await twoVersions(t);
  const script = `import { generate } from "doric-gen/codegen";
    for (let round = 0; round < 60; round++) await generate({ schemas: [round % 2 ? "new" : "old"] });`;
  project.write({ "loop.js": script });
  const exits = await Promise.all([0, 1].map(() => once(fork("loop.js", { cwd: project.dir }), "exit")));
  t.deepEqual(
    exits.map(([code]) => code),
    [0, 0],
  );
  t.deepEqual(project.snapshot(), outputs.new);
});

test("watch follows schemas, their references and the config, and survives a half-saved file", async (t) => {
  const project = new Project(t, {
    "schemas/a.json": object({ x: { $ref: "../defs/x.json" } }),
    "defs/x.json": { type: "string" },
  });
  const controller = new AbortController();
  const steps = [
    () => project.write({ "schemas/deep/b.json": '{ "type": "str' }),
    () => project.write({ "schemas/deep/b.json": { type: "struct", fields: [] } }),
    () => project.write({ "defs/x.json": { type: "number" } }),
    () => project.write({ "doric-gen.config.json": { tables: { a: { key: ["x"] } } } }),
    () => controller.abort(),
  ];
  const runs = [];
  const onRun = (result) => {
    runs.push(result.written?.map((file) => path.basename(file)).join() ?? result.name);
    setTimeout(steps.shift(), 20);
  };
  await watch({ cwd: project.dir, signal: controller.signal, onRun });
  t.deepEqual(runs, ["a.ts,index.ts", "GeneratorError", "b.ts,index.ts", "a.ts", "a.ts"]);
});
