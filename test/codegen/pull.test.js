import fs from "node:fs";
import test from "ava";
import Database from "better-sqlite3";
import { nameOf, openSession, schemaOf } from "doric-gen";
import { pull } from "doric-gen/codegen";
import { Project } from "./project.js";

test("a pulled table has the types that it was stored with", async (t) => {
  const ddl = "id BIGINT NOT NULL, price DECIMAL(9, 2), pets ARRAY<STRUCT<name: STRING NOT NULL>>, at TIMESTAMP_NTZ";
  const upstream = new Project(t, { "schemas/orders.ddl": ddl });
  const { orders } = await upstream.load();
  const session = await openSession(upstream.at("app.db"));
  await session.insert(orders, [{ id: 1n }]);
  await session.close();

  const project = new Project(t);
  t.like(project.cli("pull", upstream.at("app.db")), { status: 0 });
  t.deepEqual(Object.keys(project.snapshot("schemas")), ["orders.json"]);
  t.deepEqual(schemaOf((await project.load()).orders).toSparkJson(), schemaOf(orders).toSparkJson());
});

test("pulling again follows the database, and keeps what was written by hand", async (t) => {
  const project = new Project(t, { "schemas/mine.ddl": "other INT" });
  const database = new Database(project.at("app.db"));
  database.exec(
    `CREATE TABLE users (id INTEGER NOT NULL); CREATE TABLE mine (id INTEGER); CREATE TABLE "../a b" (x TEXT)`,
  );
  const pullAll = () => pull({ cwd: project.dir, url: "app.db" });
  t.regex((await pullAll()).warnings[0].message, /"mine" has other columns in the database/);
  t.deepEqual((await pullAll()).written, []);

  project.write({ "schemas/users.json": project.read("schemas/users.json").replace("{}", '{ "comment": "Mine." }') });
  database.exec("ALTER TABLE users ADD email TEXT").close();
  const bytes = fs.readFileSync(project.at("app.db"));
  t.deepEqual((await pullAll()).written, [project.at("schemas/users.json")]);
  t.deepEqual(fs.readFileSync(project.at("app.db")), bytes);
  t.regex(project.read("schemas/users.json"), /"Mine\.".*"email"/s);
  t.is(project.read("schemas/mine.ddl"), "other INT");
  t.deepEqual(Object.values(await project.load()).map(nameOf), ["../a b", "mine", "users"]);

  await t.throwsAsync(pull({ cwd: project.dir, url: "app.db", tables: ["usres"] }), { message: /`users`/ });
});

test("a missing database is an error, and is not created", (t) => {
  const project = new Project(t);
  const { status, text } = project.cli("pull", "nowhere.db");
  t.is(status, 2);
  t.regex(text, /^error: .*nowhere\.db/);
  t.false(fs.existsSync(project.at("nowhere.db")));
});
