import test from "ava";
import * as d from "doric-gen";
import {
  col,
  colInt,
  colString,
  count,
  DoricMultiError,
  IntegerType,
  lit,
  located,
  nullable,
  sql,
  StringType,
  sum,
} from "doric-gen";
import { frameOf, session } from "../support/session.js";

const people = frameOf({ name: StringType, age: IntegerType, nick: nullable(StringType) }, ["Ada", 36, null]);
const here = () => Number(/:(\d+):\d+\)?$/.exec(new Error().stack.split("\n")[2])[1]);
const mistakes = (t, verb) => t.throws(verb, { instanceOf: DoricMultiError }).errors;

test("a verb reports every mistake, each at the line that made it", (t) => {
  const [wrongType, first] = [colInt("name"), here()];
  const [misspelt, second] = [colString("nmae").upper(), here()];
  const [badOperand, third] = [colInt("age").times(lit(true)).plus(1).as("x"), here()];
  const error = t.throws(() => people.select(wrongType, misspelt, badOperand, misspelt));
  t.is(
    error.message,
    [
      "Found 3 errors in select",
      "  The column with name 'name' was expected to be IntegerType but is of type StringType",
      `    located at (errors.test.js:${first})`,
      "  [UNRESOLVED_COLUMN.WITH_SUGGESTION] A column with name `nmae` cannot be resolved. Did you mean one of the following? [`name`, `age`, `nick`].",
      `    located at (errors.test.js:${second})`,
      "  [DATATYPE_MISMATCH] Operand 2 of times must be a number, but is BooleanType.",
      `    located at (errors.test.js:${third})`,
    ].join("\n"),
  );
});

test("located points at the caller of the outermost wrapped function", (t) => {
  const inner = located((name) => colInt(name));
  const wrapped = located((name) => inner(name).plus(1));
  const [column, line] = [wrapped("nope"), here()];
  t.is(mistakes(t, () => people.select(column))[0].location.line, line);
});

test("a mistake in a callback or a lambda is gathered with the others", (t) => {
  const found = mistakes(t, () =>
    people.select((c) => [c.agee.plus(1), d.array(c.age).transform((x) => x.plus("one")), c.age.times(1.5)]),
  );
  t.deepEqual(
    found.map(({ errorClass }) => errorClass),
    ["UNRESOLVED_COLUMN.WITH_SUGGESTION", "CAST_INVALID_INPUT", "CAST_INVALID_INPUT"],
  );
});

test("a join says which side a mistake is on", (t) => {
  const other = frameOf({ id: IntegerType }, [1]);
  const found = mistakes(t, () => people.join(other, (l, r) => l.id.eq(r.age).and(colString("id").eq("1"))));
  t.deepEqual(
    found.map(({ side }) => side),
    ["left", "right", "right"],
  );
});

const users = d.tableOf("users", { score: IntegerType });
const analysisErrors = {
  INVALID_WHERE_CONDITION: () => people.filter((c) => sum(c.age).gt(1)),
  WINDOW_FUNCTION_NOT_ALLOWED: () => people.filter(count().over({}).gt(1)),
  MISSING_AGGREGATION: () => people.groupBy("name").agg((c) => c.age),
  MISSING_GROUP_BY: () => people.select("name", count()),
  NESTED_AGGREGATE_FUNCTION: () => people.agg(sum(count())),
  WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE: () => people.withColumn("n", d.rowNumber()),
  WINDOW_FUNCTION_FRAME_NOT_ORDERED: () => people.withColumn("n", d.rowNumber().over({})),
  UNSUPPORTED_GENERATOR: () => people.orderBy(d.array(1).explode()),
  UNSUPPORTED_GROUPING_EXPRESSION: () => people.groupBy("name").agg((c) => d.grouping(c.name)),
  AMBIGUOUS_REFERENCE: () => people.select("age", "age").filter(colInt("age").gt(1)),
  DATATYPE_MISMATCH: () => people.select(d.map(["a", 1])).distinct(),
  CANNOT_UP_CAST_DATATYPE: () => people.select(colInt("age").cast(d.DecimalType(5, 0))),
  NUM_COLUMNS_MISMATCH: () => people.union(people.drop("age")),
  INCOMPATIBLE_COLUMN_TYPE: () => people.select("age").union(people.select("name")),
  INVALID_LIMIT_LIKE_EXPRESSION: () => people.limit(-1),
  UNRESOLVED_COLUMN: () => session.createDataFrame(users, []).withColumn("score", 1).select(users.score),
};
for (const [errorClass, verb] of Object.entries(analysisErrors)) {
  test(`${errorClass} is found before any SQL runs`, (t) => {
    const [found] = mistakes(t, verb);
    t.is(found.errorClass.split(".")[0], errorClass);
    t.regex(found.location.file, /errors\.test\.js$/);
  });
}

test("an unfinished builder and a JavaScript operator say what is missing", (t) => {
  t.throws(() => people.withColumn("x", d.when(IntegerType).caseW(lit(true), 1)), {
    message: /end them with otherwise/,
  });
  t.throws(() => people.select(sql`1`), { message: /asDoric/ });
  t.throws(() => colInt("age") + 1, { message: /use its methods/ });
});

test("col matches a nullable column, and a null is then an error that names it", async (t) => {
  t.deepEqual(await people.collectCols(d.coalesce(colString("nick"), "none"), col("nick", nullable(StringType))), [
    ["none", null],
  ]);
  await t.throwsAsync(people.select(colString("nick")).collect(), { message: /column `nick`.*null/ });
});

test("a row that does not fit names the row, the column and the value", (t) => {
  const shape = { id: d.LongType, pets: d.ArrayType(d.StructType({ age: d.ByteType })) };
  const make = (row) => () => session.createDataFrame(shape, [{ id: 1, pets: [] }, row]);
  t.throws(make({ id: 2, pets: [{ age: 1 }, { age: 300 }] }), {
    message: /rows\[1\].*`pets\[1\]\.age`: 300 is not a whole number from -128 to 127/,
  });
  t.throws(make({ id: 2 ** 53, pets: [] }), { message: /`id`: 9007199254740992 is not a long/ });
  t.throws(make({ pets: [] }), { message: /`id`: the value is missing/ });
  t.throws(make({ id: 2, pets: [], pest: 1 }), { message: /`pest`: there is no such field.*\[`pets`/ });
});

test("raw SQL binds its values, and its mistakes are located", async (t) => {
  t.deepEqual(await people.collectCols((c) => sql`upper(${c.name}) || ${"'; --"}`.asDoric(StringType)), ["ADA'; --"]);
  const [unknown, line] = [sql`no_such_function(1)`.asDoric(StringType), here()];
  const error = await t.throwsAsync(people.collectCols(unknown), { instanceOf: DoricMultiError });
  t.is(error.errors[0].location.line, line);
  await t.throwsAsync(
    people.collectCols((c) => sql`${c.name}`.asDoric(IntegerType)),
    { instanceOf: DoricMultiError, message: /IntegerType/ },
  );
});
