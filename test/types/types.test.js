import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import test from "ava";
import { Consumer, repository } from "../support/consumer.js";

const project = new Consumer();
test.after.always(() => project.remove());

// Through a link, the compiler could name a private type by its path, as it cannot in an installed package.
const installed = project.at("node_modules/doric-gen");
rmSync(installed);
for (const name of ["package.json", "dist/runtime"])
  cpSync(join(repository, name), join(installed, name), { recursive: true });
project.link("better-sqlite3");

test.serial("the type tests compile, and declarations can be emitted for them", async (t) => {
  project.copy("generated", "examples/codecs.ts", "test/types");
  const { code, output } = await project.compile({ declaration: true, sourceMap: true, outDir: "out", rootDir: "." });
  t.is(code, 0, output);
});

test("the compiler and the engine agree on each frame's columns", async (t) => {
  const { session, cases } = await import(pathToFileURL(project.at("out/test/types/agreement.js")));
  for (const { frame, shape } of cases) {
    const rows = await frame.collect();
    t.not(rows.length, 0);
    // It refuses a null or a value that the shape does not admit.
    const declared = session.createDataFrame(shape, rows);
    t.is(frame.schema.simpleString(), declared.schema.simpleString());
  }
  await session.close();
});

const RUNNERS = {
  "compiled, under plain node": ["out/test/types/located.js"],
  "compiled, with --enable-source-maps": ["--enable-source-maps", "out/test/types/located.js"],
  "under tsx": ["--import", import.meta.resolve("tsx"), "test/types/located.ts"],
};

for (const [name, args] of Object.entries(RUNNERS)) {
  test(`an error is placed at its line of TypeScript: ${name}`, async (t) => {
    const source = project.at("test/types/located.ts");
    const lines = readFileSync(source, "utf8").split("\n");
    const marked = lines.flatMap((line, index) => (line.endsWith("// here") ? `${source}:${index + 1}\n` : []));
    t.is(marked.length, 2);
    t.is((await project.node(args)).output, marked.join(""));
  });
}
