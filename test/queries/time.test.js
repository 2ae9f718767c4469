// Edges of the date and time functions. Every expected value is Spark's.
import test from "ava";
import * as d from "doric-gen";
import { fails, gives } from "../support/one-column.js";
import { frameOf, tuples } from "../support/session.js";

const at = (text) => new Date(`${text}Z`);

test(
  "fields hold outside the years 0 to 9999",
  gives,
  "date",
  (day) => [day.year(), day.quarter(), day.month(), day.dayOfMonth()],
  [
    ["0000-02-29", [0, 1, 2, 29]],
    ["-0044-03-15", [-44, 1, 3, 15]],
    ["+12020-10-09", [12020, 4, 10, 9]],
  ],
);
test(
  "so do shifts and differences",
  gives,
  "date",
  (day) => [day.addDays(1), day.subDays(366), day.diff("2000-01-01T23:00")],
  [
    ["2024-02-28", ["2024-02-29", "2023-02-27", 8824]],
    ["1582-10-04", ["1582-10-05", "1581-10-03", -152395]],
    ["9999-12-31", ["+10000-01-01", "9998-12-30", 2921939]],
    ["0000-12-31", ["0001-01-01", "-0001-12-31", -730120]],
  ],
);
test(
  "the time before 1970",
  gives,
  "timestamp",
  (time) => [time.hour(), time.second(), time.unixTimestamp(), time.unixMillis()],
  [[at("1969-12-31T23:59:59.5"), [23, 59, 0n, -500n]]],
);
test("an unknown unit leaves the time uncomputed", gives, "string", (s) => s.toTimestamp().truncate("era"), [
  ["x", null],
]);
test("addMonths can overflow", fails, "date", (day) => day.addMonths(2147483647), "2020-01-01", "ARITHMETIC_OVERFLOW");
test(
  "monthsBetween takes a plain date or instant",
  gives,
  "date",
  (day) => [day.monthsBetween("2024-01-31"), day.monthsBetween(at("2024-01-15T12:00"))],
  [["2024-02-29", [1, 1.43548387]]],
);
test("timestampSeconds cuts a double, and has no NaN", gives, "double", (x) => x.timestampSeconds(), [
  [-1.0000005, at("1969-12-31T23:59:59")],
  [NaN, null],
]);

test("a pattern writes years as Java does", gives, "date", (day) => day.format("y yy yyy yyyy yyyyyy"), [
  ["+12020-02-13", "12020 20 12020 +12020 012020"],
  ["-0020-02-13", "-20 20 -020 -0020 -000020"],
]);
test(
  "a pattern writes names and zones",
  gives,
  "string",
  (pattern) => d.lit(at("2020-02-13T00:02:03.4")).format(pattern),
  [
    ["z|zzzz|O|X|x|xxx|Z|VV", "UTC|Coordinated Universal Time|GMT|Z|+00|+00:00|+0000|UTC"],
    ["GGGG QQQQ LLLL DDD k K h SSSSSSSSS[''", "Anno Domini 1st quarter February 044 24 0 12 400000000'"],
  ],
);

