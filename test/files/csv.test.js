import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import test from "ava";
import { BooleanType, DateType, DecimalType, DoubleType, IntegerType, LongType, nullable, StringType } from "doric-gen";
import { DoricMultiError, TimestampNTZType, TimestampType } from "doric-gen";
import { workspace } from "./folder.js";

const schema = { id: IntegerType, full_name: StringType, price: nullable(DecimalType(8, 2)), day: nullable(DateType) };
const CLEAN = "id,full_name,price,day\n1,Zoë €,1234.50,2024-03-04\n2,Bo,,2024-12-25\n";
const ROWS = [
  { id: 1, full_name: "Zoë €", price: "1234.50", day: "2024-03-04" },
  { id: 2, full_name: "Bo", price: null, day: "2024-12-25" },
];
const withDates = (first, second) => CLEAN.replace("2024-03-04", first).replace("2024-12-25", second);

const SAVED_AS = {
  "a BOM and CRLF": `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`,
  "CR alone": CLEAN.replaceAll("\n", "\r"),
  "UTF-16 with a BOM": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "big-endian UTF-16 without one": Buffer.from(CLEAN, "utf16le").swap16(),
  "Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
  gzip: gzipSync(CLEAN),
  tabs: CLEAN.replaceAll(",", "\t"),
  "semicolons and decimal commas": CLEAN.replaceAll(",", ";").replace("1234.50", "1.234,5"),
  "grouped thousands": CLEAN.replace("1234.50", '"1,234.50"'),
  "a delimiter hint": `sep=|\n${CLEAN.replaceAll(",", "|")}`,
  "a title": `Price list, spring\nid,7\n\n${CLEAN}`,
  "blank rows": `${CLEAN.replace("\n2", "\n\n  \n,,,\n2")}\n\n`,
  "a typed header": CLEAN.replace("id,full_name,price", "ID,Full Name ,Price"),
  "spaces after commas": CLEAN.replaceAll(",", ", "),
  "trailing delimiters": CLEAN.replaceAll("\n", ",\n"),
  "other columns in another order": "day,note,price,full_name,id\n2024-03-04,x,1234.5,Zoë €,1.0\n2024-12-25,,,Bo,2",
  "days first": withDates("04/03/2024", "25/12/2024"),
  "months first": withDates("3/4/2024", "12/25/2024"),
  "month names": withDates("4 Mar 2024", '"December 25, 2024"'),
  midnights: withDates("2024/03/04 00:00", "2024-12-25T00:00:00Z"),
};

for (const [way, content] of Object.entries(SAVED_AS)) {
  test(`a file saved with ${way} gives the clean file's rows`, async (t) => {
    const { load } = await workspace(t);
    t.deepEqual(await load("a.csv", content, { schema }), ROWS);
  });
}

test("an encoding is told however late its first odd byte comes, and another script must be named", async (t) => {
  const { load } = await workspace(t);
  const late = await load("late.csv", Buffer.from(`name\n${"plain\n".repeat(60_000)}café\n`, "latin1"));
  t.deepEqual(late.at(-1), { name: "café" });
  const cyrillic = Buffer.from("name\n\xcc\xee\xf1\xea\xe2\xe0\n", "latin1");
  await t.throwsAsync(load("ru.csv", cyrillic), { message: /ru\.csv is not UTF-8.*`encoding`/ });
  t.deepEqual(await load("ru.csv", cyrillic, { encoding: "windows-1251" }), [{ name: "Москва" }]);
  await t.throwsAsync(load("cut.csv.gz", gzipSync(CLEAN).subarray(0, 40)), { message: /gzip data was cut short/ });
});

