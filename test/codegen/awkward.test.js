import test from "ava";
import { nameOf, openSession, schemaOf } from "doric-gen";
import { CLI, field, object, Project, seeded, struct } from "./project.js";

const PIECES = [
  ...["'", '"', "`", "\\", "${x}", "*/", "/*", "//", "\0", "\ud800", "\udc00", "../", "\n", "\r", "\t", "\u2028", " "],
  ...["__proto__", "constructor", "toString", "class", "new", "1", ".", "é", "e\u0301", "名", "😀", "$&", "@ts-ignore"],
  ...["@internal", "\u202e", "Token0X", "\\u", "?", ":", "{", "}", "(", ")", "a"],
];

function awkwardText(random) {
  return Array.from({ length: 1 + random(3) }, () => PIECES[random(PIECES.length)]).join("");
}

test("any name or comment compiles and comes back as it was", async (t) => {
  const random = seeded(1);
  const texts = [...new Set([...PIECES, "", ...Array.from({ length: 150 }, () => awkwardText(random))])];
  const inner = (text) => struct(field(text, "string", true, { comment: text }));
  const spark = struct(...texts.map((text) => field(text, inner(text), true, { comment: text })));
  const union = (text) => ({ oneOf: [{ const: text }, object({ [text]: { type: "number", description: text } })] });
  const literal = (text) => JSON.stringify(text);
  const project = new Project(t, {
    "schemas/spark.json": spark,
    "schemas/enums.json": object({ value: { enum: texts } }, { description: texts.join("") }),
    "schemas/unions.json": object(Object.fromEntries(texts.map((text) => [text, { ...union(text), tsType: "!" }]))),
    "use.ts": `import type { SparkInput, UnionsRow } from "./generated/index.js";
      ({}) satisfies SparkInput;
      ${texts.map((text) => `[${literal(text)}, { [${literal(text)}]: 1 }] satisfies UnionsRow[${literal(text)}][];`).join("\n")}`,
  });
  const tables = await project.load();
  t.deepEqual(await project.typeErrors(), []);
  t.deepEqual(schemaOf(tables.spark).toSparkJson(), spark);
  t.deepEqual(Object.keys(tables.spark).sort(), texts.toSorted());
  t.deepEqual(Object.keys(tables.unions).sort(), texts.toSorted());
});

