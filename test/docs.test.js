// The `ts` blocks of a page are one module, which is compiled and run. A `ts no-run` block is compiled on its own.
// A `text output` block must be what the block before it prints.
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import test from "ava";
import { Consumer, repository } from "./support/consumer.js";

const BLOCK_MARK = "\u001e";

function readPage(path) {
  const lines = readFileSync(path, "utf8").split(/\r?\n/);
  const [blocks, prose] = [[], []];
  let open;
  for (const [index, line] of lines.entries()) {
    const [, fence = "", info] = /^\s*(`{3,})([^`]*)$/.exec(line) ?? [];
    if (!open && fence) blocks.push((open = { fence, info: info.trim(), start: index, lines: [] }));
    else if (!open) prose.push(line);
    else if (fence.length >= open.fence.length) open = undefined;
    else open.lines.push(line);
  }
  return { blocks, prose };
}

/** Each line keeps its number, so that an error's line is the page's. */
function moduleOf(blocks) {
  const lines = [];
  for (const { start, lines: code } of blocks) {
    while (lines.length < start) lines.push("");
    lines.push(`process.stdout.write(${JSON.stringify(BLOCK_MARK)});`, ...code);
  }
  return `${lines.join("\n")}\nexport {};\n`;
}

function anchorsOf(path) {
  return readPage(path)
    .prose.flatMap((line) => /^#+ (.*)/.exec(line)?.[1] ?? [])
    .map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\p{N}_ -]/gu, "")
        .replaceAll(" ", "-"),
    );
}

const tidy = (text) => text.replace(/[ \t]+$/gm, "").trim();
const markdownIn = (folder) =>
  readdirSync(join(repository, folder)).flatMap((name) => (name.endsWith(".md") ? join(folder, name) : []));
const pages = [...markdownIn("."), ...markdownIn("docs")].map((name) => ({
  name,
  stem: name.replace(/[\\/]/, "-"),
  ...readPage(join(repository, name)),
}));

const project = new Consumer();
test.after.always(() => project.remove());

test.serial("every example compiles", async (t) => {
  project.copy("generated", "examples/codecs.ts");
  for (const { stem, blocks } of pages) {
    project.write({ [`${stem}.ts`]: moduleOf(blocks.filter(({ info }) => info === "ts")) });
    for (const block of blocks.filter(({ info }) => info === "ts no-run"))
      project.write({ [`${stem}.${block.start}.ts`]: moduleOf([block]) });
  }
  const { code, output } = await project.compile();
  t.is(code, 0, output);
});

for (const { name, stem, blocks } of pages) {
  const examples = blocks.filter(({ info }) => info === "ts");
  if (examples.length === 0) continue;
  test.serial(`the examples of ${name} run, and print what it says`, async (t) => {
    const cwd = project.at("runs", stem);
    cpSync(join(repository, "schemas"), join(cwd, "schemas"), { recursive: true });
    const { code, stdout, stderr } = await project.node([project.at(`${stem}.js`)], { cwd, timeout: 120_000 });
    t.is(code, 0, stderr);
    const printed = stdout.split(BLOCK_MARK).slice(1);
    for (const [index, block] of blocks.entries()) {
      if (block.info !== "text output") continue;
      const text = printed[examples.indexOf(blocks[index - 1])];
      t.is(text && tidy(text), tidy(block.lines.join("\n")), `${name}:${block.start + 1}`);
    }
  });
}

test("every relative link leads to a file, and to its heading", (t) => {
  const broken = pages.flatMap(({ name, prose }) => {
    const links = prose.flatMap((line) => [...line.replace(/(`+).*?\1/g, "").matchAll(/\]\(([^)\s]+)\)/g)]);
    return links.flatMap(([, link]) => {
      if (/^[a-z]+:/.test(link)) return [];
      const [file, anchor] = link.split("#");
      const path = join(repository, file ? join(dirname(name), decodeURI(file)) : name);
      const found = existsSync(path) && (!anchor || !path.endsWith(".md") || anchorsOf(path).includes(anchor));
      return found ? [] : `${name}: ${link}`;
    });
  });
  t.deepEqual(broken, []);
});
