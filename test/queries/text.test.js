// Edges of the string and binary functions. Every expected value is Spark's.
import test from "ava";
import * as d from "doric-gen";
import { applied, fails, gives, onlySparkGives } from "../support/one-column.js";
import { frameOf, onSpark } from "../support/session.js";

const hex = (text) => new Uint8Array(Buffer.from(text, "hex"));
const TEXTS = ["", "a", "ab", "abab", "a\0b", "\0ab", "ab\0", " é😀b ", "A[*?]b", "a\nb", "50%_", "ßa"];

test("SQLite's own string functions agree with JavaScript's on NUL and beyond ASCII", async (t) => {
  const letters = (text) => [...text];
  const pairs = [
    [(s) => s.length(), (text) => letters(text).length],
    [(s) => s.octetLength(), (text) => Buffer.byteLength(text)],
    [(s) => s.upper(), (text) => text.toUpperCase()],
    [(s) => s.lower(), (text) => text.toLowerCase()],
    [(s) => s.trim(), (text) => text.replace(/^ +| +$/g, "")],
    [(s) => s.left(3), (text) => letters(text).slice(0, 3).join("")],
    [(s) => s.substring(0, 2), (text) => letters(text).slice(0, 2).join("")],
    [(s) => s.substring(-2), (text) => letters(text).slice(-2).join("")],
    [(s) => s.substring(2, -1), () => ""],
    [(s) => s.inStr("b"), (text) => letters(text).indexOf("b") + 1],
    [(s) => d.concat(s, "\0", s), (text) => `${text}\0${text}`],
    ...["", "a", "b", "\0", "😀b "].flatMap((part) => [
      [(s) => s.startsWith(part), (text) => text.startsWith(part)],
      [(s) => s.endsWith(part), (text) => text.endsWith(part)],
      [(s) => s.contains(part), (text) => text.includes(part)],
    ]),
    ...[
      ["ab", /^ab$/],
      ["a%", /^a/],
      ["%b", /b$/],
      ["%%", /^/],
      ["%ab%", /ab/],
      ["a_b", /^a.b$/su],
      ["%a%b%", /a.*b/s],
      ["_[*?]%", /^.\[\*\?\]/],
      ["%\\%\\_", /%_$/],
      [" __b%", /^ ..b/u],
    ].map(([pattern, regex]) => [(s) => s.like(pattern), (text) => regex.test(text)]),
  ];
  const frame = frameOf({ s: d.nullable(d.StringType) }, [null], ...TEXTS.map((text) => [text]));
  t.deepEqual(await frame.collectCols((c) => pairs.map(([build]) => build(c.s))), [
    pairs.map(() => null),
    ...TEXTS.map((text) => pairs.map(([, expected]) => expected(text))),
  ]);
});

test("initCap uses title case and the final sigma", gives, "string", (s) => s.initCap(), [
  ["ßa ǆa ŉx ﬁn ᾳa ა", "Ssa ǅa ʼNx Fin ᾼa ა"],
  ["ΑΣ.Σ hello-WORLD a\tB", "Ασ.ς Hello-world A\tb"],
]);
test("a substring that starts before the text is shorter", gives, "string", (s) => s.substring(-5, 3), [["abc", "a"]]);
test("locate gives 0 from a null or low position", gives, "int", (n) => d.lit("abc").locate("", n), [
  [null, 0],
  [0, 0],
  [9, 1],
]);
test("substringIndex counts overlapping delimiters", gives, "int", (n) => d.lit("aaaa").substringIndex("aa", n), [
  [2, "a"],
  [-2, "a"],
  [4, "aaaa"],
]);
test("soundex hears through H but not through a vowel", gives, "string", (s) => s.soundex(), [
  ["Ashcraft", "A261"],
  ["bhb", "B000"],
  ["byb", "B100"],
  ["é", "é"],
]);
test("conv is unsigned for a positive base", gives, "string", (s) => s.conv(10, 16), [
  ["-1", "FFFFFFFFFFFFFFFF"],
  [" 12z3", "C"],
  ["+1", "0"],
  [" ", null],
]);
test("conv is signed for a negative base", gives, "string", (s) => s.conv(16, -10), [
  ["ffffffffffffffff", "-1"],
  ["-a", "-10"],
  ["-0", "-0"],
]);
test(
  "concat computes a part after a null one",
  fails,
  "string",
  (s) => d.concat(s.getJsonObject("$.a"), s.splitPart(",", s.length()), "").split(","),
  "",
  "INVALID_INDEX_OF_ZERO",
);
test("a LIKE escape must precede a wildcard", fails, "string", (s) => d.lit("a").like(s), "\\a", "INVALID_FORMAT");

