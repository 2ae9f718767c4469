// What the type checker does for the same tables and queries in doric-gen and in Kysely. It is a count, so a test holds it.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { generate } from "doric-gen/codegen";
import ts from "typescript";
import { line, times } from "./measure.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const KINDS = [
  ["int", "number", "1"],
  ["string", "string", '"a"'],
  ["double", "number", "0.5"],
  ["boolean", "boolean", "true"],
  ["timestamp", "Date", "new Date()"],
];

/** Names differ between tables, so that neither library is helped by a cache. Every third column is nullable. */
function tableAt(index, width) {
  const columns = times(width, (at) => ({
    name: `c${index}_${at}`,
    nullable: at % 3 === 2,
    kind: KINDS[at % KINDS.length],
  }));
  const row = `{ ${columns.filter(({ nullable }) => !nullable).map(({ name, kind }) => `${name}: ${kind[2]}`)} }`;
  return { name: `t${index}`, columns, row, id: columns[0].name, text: columns[1].name, int: columns[5].name };
}

/** Whole rows, a computed column, a left join, a grouping and an insert. A table that joins itself is `twin`. */
const QUERIES = {
  ours: [
    ({ name: t, id, text, int }) =>
      `db.table(${t}).filter(${t}.${int}.gt(1).and(${t}.${text}.eq("a"))).orderBy(${t}.${id}.desc()).collect()`,
    ({ name: t, id, text, int }) =>
      `db.table(${t}).select(${t}.${id}, ${t}.${text}, ${t}.${int}.times(2).as("out")).collect()`,
    ({ name: t, id, text }, b, u) =>
      `db.table(${t}).join(db.table(${u}), ${t}.${id}.eq(${u}.${b.id}), "left").select(${t}.${text}, ${u}.${b.int}.as("out")).collect()`,
    ({ name: t, text, int }) =>
      `db.table(${t}).groupBy(${t}.${text}).agg(sum(${t}.${int}).as("out"), count().as("n")).collect()`,
    ({ name: t, row }) => `db.insert(${t}, [${row}])`,
  ],
  Kysely: [
    ({ name: t, id, text, int }) =>
      `db.selectFrom("${t}").selectAll().where("${int}", ">", 1).where("${text}", "=", "a").orderBy("${id}", "desc").execute()`,
    ({ name: t, id, text, int }) =>
      `db.selectFrom("${t}").select((eb) => ["${id}", "${text}", eb("${int}", "*", 2).as("out")]).execute()`,
    ({ name: t, id, text }, b, u) =>
      `db.selectFrom("${t}").leftJoin("${u === b.name ? u : `${b.name} as ${u}`}", "${t}.${id}", "${u}.${b.id}").select(["${t}.${text}", "${u}.${b.int} as out"]).execute()`,
    ({ name: t, text, int }) =>
      `db.selectFrom("${t}").groupBy("${text}").select((eb) => ["${text}", eb.fn.sum("${int}").as("out"), eb.fn.countAll().as("n")]).execute()`,
    ({ name: t, row }) => `db.insertInto("${t}").values([${row}]).execute()`,
  ],
};

function instantiations(folder, side, head, tables, queryCount) {
  const queries = times(queryCount, (index) => {
    const [a, b] = [0, 1].map((next) => tables[(2 * index + next) % tables.length]);
    // Reading a property makes the checker work out the row's type.
    const read = [`[0]?.${a.text}`, "[0]?.out", "[0]?.out", "[0]?.out", ""][index % 5];
    return `export const q${index} = (await ${QUERIES[side][index % 5](a, b, a === b ? "twin" : b.name)})${read};`;
  });
  const file = join(folder, `${side}.ts`);
  writeFileSync(file, [head, ...queries].join("\n"));
  const program = ts.createProgram([file], {
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    types: [],
  });
  const [error] = program.getSemanticDiagnostics();
  if (error) throw new Error(ts.flattenDiagnosticMessageText(error.messageText, "\n"));
  return program.getInstantiationCount();
}

export async function typeCost(scratch, tableCount, width, queryCount) {
  const folder = join(scratch, `types-${tableCount}`);
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/doric-gen"), "junction");
  symlinkSync(join(root, "node_modules/kysely"), join(folder, "node_modules/kysely"), "junction");
  const tables = times(tableCount, (index) => tableAt(index, width));
  const script = tables.map(
    ({ name, columns }) =>
      `CREATE TABLE ${name} (${columns.map((c) => `${c.name} ${c.kind[0]}${c.nullable ? "" : " NOT NULL"}`)});`,
  );
  writeFileSync(join(folder, "tables.sql"), script.join("\n"));
  await generate({ cwd: folder, schemas: ["tables.sql"], out: "generated" });
  const ours = `import { alias, count, openSession, sum } from "doric-gen";
    import { ${tables.map(({ name }) => name)} } from "./generated/index.js";
    const db = await openSession();
    ${tableCount === 1 ? 'const twin = alias(t0, "twin");' : ""}`;
  const rows = tables.map(
    ({ name, columns }) =>
      `${name}: { ${columns.map((c) => `${c.name}: ${c.kind[1]}${c.nullable ? " | null" : ""}`)} }`,
  );
  const kysely = `import type { Kysely } from "kysely"; interface Tables { ${rows} } declare const db: Kysely<Tables>;`;
  return {
    ours: instantiations(folder, "ours", ours, tables, queryCount),
    Kysely: instantiations(folder, "Kysely", kysely, tables, queryCount),
  };
}

export async function types({ scratch }) {
  return [
    line(
      "Type instantiations, 200 tables × 50 columns, 100 queries",
      await typeCost(scratch, 200, 50, 100),
      "Kysely",
      1,
      "",
    ),
    line("Type instantiations, 1,000 columns, 5 queries", await typeCost(scratch, 1, 1000, 5), "Kysely", 1, ""),
  ];
}
