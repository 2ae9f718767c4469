import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import test from "ava";
import Database from "better-sqlite3";
import { workspace } from "./folder.js";

const EXAMPLE = fileURLToPath(new URL("../../dist/examples/vendor-csv.js", import.meta.url));

test("a vendor's good rows reach an application's database, and its bad ones are reported", async (t) => {
  const { at, save } = await workspace(t);
  const app = new Database(at("app.db"));
  t.teardown(() => app.close());
  app.exec(`
    CREATE TABLE products (
      id INTEGER PRIMARY KEY, sku TEXT NOT NULL UNIQUE, name TEXT NOT NULL, price REAL NOT NULL,
      in_stock INTEGER NOT NULL, restock_on TEXT, shelf TEXT NOT NULL DEFAULT 'new'
    );
    INSERT INTO products VALUES (1, 'A', 'Tea', 2.5, 1, NULL, 'top'), (2, 'B', 'Jam', 3, 1, NULL, 'low');
  `);
  const lines = [
    "Spring prices",
    "",
    "SKU;Name;Price;In stock;Restock on",
    "A;Tea ;2,50;yes;",
    "B;Jam;3,20;no;31.05.2024",
    "C;Café;1.204,00;yes;",
    "D;Rice;ask;yes;",
    "E;Salt;0,00;yes;",
    "F;Oats;1,00;yes;",
    "F;Oats;2,00;yes;",
  ];
  save("prices.csv", Buffer.from(lines.join("\r\n"), "latin1"));

  const { stdout, stderr, status } = spawnSync(process.execPath, [EXAMPLE, "prices.csv", "app.db"], {
    cwd: at(),
    encoding: "utf8",
  });
  t.is(stderr, "");
  t.deepEqual(stdout.trimEnd().split("\n"), [
    "1 added, 1 changed, 1 unchanged",
    "prices.csv:7, column `price`: 'ask' is not a number that fits decimal(10,2).",
    "E at 0.00: the price must be above zero.",
    "F at 1.00: listed 2 times.",
    "F at 2.00: listed 2 times.",
  ]);
  t.is(status, 1);
  t.deepEqual(app.prepare("SELECT * FROM products").raw().all(), [
    [1, "A", "Tea", 2.5, 1, null, "top"],
    [2, "B", "Jam", 3.2, 0, "2024-05-31", "low"],
    [3, "C", "Café", 1204, 1, null, "new"],
  ]);
});
