import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import * as d from "doric-gen";
import { ts } from "ts-morph";
import { readEntries } from "../scripts/api/declarations.js";
import { referenceText } from "../scripts/api/reference.js";
import { snapshotText } from "../scripts/api/snapshot.js";
import { Consumer, repository } from "./support/consumer.js";

const entries = readEntries();
const [runtime] = entries;
const committed = (name) => readFileSync(join(repository, name), "utf8");
const ADVICE = "If the change is meant, run `npm run api`.";

test("the public interface is the committed one", (t) => {
  t.is(snapshotText(entries), committed("test/fixtures/public-api.txt"), ADVICE);
});

test("the function reference is up to date", (t) => {
  t.is(referenceText(entries), committed("docs/functions.md"), ADVICE);
});

test("every public name and method has JSDoc", (t) => {
  const isMethod = ({ nodes }) => nodes.some((node) => ts.isMethodSignature(node) || ts.isMethodDeclaration(node));
  const bare = entries.flatMap(({ exports }) =>
    exports.flatMap((item) => [
      ...(item.summary ? [] : [item.name]),
      ...item.members.filter((member) => isMethod(member) && !member.summary).map(({ name }) => `${item.name}.${name}`),
    ]),
  );
  t.deepEqual(bare, []);
});

test("each entry exports the values that it declares, and no others", async (t) => {
  for (const { name, exports } of entries) {
    const declared = exports.filter((item) => item.isValue).map((item) => item.name);
    t.deepEqual(Object.keys(await import(name)), declared, name);
  }
});

/** The members of an interface and of those that it extends, apart from the ones that only the compiler sees. */
function declaredOn(name) {
  const { nodes, members } = runtime.exports.find((item) => item.name === name);
  const parents = nodes.flatMap((node) => node.heritageClauses?.[0].types ?? []);
  const own = members.map((member) => member.name).filter((each) => !each.startsWith("~"));
  return [...new Set([...own, ...parents.flatMap((parent) => declaredOn(parent.expression.text))])].sort();
}

function namesOn(object) {
  return object ? [...Object.getOwnPropertyNames(object), ...namesOn(Object.getPrototypeOf(object))] : [];
}

test("a column has exactly the methods that its type declares", (t) => {
  const examples = {
    AnyExpr: [d.NullType],
    OrderedExpr: [d.VariantType, d.DayTimeIntervalType, d.TimestampMicrosType],
    BooleanExpr: [d.BooleanType],
    NumberExpr: [d.FloatType, d.DoubleType, d.DecimalType(9, 2)],
    WholeExpr: [d.ByteType, d.ShortType, d.IntegerType, d.LongType],
    BinaryExpr: [d.BinaryType],
    StringExpr: [d.StringType, d.StringType.oneOf("a")],
    DateExpr: [d.DateType],
    DateTimeExpr: [d.TimestampNTZType],
    TimestampExpr: [d.TimestampType],
    ArrayExpr: [d.ArrayType(d.StringType)],
    MapExpr: [d.MapType(d.StringType, d.StringType)],
    StructExpr: [d.StructType({})],
  };
  for (const [name, types] of Object.entries(examples))
    for (const type of types) t.deepEqual([...new Set(namesOn(d.col("x", type)))].sort(), declaredOn(name), name);
});

test("sessions, frames and builders have every member that their types declare", async (t) => {
  const session = await d.openSession();
  const frame = session.range(1);
  const objects = {
    Session: session,
    FileReader: session.read,
    DataFrame: frame,
    FrameWriter: frame.write,
    Grouped: frame.groupBy("id"),
    Pivoted: frame.groupBy().pivot("id", [0]),
    When: d.when(d.StringType),
    Match: d.lit(1).matches(d.StringType),
    TypeMatcher: d.matchToType("id", d.StringType),
  };
  for (const [name, object] of Object.entries(objects))
    for (const member of declaredOn(name)) t.true(member in object, `${name}.${member}`);
  await session.close();
});

test("the runtime loads no generator, and an engine or a file format only when it is used", async (t) => {
  const project = new Consumer();
  t.teardown(() => project.remove());
  project.write({
    "hooks.js": `
      import { writeSync } from "node:fs";
      export const load = (url, context, next) => (writeSync(1, url + "\\n"), next(url, context));`,
    "main.js": `
      import { writeSync } from "node:fs";
      import { register } from "node:module";
      register("./hooks.js", import.meta.url);
      const { openSession } = await import("doric-gen");
      await Promise.all([import("doric-gen/codegen-v1"), import("doric-gen/testing")]);
      writeSync(1, "QUERY");
      await (await openSession()).range(1).collect();`,
  });
  const { code, stdout, stderr } = await project.node(["main.js"]);
  t.is(code, 0, stderr);
  const heavy = /\/dist\/(codegen|runtime\/formats|runtime\/engines\/\w+)\/|\/node_modules\/([^/]+)/g;
  const loaded = stdout.split("QUERY").map((urls) => [...new Set([...urls.matchAll(heavy)].map(([, a, b]) => a ?? b))]);
  t.deepEqual(loaded, [[], ["runtime/engines/sqlite", "better-sqlite3"]]);
});