test(
  "a regular expression means what it does in Java",
  gives,
  "string",
  (regex) => d.lit("aB_é\r\n").regexpReplace(regex, "<$0>"),
  [
    ["$", "aB_é<>\r\n<>"],
    ["(?m)^", "<>aB_é\r\n"],
    ["\\w+", "<aB_>é\r\n"],
    ["(?U)\\w+", "<aB_é>\r\n"],
    ["(?i)[bÉ]", "a<B>_é\r\n"],
    ["(?iu)[bÉ]", "a<B>_<é>\r\n"],
    ["A(?i)b|(?i:A)B", "<aB>_é\r\n"],
    ["[\\p{L}&&[^\\p{Upper}]]", "<a>B_<é>\r\n"],
    ["(?x) a \\QB_\\E # comment", "<aB_>é\r\n"],
    [".++é|\\R", "aB_é<\r\n>"],
    ["(?>a|aB)_|\\G.(?<=a)", "<a>B_é\r\n"],
    ["(x)?\\1a", "aB_é\r\n"],
    ["^(|a)*", "<>aB_é\r\n"],
  ],
);
test("a group keeps its text through later rounds", gives, "string", (s) => s.regexpExtract("(?:(a)|b)+", 1), [
  ["ab", "a"],
]);
test("an empty match can split a surrogate pair", gives, "string", (s) => s.regexpReplace("", "x"), [["😀", "x?x?x"]]);
test("a replacement takes only the digits that name a group", gives, "string", (s) => s.regexpReplace("(a)", "$12"), [
  ["a", "a2"],
]);
test(
  "a replacement cannot name a missing group",
  fails,
  "string",
  (s) => s.regexpReplace("a", "$2"),
  "a",
  "INVALID_REGEXP_REPLACE",
);
test("an empty pattern splits by code point and keeps the rest", gives, "string", (s) => s.split("", 2), [
  ["😀bc", ["😀", "bc"]],
  ["", [""]],
]);
test(
  "a grapheme cluster needs Spark",
  onlySparkGives,
  "string",
  (s) => s.rLike("^\\X$"),
  ["e\u0301", true],
  /grapheme/,
);

test("mistaken constants are reported together, at their lines", (t) => {
  const s = d.colString("s");
  const mistakes = [s.rLike("(a"), s.like("a\\"), s.encode("utf8"), s.toDate("YYYY"), d.formatString("%s %s", s)];
  const { errors } = t.throws(() => frameOf({ s: d.StringType }).select(...mistakes), { name: "DoricMultiError" });
  t.deepEqual(
    errors.map(({ errorClass }) => errorClass?.split(".")[0]),
    [
      "INVALID_PARAMETER_VALUE",
      "INVALID_FORMAT",
      "INVALID_PARAMETER_VALUE",
      "INCONSISTENT_BEHAVIOR_CROSS_VERSION",
      undefined,
    ],
  );
  t.true(errors.every(({ location }) => location.file.endsWith("text.test.js")));
});

test(
  "formatString rounds the shortest digits half up",
  gives,
  "double",
  (x) => d.formatString("%.2f|%<(,012.1f|%<.1e|%<.3g", x),
  [
    [1.005, "1.01|0000000001.0|1.0e+00|1.01"],
    [-9999.95, "-9999.95|(0010,000.0)|-1.0e+04|-1.00e+04"],
    [null, "nu|           n|n|nul"],
  ],
);
test("formatString prints a negative number's bits", gives, "tinyint", (n) => d.formatString("%#x %<+04d %<b", n), [
  [-1, "0xff -001 true"],
]);
test("formatString prints a date as its days", gives, "date", (day) => d.formatString("%s", day), [
  ["2020-01-01", "18262"],
]);

test("UTF-16 follows a byte-order mark", gives, "binary", (bytes) => bytes.decode("utf-16"), [
  [hex("fffe6100"), "a"],
  [hex("0061"), "a"],
]);
test("UTF-8 keeps a byte-order mark", gives, "binary", (bytes) => bytes.decode("UTF-8"), [
  [hex("efbbbf61"), "\ufeffa"],
]);
test("UTF-32 has no mark", gives, "string", (s) => s.encode("UTF-32").hex(), [["a😀", "000000610001F600"]]);
test("unbase64 passes over other characters", gives, "string", (s) => s.unbase64().hex(), [
  ["Y Q!", "61"],
  ["YQ==\n", "61"],
]);
test("unbase64 refuses a broken ending", async (t) => {
  for (const text of ["Y", "YQ=", "YQ==YQ=="]) await t.throwsAsync(applied("string", [text], (s) => s.unbase64()));
});
test("sha2 of an unknown size is null", gives, "int", (bits) => d.lit("a").sha2(bits).length(), [
  [1, null],
  [0, 64],
  [384, 96],
]);

(onSpark ? test.skip : test)("any pattern gives an answer or a clear error, at once", async (t) => {
  let seed = 1;
  const random = (count) => (seed = (seed * 48271) % 2147483647) % count;
  const pieces = [..."()[]{}\\^$|?*+.&-,:<>=!'%_#019 abdpxyMSQEVz😀", "(?", "(?x)", "&&", "yyyy"];
  const soup = () => Array.from({ length: random(9) }, () => pieces[random(pieces.length)]).join("");
  const hostile = ["(", "[", "(?:a", "[a&&", "a?", "%a", "'", '{"a":', "[*]"].map((piece) => piece.repeat(20_000));
  const text = d.lit("ab1 😀".repeat(3));
  const uses = [
    (pattern) => text.regexpReplace(pattern, pattern),
    (pattern) => text.like(pattern),
    (pattern) => text.tryToTimestamp(pattern),
    (pattern) => d.lit(new Date(0)).format(pattern),
    (pattern) => d.formatString(pattern, 1, 0.5),
    (pattern) => pattern.getJsonObject(d.concat("$", pattern)),
    (pattern) => pattern.fromJson(d.parseType("struct<a:array<string>>")),
    (pattern) => pattern.fromCsv(d.parseType("struct<a:double>")),
  ];
  for (const pattern of [...Array.from({ length: 150 }, soup), ...hostile]) {
    for (const use of uses) {
      const outcome = await applied("string", [pattern], use).catch((error) => error);
      t.true(Array.isArray(outcome) || outcome instanceof d.DoricError, `${pattern.slice(0, 40)}: ${outcome}`);
    }
  }
});