const read = (pair) => pair.getChild("text").tryToTimestamp(pair.pattern);
test(
  "a pattern reads strictly, and fills in what is missing",
  gives,
  "struct<text:string,pattern:string>",
  read,
  [
    ["2020-1-1", "yyyy-MM-dd", null],
    ["2020-01-01 ", "yyyy-MM-dd", null],
    ["02-29", "MM-dd", null],
    ["24", "HH", null],
    ["13 AM", "HH a", null],
    ["20200229", "yyyyMMdd", "2020-02-29T00:00"],
    ["99 60", "yy D", "2099-03-01T00:00"],
    ["feb pm", "MMM a", "1970-02-01T12:00"],
    ["12", "hh", "1970-01-01T00:00"],
    ["1.12", "s.SSS", "1970-01-01T00:00:01.12"],
    ["2020", "yyyy[-MM]", "2020-01-01T00:00"],
    ["0044 BC", "yyyy G", "-000043-01-01T00:00"],
    ["1 PST", "H z", "1970-01-01T09:00"],
    ["Europe/Madrid-1", "VV-H", "1970-01-01T00:00"],
    ["1 +0130", "H Z", "1969-12-31T23:30"],
  ].map(([text, pattern, time]) => [{ text, pattern }, time && at(time)]),
);
test(
  "a weekday cannot be read",
  fails,
  "string",
  (pattern) => d.lit("Mon").toDate(pattern),
  "E",
  "INCONSISTENT_BEHAVIOR_CROSS_VERSION",
);
test(
  "a letter must mean something",
  fails,
  "string",
  (pattern) => d.lit(new Date(0)).format(pattern),
  "b",
  "INVALID_DATETIME_PATTERN",
);

test("without a pattern, text is read as a cast reads it", gives, "string", (s) => s.tryToTimestamp(), [
  [" 2020-3 ", at("2020-03-01T00:00")],
  ["2020-1-2T3:4:5.006 +1:3", at("2020-01-02T02:01:05.006")],
  ["1800-01-01 00:00:00 PST", at("1800-01-01T07:52:58")],
  ["2020-01-01 00:00Z", null],
]);
test("toUtc in a gap and in an overlap", gives, "timestamp", (time) => time.toUtc("America/New_York"), [
  [at("2024-03-10T02:30"), at("2024-03-10T07:30")],
  [at("2024-11-03T01:30"), at("2024-11-03T05:30")],
  [at("4024-07-01T00:00"), at("4024-07-01T04:00")],
]);
test(
  "the case of a zone counts",
  fails,
  "string",
  (zone) => d.lit(new Date(0)).fromUtc(zone),
  "europe/madrid",
  "INVALID_TIMEZONE",
);

test("a slide need not divide a window", async (t) => {
  const frame = frameOf({ time: d.nullable(d.TimestampNTZType) }, ["1970-01-01T00:01"], [null], ["1970-01-01T00:06"]);
  const windows = await frame.collectCols((c) => c.time.window("1 minute 9 minutes", "7 minutes", "-60 seconds"));
  t.deepEqual(
    windows.map(({ start, end }) => `${start.slice(11, 16)}-${end.slice(11, 16)}`),
    ["23:59-00:09", "23:52-00:02", "00:06-00:16", "23:59-00:09"],
  );
});

test(
  "a window can overflow",
  fails,
  "double",
  (x) => x.timestampSeconds().window("10 minutes"),
  -1e300,
  "ARITHMETIC_OVERFLOW",
);

test("a window needs fixed lengths that fit together", (t) => {
  const time = d.colTimestamp("time");
  const mistakes = [time.window("1 month"), time.window("0 days"), time.window("1 hour", "2 hours")];
  const { errors } = t.throws(() => frameOf({ time: d.TimestampType }).select(...mistakes));
  t.deepEqual(
    errors.map(({ errorClass }) => errorClass),
    [
      "CANNOT_PARSE_INTERVAL",
      "DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE",
      "DATATYPE_MISMATCH.PARAMETER_CONSTRAINT_VIOLATION",
    ],
  );
});

test("the current time is one instant for a query, and a new one for the next", async (t) => {
  const frame = frameOf({ n: d.IntegerType }, [1], [2]).select(
    d.currentTimestamp(),
    d.currentDate(),
    d.unixTimestamp(),
  );
  const [first, second] = await tuples(frame);
  t.deepEqual(first, second);
  t.deepEqual(first.slice(1), [first[0].toISOString().slice(0, 10), BigInt(Math.floor(first[0] / 1000))]);
  await new Promise((resolve) => setTimeout(resolve, 5));
  t.true((await tuples(frame))[0][0] > first[0]);
});
