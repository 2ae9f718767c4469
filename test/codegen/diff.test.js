import test from "ava";
import { diff } from "doric-gen/codegen";
import { object, Project } from "./project.js";

const string = { type: "string" };

test("changes are sorted into breaking and safe", async (t) => {
  const union = (...types) => ({ type: types });
  const project = new Project(t, {
    "schemas/a.ddl": `gone DATE, email STRING, n INT, opt INT NOT NULL, req INT, v VARCHAR(5), nick BINARY,
      pets ARRAY<STRUCT<name: STRING, age: INT>>`,
    "schemas/b.json": object({
      less: { enum: ["x", "y"] },
      more: { enum: ["x"] },
      j: union("string", "number"),
      k: union("string", "number"),
    }),
    "schemas/c.ddl": "x INT",
  });
  project.commitAll();
  t.like(await diff({ cwd: project.dir }), { breaking: false, changes: [] });
  project.remove("schemas/c.ddl");
  project.write({
    "schemas/a.ddl": `email_address STRING, n BIGINT, opt INT, req INT NOT NULL, v VARCHAR(9), handle BINARY,
      pets ARRAY<STRUCT<name: STRING>>, must INT NOT NULL`,
    "schemas/b.json": object({
      less: { enum: ["x"] },
      more: { enum: ["x", "y"] },
      j: union("string", "boolean"),
      k: union("string", "number", "array"),
    }),
    "schemas/d.ddl": "x INT",
    "doric-gen.config.json": { tables: { a: { key: ["n"], columns: { handle: { formerNames: ["nick"] } } } } },
  });
  const { changes } = await diff({ cwd: project.dir });
  t.deepEqual(
    changes.map(({ breaking, table, path, kind, renamedTo }) =>
      `${breaking ? "!" : ""}${[table, ...path].join(".")} ${kind} ${renamedTo ?? ""}`.trim(),
    ),
    [
      "!a.gone dropped",
      "!a.email dropped email_address",
      "!a.n retyped",
      "!a.opt now-nullable",
      "!a.req now-required",
      "!a.nick renamed handle",
      "!a.pets.age dropped",
      "!a.must added-required",
      "!a key-changed",
      "!b.less enum-narrowed",
      "!b.j retyped",
      "!c table-dropped d",
      "a.v widened",
      "a.email_address added",
      "b.more enum-widened",
      "b.k widened",
      "d table-added",
    ],
  );
});

// A line that a change affects ends in a comment that names it.
const REPORT = `import { col, colString, openSession, StringType, alias } from "doric-gen";
import { orders, users as people, type UsersInput, type UsersRow } from "@db/index.js";
import * as tables from "../generated/index.js";
import { active } from "./frames.js";

const session = await openSession();
const all = session.table(people);
all.filter(people.email.isNotNull()); // email
all.select(tables.users["email"]); // email
all.select("id", "email"); // email
all.filter((c) => c.email.isNull()); // email
all.select(({ email }) => [email]); // email
all.select(col("email", StringType)); // email
all.filter(people.address.city.eq("email")); // address.city
all.select(people.city, people.id.as("email"));
alias(people, "boss").email; // email
active(session).orderBy("email"); // email
for (const row of await all.collect()) console.log(row.email); // email
(await all.collect()).map((row) => row.address?.city); // address.city
const { email: address } = people; // email
export const domain = (user: UsersRow) => user.email; // email
export type Contact = Pick<UsersRow, "id" | "email">; // email
export const blank: UsersInput = { // born
  email: null, // email
};
await session.insert(people, [{ id: 1 }]); // born
await session.update(people, { email: null }, people.id.eq(1)); // email
(await session.table("users")).select("email"); // email

// Nor does a comment count, though it says email.
session.table(orders).filter(orders.email.isNull()).select("email");
session.table(orders).filter((c) => c.email.isNull()).select(colString("email"));
all.join(session.table(orders), (left, right) => right.email.eq(left.city));
(await session.table(orders).collect()).map((row) => row.email);
await session.insert(orders, [{ email: "email" }]);
const form = { email: "" };
console.log(form.email, address, "email");
`;

test("a breaking change lists the lines that it affects, and no others", async (t) => {
  const project = new Project(t, {
    "schemas/users.ddl": "id INT, email STRING, city STRING, address STRUCT<city: STRING, zip: STRING>",
    "schemas/orders.json": object({ email: string }),
    "tsconfig.json": { compilerOptions: { paths: { "@db/*": ["./generated/*"] } } },
    "src/frames.ts": 'import { users } from "@db/users.js";\nexport function active(s: any) { return s.table(users); }',
    "src/report.ts": REPORT,
  });
  await project.generate();
  project.commitAll();
  project.write({ "schemas/users.ddl": "id INT, city STRING, address STRUCT<zip: STRING>, born DATE NOT NULL" });

  const lines = REPORT.split("\n");
  const { changes } = await diff({ cwd: project.dir });
  t.is(changes.length, 3);
  for (const { path, uses } of changes) {
    t.deepEqual(
      uses.map(({ line }) => lines[line - 1]),
      lines.filter((line) => line.endsWith(`// ${path.join(".")}`)),
    );
  }
  await project.generate();
  t.deepEqual((await diff({ cwd: project.dir })).changes, changes);
});

test("the command reports in text and JSON, and exits 1 only for a break", (t) => {
  const project = new Project(t, {
    "schemas/users.ddl": "id INT, email STRING",
    "app.js": 'import { users } from "./generated/index.js";\n\n  console.log(users.email);\n',
  });
  project.commitAll();
  project.write({ "schemas/users.ddl": "id INT, email STRING, age INT" });
  t.is(project.cli("diff").status, 0);
  project.write({ "schemas/users.ddl": "id INT, age INT" });
  project.commitAll();

  t.like(project.cli("diff", "HEAD~1"), {
    status: 1,
    text: `Breaking
  users.email: dropped (was string)
    app.js:3:21  console.log(users.email);

Safe
  users.age: new, optional (int)

Since HEAD~1: 1 breaking change, 1 safe; 1 line to review.
`,
  });
  const { changes } = JSON.parse(project.cli("diff", "HEAD~1", "--json").stdout);
  t.deepEqual(changes[0].uses, [{ file: "app.js", line: 3, column: 21, text: "console.log(users.email);" }]);
  t.like(project.cli("diff", "nowhere"), { status: 2, text: 'error: git knows no commit "nowhere"\n' });
});