test("any table name gets an export and a file of its own, on every system", async (t) => {
  const random = seeded(2);
  const chosen = ["order-items", "order_items", "orderItems", "index", "con", "NUL", "t", "defineTable", "2024", "ß"];
  const more = Array.from({ length: 60 }, () => awkwardText(random).toWellFormed().replaceAll("\r", ""));
  const names = [...new Set([...chosen, "x".repeat(300), "名".repeat(300), "default", "usersRow", "users", ...more])];
  const script = names.map((name) => `CREATE TABLE \`${name.replaceAll("`", "``")}\` (a INT);`).join("\n");
  const project = new Project(t, { "schemas/all.sql": script, "schemas/USERS.ddl": "a INT" });
  await project.generate();
  const files = Object.keys(project.snapshot());
  t.is(new Set(files.map((file) => file.toLowerCase())).size, names.length + 2);
  for (const file of files) {
    t.regex(file, /^(?!(con|nul)\.)[\p{L}\p{N}\p{M}]+\.ts$/iu);
    t.true(Buffer.byteLength(file) < 255);
  }
  const tables = await project.load();
  t.deepEqual(Object.values(tables).map(nameOf).sort(), [...names, "USERS"].sort());
  t.deepEqual([nameOf(tables.orderItems), nameOf(tables.users)], ["orderItems", "users"]);
  t.deepEqual(await project.typeErrors(), []);
});

test("two tables of one name are refused, with both files", async (t) => {
  const project = new Project(t, {
    "schemas/sales/orders.json": struct(field("id", "long")),
    "schemas/archive/orders.json": struct(field("ref", "string")),
  });
  t.deepEqual(await project.errors(), [
    'schemas/sales/orders.json:1:1: error: the table "orders" is also defined at schemas/archive/orders.json:1:1',
  ]);
  t.deepEqual(project.snapshot(), {});
});

test("the output is the same bytes in any folder, order, locale and zone", async (t) => {
  const files = ["b", "Z", "a", "ä"].map((name) => [
    `schemas/${name}.json`,
    struct(...[..."zam"].map((c) => field(c, "date"))),
  ]);
  const [first, second] = [files, files.toReversed()].map((entries) => new Project(t, Object.fromEntries(entries)));
  await first.generate();
  const env = { ...process.env, LANG: "sv_SE.UTF-8", LC_ALL: "sv_SE.UTF-8", TZ: "Asia/Tokyo" };
  const paths = files.map(([file]) => second.at(file)).reverse();
  t.is(second.run(process.execPath, [CLI, "--schemas", ...paths], { env }).status, 0);
  t.deepEqual(second.snapshot(), first.snapshot());
  t.regex(first.read("generated/a.ts"), /name: "z".*name: "a".*name: "m"/s);
});

test("damaged schemas give a table or a located error, and nothing else", async (t) => {
  const random = seeded(3);
  const samples = {
    sql: `CREATE TABLE a.b (id INT NOT NULL PRIMARY KEY COMMENT 'x', m MAP<STRING, STRUCT<\`a\`: DECIMAL(9, 2)>> DEFAULT f(1),
      CONSTRAINT c CHECK (id > 0)) PARTITIONED BY (d DATE, days(t)) /* c */; ALTER TABLE b ALTER COLUMN id TYPE INT;`,
    ddl: 'a ARRAY<INT>, `b c` INTERVAL DAY TO SECOND NOT NULL COMMENT "x", d STRUCT<e: CHAR(3)>',
    tree: "root\n |-- m: map (nullable = true)\n |    |-- key: string\n |    |-- value: struct (valueContainsNull = true)\n |    |    |-- a: long (nullable = false)\n",
    json: JSON.stringify(
      object({ a: { $ref: "#/$defs/x" } }, { $defs: { x: { anyOf: [{ items: { $ref: "#" } }, { enum: [1] }] } } }),
    ),
    yaml: "properties:\n  a: &x { type: [string, null], enum: [a] }\n  b: { allOf: [*x], $ref: '#/properties/a' }\n",
  };
  const files = {};
  for (const [extension, sample] of Object.entries(samples)) {
    const tokens = sample.match(/\w+|\W/g);
    for (let round = 0; round < 300; round++) {
      const damaged = [...tokens];
      for (let edits = 1 + random(3); edits > 0; edits--) {
        const replacement = [[], [tokens[random(tokens.length)]], [PIECES[random(PIECES.length)]]][random(3)];
        damaged.splice(random(damaged.length), random(3), ...replacement);
      }
      files[`schemas/${extension}${round}.${extension}`] = damaged.join("").replace("a.b", `a.b${round}`);
    }
  }
  const project = new Project(t, files);
  const { tables, warnings } = await project.generate({ skipInvalid: true });
  t.true(tables.length > 100 && warnings.length > 500);
  t.deepEqual(
    warnings.filter(({ place }) => !(place?.line >= 1 && place.column >= 1)),
    [],
  );
});

test("past a limit the refusal is clear, within a small heap", (t) => {
  const chain = (count, link) =>
    Object.fromEntries(Array.from({ length: count }, (_, i) => [i, link({ $ref: `#/$defs/${i + 1}` })]));
  const refs = (count, link) =>
    object({ a: { $ref: "#/$defs/0" } }, { $defs: { ...chain(count, link), [count]: { type: "string" } } });
  const laughs = Array.from({ length: 30 }, (_, i) => `l${i + 1}: &l${i + 1} [*l${i}, *l${i}, *l${i}]`);
  const cases = {
    "doubling.json": [refs(40, (next) => object({ x: next, y: next })), /at most 100000 columns and nested parts/],
    "nesting.json": [refs(5000, (next) => object({ x: next })), /types nest at most 100 deep/],
    "aliases.json": [refs(5000, (next) => next), /chain at most 500 deep/],
    "circle.json": [object({ a: { $ref: "#/properties/a" } }), /refers to itself/],
    "brackets.json": [`{"a":${"[".repeat(100_000)}`, /nest at most 500 deep/],
    "brackets.yaml": [`a: ${"[".repeat(5000)}${"]".repeat(5000)}`, /nest at most 500 deep/],
    "laughs.yaml": [["l0: &l0 [a]", ...laughs].join("\n"), /alias count/],
    "types.ddl": [`a ${"ARRAY<".repeat(100_000)}`, /types nest at most 100 deep/],
    "lines.txt": [
      `root\n${Array.from({ length: 200 }, (_, i) => ` |${"    |".repeat(i)}-- a: struct\n`).join("")}`,
      /at most 100 deep/,
    ],
    "large.ddl": [" ".repeat(33 * 2 ** 20), /at most 32 MiB/],
  };
  const project = new Project(
    t,
    Object.fromEntries(Object.entries(cases).map(([name, [text]]) => [`schemas/${name}`, text])),
  );
  const { status, text } = project.run(process.execPath, ["--max-old-space-size=200", CLI]);
  t.is(status, 2);
  for (const [name, [, pattern]] of Object.entries(cases)) {
    t.regex(text.split("\n").find((line) => line.startsWith(`schemas/${name}:`)) ?? name, pattern);
  }
});

test("shared and deep parts of a JSON column are written once", async (t) => {
  const link = (i) => ({
    oneOf: [{ type: "string" }, object({ x: { $ref: `#/$defs/${i + 1}` }, y: { $ref: `#/$defs/${i + 1}` } })],
  });
  const $defs = { ...Array.from({ length: 300 }, (_, i) => link(i)), 300: { type: "number" } };
  const project = new Project(t, { "schemas/a.json": object({ a: { $ref: "#/$defs/0" } }, { $defs }) });
  await project.generate();
  t.true(project.read("generated/a.ts").length < 50_000);
});

test("a recursive JSON column and punctuated names are stored and collected whole", async (t) => {
  const names = ["'Q1'", "share %", 'say "hi"', "a`b", "net.total", "top:hit", "why?"];
  const { menus, odd } = await new Project(t, {
    "schemas/node.json": { properties: { label: { type: "string" }, kids: { type: "array", items: { $ref: "#" } } } },
    "schemas/menus.json": { properties: { root: { $ref: "node.json" } } },
    "schemas/odd.ddl": names.map((name) => `\`${name.replace("`", "``")}\` INT`).join(),
  }).load();
  const menu = { root: { label: "a", kids: [{ label: "b", kids: [{ label: "c", kids: [] }] }] } };
  const row = Object.fromEntries(names.map((name, index) => [name, index + 1]));
  const session = await openSession();
  await session.insert(menus, [menu]);
  await session.insert(odd, [row]);
  t.deepEqual(await session.table(menus).collect(), [menu]);
  const sums = session.table(odd).filter(odd["why?"].eq(7)).withColumn("Sum.1", odd["net.total"].plus(odd["a`b"]));
  t.deepEqual(await sums.collect(), [{ ...row, "Sum.1": 9 }]);
  await session.close();
});