test("what is ambiguous names the option that settles it", async (t) => {
  const { load } = await workspace(t);
  const dates = withDates("03/04/2024", "05/06/2024");
  await t.throwsAsync(load("d.csv", dates, { schema }), { message: /d\.csv:2, column `day`.*ambiguous.*`dateFormat`/ });
  t.like(await load("d.csv", dates, { schema, dateFormat: "dd/MM/yyyy" }), [
    { day: "2024-04-03" },
    { day: "2024-06-05" },
  ]);
  await t.throwsAsync(load("d.csv", withDates("13/01/2024", "01/13/2024"), { schema }), { message: /day first/ });

  const numbers = { schema: { a: DoubleType, b: StringType } };
  await t.throwsAsync(load("n.csv", "a;b\n1.234;x\n", numbers), { message: /ambiguous.*`decimalSeparator`/ });
  t.like(await load("n.csv", "a;b\n1.234;x\n", { ...numbers, decimalSeparator: "," }), [{ a: 1234 }]);
  t.like(await load("n.csv", "a;b\n1.234;x\n0,5;y\n", numbers), [{ a: 1234 }, { a: 0.5 }]);
  t.like(await load("n.csv", "a,b\n1.234,x\n", numbers), [{ a: 1.234 }]);

  await t.throwsAsync(load("h.csv", "1,Ada\n2,Bo\n"), { message: /may be a header or a row. Set `header`/ });
  t.deepEqual(await load("h.csv", "1,Ada\n", { header: false }), [{ _c0: 1, _c1: "Ada" }]);
});

test("nothing is rounded, cut or made null", async (t) => {
  const { load } = await workspace(t);
  const misfits = [
    [DecimalType(5, 2), "1.005"],
    [DecimalType(5, 2), "1000"],
    [IntegerType, "1.5"],
    [IntegerType, "2147483648"],
    [LongType, "9223372036854775808"],
    [DoubleType, "1e999"],
    [DoubleType, "0x10"],
    [BooleanType, "maybe"],
    [DateType, "2023-02-29"],
    [DateType, "2024-01-01 10:00"],
    [TimestampType, "2024-01-01T10:00:00.1234567Z"],
    [TimestampNTZType, "2024-01-01T10:00:00+01:00"],
    [StringType.oneOf("a", "b"), "c"],
  ];
  for (const [type, cell] of misfits) {
    const { message } = await t.throwsAsync(load("m.csv", `k,v\n1,${cell}\n`, { schema: { v: nullable(type) } }));
    t.true(message.includes(`m.csv:2, column \`v\`: '${cell}'`), message);
  }
});

test("bad rows are collected once, and left out of every query", async (t) => {
  const { session, save } = await workspace(t);
  const lines = [
    "id,full_name,price,day",
    '1,"two\r\nlines",1,',
    "2,B,cheap,",
    "3,C",
    "4,,1,",
    '5,"E"x,1,',
    '6,5" disk,1,',
  ];
  const file = save("bad.csv", lines.join("\r\n"));
  const bad = [];
  const frame = await session.read.csv(file, { schema, onBadRow: (row) => bad.push(row) });
  t.is(Number(await frame.count()), 2);
  t.deepEqual(await frame.collectCols("full_name"), ["two\r\nlines", '5" disk']);
  t.deepEqual(
    bad.map(({ line, column, value, text }) => [line, column, value, text]),
    [
      [4, "price", "cheap", lines[2]],
      [5, undefined, undefined, lines[3]],
      [6, "full_name", "", lines[4]],
      [7, undefined, undefined, lines[5]],
    ],
  );
  t.is(bad[1].message, `${file}:5: the row has 2 cells, but the header has 4.`);
});

test("rows between two headers are not taken for a title", async (t) => {
  const { load } = await workspace(t);
  await t.throwsAsync(load("two.csv", `id,full_name\n9,Early\n${CLEAN}`, { schema }), {
    message: /two\.csv:3: the row has 4 cells/,
  });
});

test("an open quote is an error at its line", async (t) => {
  const { load } = await workspace(t);
  const content = 'a,b\n1,x\n2,"y\n3,z\n';
  await t.throwsAsync(load("q.csv", content, { onBadRow() {} }), { message: /q\.csv:3: a quote is never closed/ });
  t.like(await load("q.csv", content, { quote: "" }), [{ b: "x" }, { b: '"y' }, { b: "z" }]);
});

