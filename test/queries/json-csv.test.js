// Edges of JSON and CSV text in columns. Every expected value is Spark's.
import test from "ava";
import * as d from "doric-gen";
import { fails, gives, onlySparkGives } from "../support/one-column.js";
import { frameOf } from "../support/session.js";

const fromJson = (ddl, options) => (s) => s.fromJson(d.parseType(ddl), options);
const fromCsv = (ddl, options) => (s) => s.fromCsv(d.parseType(ddl), options);

const DOCUMENT = '{"n":[1.50,1e2,-0,"😀"],"a":null,"a":"x","l":[{"k":[1,2]},{"k":[3]},{}],"one":["y"]} rest';
test("getJsonObject follows Spark's paths", gives, "string", (path) => d.lit(DOCUMENT).getJsonObject(path), [
  ["$.n", '[1.5,100.0,0,"\\uD83D\\uDE00"]'],
  ["$['a']", "x"],
  ["$.l[*].k", "[[1,2],[3]]"],
  ["$.l[*].k[1]", "2"],
  ["$.one[*]", '"y"'],
  ["$.*", null],
  ["a", null],
]);

test("jsonTuple gives a column for each field, and a row for each row", async (t) => {
  const frame = frameOf({ s: d.nullable(d.StringType) }, ['{"a":1,"a":[2.50],"a":null,"it\'s":"x"}'], ["[1]"], [null]);
  t.deepEqual(await frame.select((c) => c.s.jsonTuple("a", "it's")).collect(), [
    { c0: "[2.5]", c1: "x" },
    { c0: null, c1: null },
    { c0: null, c1: null },
  ]);
});

test(
  "fromJson keeps the fields that fit",
  gives,
  "string",
  fromJson("struct<a:int,b:array<int>,c:struct<x:int,y:int>>"),
  [
    ['{"b":[1,"x"],"c":{"x":"x","y":2},"a":1}', { a: 1, b: null, c: { x: null, y: 2 } }],
    ['{"a":1,"b":[1,oops]}', { a: 1, b: null, c: null }],
    ['{"a":1,"b":[1', { a: null, b: null, c: null }],
    ['[{"a":1}]', { a: null, b: null, c: null }],
    [" ", null],
  ],
);
test("fromJson takes a lone object for an array", gives, "string", fromJson("array<struct<a:tinyint>>"), [
  ['{"a":200}', [{ a: -56 }]],
  ['[{"a":1},2]', null],
]);
test(
  "fromJson keeps a malformed record in its field",
  gives,
  "string",
  fromJson("struct<a:int,bad:string>", { columnNameOfCorruptRecord: "bad" }),
  [
    ['{"a":"1"}', { a: null, bad: '{"a":"1"}' }],
    ['{"a":1,"bad":"x"}', { a: 1, bad: null }],
  ],
);
test(
  "fromJson reads times by pattern and zone",
  gives,
  "string",
  fromJson("array<timestamp>", { timestampFormat: "d/M/y", timeZone: "+01:00" }),
  [
    ['["2/1/2020",1]', [new Date("2020-01-01T23:00Z"), new Date(1000)]],
    ['["2020-01-02"]', null],
  ],
);
test(
  "fromJson decodes custom types",
  gives,
  "string",
  (s) =>
    s.fromJson(
      d.StructType({ url: d.StringType.customType("Url", { decode: (text) => new URL(text), encode: String }) }),
    ),
  [
    ['{"url":"https://example.com/"}', { url: new URL("https://example.com/") }],
    ["{}", { url: null }],
  ],
);
test("the keys of a JSON map are strings", fails, "string", fromJson("map<int,int>"), "{}", "DATATYPE_MISMATCH");
test(
  "a row cannot be dropped",
  fails,
  "string",
  fromJson("array<int>", { mode: "DROPMALFORMED" }),
  "[]",
  "PARSE_MODE_UNSUPPORTED",
);
test(
  "an option is never ignored",
  onlySparkGives,
  "string",
  fromJson("array<decimal(3,1)>", { locale: "de-DE" }),
  ['["1,5"]', ["1.5"]],
  /option 'locale' in fromJson/,
);

test("toJson writes keys and small decimals as Java does", gives, "map<date,decimal(10,10)>", (m) => m.toJson(), [
  [new Map([["2020-01-01", "0.0000000001"]]), '{"18262":1E-10}'],
]);
test(
  "toJson can indent",
  gives,
  "struct<a:array<struct<x:string>>,b:array<int>>",
  (r) => r.toJson({ pretty: "true" }),
  [[{ a: [{ x: "\x1f\n" }], b: [] }, '{\n  "a" : [ {\n    "x" : "\\u001F\\n"\n  } ],\n  "b" : [ ]\n}']],
);

test("fromCsv reads quotes as Spark does", gives, "string", (s) => fromCsv("struct<a:string,b:string>")(s).toJson(), [
  ['"a\\"b" ,c', '{"a":"a\\"b","b":"c"}'],
  ['"a""b",c', '{"a":"\\"a\\"\\"b\\"","b":"c"}'],
  ['"a,b', '{"a":"a,b"}'],
  ["a\nb, ", '{"a":"a\\nb","b":" "}'],
]);
test("fromCsv reads numbers as Java does", gives, "string", fromCsv("struct<a:int,b:double,c:decimal(5,1)>"), [
  [' 1, 1.5d,"1,5"', { a: null, b: 1.5, c: "15.0" }],
  ["١٢,١,١", { a: 12, b: null, c: "1.0" }],
  ["+1,-Inf,1e2", { a: 1, b: -Infinity, c: "100.0" }],
]);
test(
  "a long line is malformed",
  fails,
  "string",
  fromCsv("struct<a:int>", { mode: "FAILFAST" }),
  "1,2",
  "MALFORMED_RECORD_IN_PARSING",
);
test("toCsv quotes and trims", gives, "struct<a:string>", (r) => r.toCsv(), [
  [{ a: "#a" }, '"#a"'],
  [{ a: " " }, '""'],
  [{ a: " a\\,b " }, '"a\\\\,b"'],
  [{ a: null }, null],
]);
test("toCsv prints nested values", gives, "struct<a:array<int>,b:binary>", (r) => r.toCsv(), [
  [{ a: [1, null], b: Uint8Array.of(65, 66) }, '"[1,]",[41 42]'],
]);

test("schemas are inferred as in Spark", async (t) => {
  const json = d.lit('{"a b":[1,12345678901234567890],"e":{},"h":[{"b":1},{"a":1.5}],"n":[true,1]}');
  const csv = d.lit("1e2,3000000000,2020-01-01,2020-01,,TRUE");
  t.deepEqual(await frameOf({ n: d.IntegerType }, [1]).collectCols(json.schemaOfJson(), csv.schemaOfCsv()), [
    [
      "STRUCT<`a b`: ARRAY<DECIMAL(20,0)>, h: ARRAY<STRUCT<a: DOUBLE, b: BIGINT>>, n: ARRAY<STRING>>",
      "STRUCT<_c0: DOUBLE, _c1: BIGINT, _c2: DATE, _c3: TIMESTAMP, _c4: STRING, _c5: BOOLEAN>",
    ],
  ]);
});
