// The package as users get it. It needs the npm registry, so `npm run test:package` runs it and `npm test` does not.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import test from "ava";
import { Folder, repository, run } from "../support/consumer.js";

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const addon = join(repository, "node_modules/better-sqlite3");
const sqlite = `better-sqlite3@${manifestOf(addon).version}`;
const scratch = new Folder();
const tarball = scratch.at(`doric-gen-${manifestOf(repository).version}.tgz`);
const gitUrl = `git+${pathToFileURL(scratch.at("source"))}`;

// What `npm run` exports would point a nested npm at this repository, and put our own tsc on its path.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_config_.*prefix|GIT_)/i.test(name))),
  PATH: process.env.PATH.replace(/[^:]*node_modules[^:]*:/g, ""),
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_prefer_offline: "true",
  npm_config_better_sqlite3_local_prebuilds: scratch.path,
};

async function succeeds(t, cwd, program, ...args) {
  const { code, stdout, output } = await run(program, args, { cwd, env });
  t.is(code, 0, `${[program, ...args].join(" ")}\n${output}`);
  return stdout;
}

test.after.always(() => scratch.remove());

test.before(async (t) => {
  // The addon that is built here stands in for a download, which spares each install a compilation.
  const platform = `node-v${process.versions.modules}-${process.platform}-${process.arch}`;
  const prebuilt = scratch.at(`${sqlite.replace("@", "-v")}-${platform}.tar.gz`);
  await succeeds(t, addon, "tar", "-czf", prebuilt, "build/Release/better_sqlite3.node");
  await succeeds(t, repository, "npm", "pack", "--pack-destination", scratch.path);

  const listed = await succeeds(t, repository, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const name of listed.split("\0").filter((name) => name && existsSync(join(repository, name))))
    cpSync(join(repository, name), scratch.at("source", name));
  await commitAll(t, scratch.at("source"));
});

async function commitAll(t, folder) {
  await succeeds(t, folder, "git", "init", "-q");
  await succeeds(t, folder, "git", "add", "-A");
  await succeeds(t, folder, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "All");
}

const WRITE = `
import { openSession } from "doric-gen";
import { User } from "../examples/codecs.js";
import { events, orders, stock, users } from "../generated/index.js";

void openSession("app.db").then(async (session) => {
  for (const table of [events, orders, stock]) await session.ensureTable(table);
  await session.insert(users, [{ id: 2n ** 60n + 1n, user: new User("Jane", "Doe"), state: "single", score: 5 }]);
  await session.close();
});
`;

const READ = `
import { openSession, sum } from "doric-gen";
import { check } from "doric-gen/codegen";
import { assertFrameEqual } from "doric-gen/testing";
import { User } from "../examples/codecs.js";
import { users } from "../generated/index.js";

// @ts-expect-error it shows that the types arrived
void (() => users.score.upper());

void openSession("app.db").then(async (session) => {
  const frame = session.table(users).filter(users.user.surname().eq("Doe")).groupBy(users.user);
  const totals = frame.agg(sum(users.id).as("total"));
  const rows: { user: User; total: bigint | null }[] = await totals.collect();
  await assertFrameEqual(totals, totals);
  for (const { user, total } of rows) console.log(user instanceof User, user.name, total, typeof check);
  await session.close();
});
`;
const PRINTED = "true Jane 1152921504606846977n function\n";

/** The only types that the program has beside the language's own, so it shows that ours need no `@types/node`. */
const STRICT = { strict: true, target: "es2022", types: [], skipLibCheck: false, rootDir: ".", outDir: "out" };

async function newProject(t, name, ...packages) {
  const cwd = scratch.at(name);
  scratch.write({ [`${name}/package.json`]: { type: "module" } });
  scratch.write({ [`${name}/src/write.ts`]: WRITE, [`${name}/src/read.ts`]: READ });
  for (const file of ["schemas", "examples/codecs.ts", "doric-gen.config.json"])
    cpSync(join(repository, file), join(cwd, file), { recursive: true });
  await succeeds(t, cwd, "npm", "install", sqlite, ...packages);
  await succeeds(t, cwd, "npx", "--no", "doric-gen");
  return cwd;
}

async function compiles(t, name, compilerOptions) {
  scratch.write({
    [`${name}/tsconfig.json`]: { compilerOptions: { ...STRICT, ...compilerOptions }, include: ["src"] },
  });
  await succeeds(t, scratch.at(name), process.execPath, "node_modules/typescript/bin/tsc");
}

/** One process writes, and another reads. */
async function runs(t, cwd, program, pattern) {
  await succeeds(t, cwd, "rm", "-f", "app.db");
  await succeeds(t, cwd, program, pattern.replace("*", "write"));
  t.is(await succeeds(t, cwd, program, pattern.replace("*", "read")), PRINTED);
}

const typescript = `typescript@${manifestOf(join(repository, "node_modules/typescript")).version}`;
const tool = (name) => join(repository, "node_modules/.bin", name);

test.serial("publint finds nothing", async (t) => {
  await succeeds(t, scratch.path, tool("publint"), "run", tarball, "--strict");
});

test.serial("Are the Types Wrong finds nothing", async (t) => {
  // Its rules for CommonJS date from before `require` could load an ES module, which a test below does.
  await succeeds(t, scratch.path, tool("attw"), tarball, "--profile", "esm-only");
});

test.serial("from a tarball, it generates, compiles under nodenext and runs", async (t) => {
  const cwd = await newProject(t, "packed", tarball, typescript, "newest@npm:typescript@latest");
  await compiles(t, "packed", { module: "nodenext" });
  await runs(t, cwd, process.execPath, "out/src/*.js");
});

test.serial("it compiles under bundler resolution and the strictest flags", async (t) => {
  await compiles(t, "packed", {
    module: "esnext",
    moduleResolution: "bundler",
    declaration: true,
    verbatimModuleSyntax: true,
    erasableSyntaxOnly: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    noUnusedLocals: true,
  });
});

test.serial("it compiles with the newest TypeScript, and so do the type tests", async (t) => {
  for (const folder of ["test/types", "examples/codecs.ts"])
    cpSync(join(repository, folder), scratch.at("packed", folder), { recursive: true });
  scratch.write({ "packed/tsconfig.json": { compilerOptions: { ...STRICT, module: "nodenext", noEmit: true } } });
  await succeeds(t, scratch.at("packed"), process.execPath, "node_modules/newest/bin/tsc");
});

test.serial("it runs with tsx", async (t) => {
  await runs(t, scratch.at("packed"), tool("tsx"), "src/*.ts");
});

test.serial("a CommonJS project loads it with require", async (t) => {
  scratch.write({ "packed/package.json": { type: "commonjs" } });
  await compiles(t, "packed", { module: "nodenext" });
  t.regex(readFileSync(scratch.at("packed/out/src/read.js"), "utf8"), /require\("doric-gen"\)/);
  await runs(t, scratch.at("packed"), process.execPath, "out/src/*.js");
  await runs(t, scratch.at("packed"), tool("tsx"), "src/*.ts");
});

test.serial("from a git URL, it generates, compiles and runs", async (t) => {
  const cwd = await newProject(t, "cloned", gitUrl, typescript);
  await compiles(t, "cloned", { module: "nodenext" });
  await runs(t, cwd, process.execPath, "out/src/*.js");
});

test.serial("a global install from a git URL, as pre-commit makes, has a working command", async (t) => {
  await succeeds(t, scratch.path, "npm", "install", "-g", "--install-links", "--prefix", scratch.at("global"), gitUrl);
  await succeeds(t, scratch.at("cloned"), scratch.at("global/bin/doric-gen"), "--check");
});