test("empty cells, quoted empties and rows of delimiters", async (t) => {
  const { load } = await workspace(t);
  const options = { schema: { a: nullable(StringType), b: nullable(IntegerType) } };
  const empty = { a: null, b: null };
  t.deepEqual(await load("e.csv", 'a,b\n"",1\n,\n\n x ,""\n', options), [
    { a: "", b: 1 },
    empty,
    { a: " x ", b: null },
  ]);
  t.deepEqual(await load("e.csv", "a,b\nNA,NA\n x ,\n", { ...options, nullValues: ["NA"], trim: true }), [
    empty,
    { a: "x", b: null },
  ]);
  t.deepEqual(await load("e.csv", '"id","note"\n"1",""\n'), [{ id: 1, note: null }]);
});

test("Spark's backslash escapes are told from doubled quotes", async (t) => {
  const { load } = await workspace(t);
  t.deepEqual(await load("s.csv", 'a,b\n"say \\"hi\\", ok",x\n'), [{ a: 'say "hi", ok', b: "x" }]);
  t.deepEqual(await load("s.csv", 'a,b\n"C:\\",x\n'), [{ a: "C:\\", b: "x" }]);
});

test("every difference from the schema is reported before any row is read", async (t) => {
  const { session, save, load } = await workspace(t);
  const error = await t.throwsAsync(session.read.csv(save("x.csv", "id,id,prise\n1,2,3\n"), { schema }), {
    instanceOf: DoricMultiError,
  });
  t.is(error.errors.length, 3);
  t.regex(error.message, /2 columns called `id`[^]*no column `full_name`[^]*no column `price`, but it has `prise`/);
  t.true(error.errors[0].location.file.endsWith("csv.test.js"));
  const older = "id,full_name,prise\n1,A,3\n";
  t.deepEqual(await load("x.csv", older, { schema, allowMissingColumns: true }), [
    { id: 1, full_name: "A", price: null, day: null },
  ]);
  await t.throwsAsync(load("x.csv", "id,full_name\n", { schema, allowMissingColumns: false }), {
    message: /no column `price`/,
  });
  await t.throwsAsync(load("x.csv", "", { schema }), { message: /x\.csv is empty/ });
});

test("inferred types lose nothing", async (t) => {
  const { session, save } = await workspace(t);
  const file = save(
    "i.csv",
    "Export\n\nint,long,zip,double,exact,flag,day,at,mixed,a,a,\n" +
      "1,1,007,1,0.12345678901234567890,true,2024-01-31,2024-01-31,1,x,y,\n" +
      "2,9007199254740993,10,2.5,1,FALSE,,2024-01-31 1:02 PM,n/a,x,y,\n",
  );
  const frame = await session.read.csv(file);
  t.is(
    frame.schema.simpleString(),
    "struct<int:int,long:bigint,zip:string,double:double,exact:decimal(21,20),flag:boolean,day:date,at:timestamp,mixed:string,a9:string,a10:string>",
  );
  t.like((await frame.collect())[1], { long: 9007199254740993n, at: new Date("2024-01-31T13:02:00Z"), a10: "y" });
});

test("text is written exactly, unless it is for a spreadsheet", async (t) => {
  const { session, at } = await workspace(t);
  const frame = session.createDataFrame({ text: nullable(StringType), n: IntegerType }, [
    { text: "=1+1", n: -1 },
    { text: "", n: 2 },
    { text: null, n: 3 },
    { text: ' "a" ', n: 4 },
  ]);
  const written = async (options) => {
    await frame.write.csv(at("out.csv"), { singleFile: true, mode: "overwrite", ...options });
    return readFileSync(at("out.csv"), "utf8");
  };
  t.is(await written(), 'text,n\n=1+1,-1\n"",2\n,3\n" ""a"" ",4\n');
  t.is(await written({ spreadsheet: true }), '\ufefftext,n\r\n\'=1+1,-1\r\n"",2\r\n,3\r\n" ""a"" ",4\r\n');
  t.is(await written({ header: false, delimiter: "\t", nullValue: "NA" }), '=1+1\t-1\n""\t2\nNA\t3\n" ""a"" "\t4\n');
  await frame.write.csv(at("out.csv.gz"), { singleFile: true });
  t.is(gunzipSync(readFileSync(at("out.csv.gz"))).toString(), await written());
  await t.throwsAsync(written({ nullValue: "=1+1" }), { message: /also the `nullValue`/ });
});
