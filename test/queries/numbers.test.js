// Edges of arithmetic, rounding and casts. Every expected value is Spark's.
import test from "ava";
import * as d from "doric-gen";
import { session } from "../support/session.js";

const typeOf = (type) => (typeof type === "string" ? d.parseType(type) : type);

/** A frame of one column, `x`. */
function frameOf(type, values) {
  const rows = values.map((x) => ({ x }));
  return session.createDataFrame({ x: d.nullable(typeOf(type)) }, rows);
}

/** Each pair is an input and its result. */
const gives = test.macro(async (t, type, build, pairs) => {
  const frame = frameOf(
    type,
    pairs.map(([input]) => input),
  );
  t.deepEqual(
    await frame.collectCols((c) => build(c.x)),
    pairs.map(([, result]) => result),
  );
});

const fails = test.macro(async (t, type, build, input, errorClass) => {
  const error = await t.throwsAsync(async () => frameOf(type, [input]).collectCols((c) => build(c.x)));
  t.is(error.errorClass.split(".")[0], errorClass);
});

const strict = (type) => (x) => x.strictCast(typeOf(type));
const lenient = (type) => (x) => x.unsafeCast(typeOf(type));
const LONG_MAX = 2n ** 63n - 1n;
const DIGITS_38 = "12345678901234567890123456789012345678";

test(
  "an overflow inside a run of arithmetic is not cancelled",
  fails,
  "bigint",
  (x) => x.plus(1).minus(1),
  LONG_MAX,
  "ARITHMETIC_OVERFLOW",
);
test(
  "an int overflows at 32 bits inside a run",
  fails,
  "int",
  (x) => x.times(2).minus(x),
  2 ** 30,
  "ARITHMETIC_OVERFLOW",
);
test("decimal arithmetic passes 64 bits", gives, "decimal(18,2)", (x) => x.times(x).plus("0.00001"), [
  ["9999999999999999.99", "99999999999999999800000000000000.00011"],
  ["-0.50", "0.25001"],
]);
test("negate keeps the sign of a zero", gives, "double", (x) => x.negate(), [
  [0, -0],
  [-0, 0],
  [NaN, NaN],
]);
test("abs drops the sign of a zero", gives, "double", (x) => x.abs(), [
  [-0, 0],
  [-Infinity, Infinity],
  [NaN, NaN],
  [null, null],
]);
test("negate rounds a decimal to 34 digits", gives, "decimal(38,0)", (x) => x.negate(), [
  [DIGITS_38, "-12345678901234567890123456789012350000"],
  ["5", "-5"],
]);
test("intDiv keeps the low bits of a long quotient", gives, "decimal(38,0)", (x) => x.intDiv(1), [
  [DIGITS_38, -4302749291975740594n],
]);
test("pMod by a positive divisor", gives, "int", (x) => x.pMod(3), [
  [-7, 2],
  [-3, 0],
  [7, 1],
  [null, null],
]);
test("pMod wraps around by a negative divisor", gives, "int", (x) => x.pMod(-(2 ** 31)), [[1 - 2 ** 31, 1]]);
test("pMod can overflow a decimal", fails, "decimal(1,0)", (x) => x.pMod(100), "-1", "NUMERIC_VALUE_OUT_OF_RANGE");
test("null divided by zero is null", gives, "int", (x) => x.div(0), [[null, null]]);
test(
  "a try function lets its operand fail",
  fails,
  "int",
  (x) => x.plus(1).tryPlus(1),
  2 ** 31 - 1,
  "ARITHMETIC_OVERFLOW",
);

test("round goes by the shortest digits", gives, "double", (x) => x.round(2), [
  [1.005, 1.01],
  [0.285, 0.29],
  [-0.001, 0],
  [1e300, 1e300],
  [-1.234, -1.23],
]);
test("round widens a float first", gives, "float", (x) => x.round(2), [[0.285, Math.fround(0.28)]]);
test("round can overflow", fails, "tinyint", (x) => x.round(-1), 127, "ARITHMETIC_OVERFLOW");
test("ceil holds a double at the ends of long", gives, "double", (x) => x.ceil(), [
  [1e30, LONG_MAX],
  [-Infinity, -LONG_MAX - 1n],
  [NaN, 0n],
  [-0.5, 0n],
  [0.5, 1n],
]);
test("formatNumber settles a half by the exact value", gives, "double", (x) => x.formatNumber(2), [
  [1.005, "1.00"],
  [0.125, "0.12"],
  [0.005, "0.01"],
  [-0.001, "-0.00"],
  [1234567.891, "1,234,567.89"],
  [-Infinity, "-∞"],
]);
test("formatNumber of a lone five", gives, "double", (x) => x.formatNumber(3), [[0.0005, "0.000"]]);
test("asinh follows Spark's formula", gives, "double", (x) => x.asinh(), [
  [-1e10, -Infinity],
  [1e-20, 0],
  [1e200, 461.2101657793691],
]);
test("sqrt gives NaN, not null", gives, "double", (x) => x.sqrt(), [
  [-1, NaN],
  [NaN, NaN],
  [-0, -0],
  [null, null],
  [2.25, 1.5],
]);
test("a small whole number shifts as an int", gives, "smallint", (x) => x.shiftRightUnsigned(33), [[-1, 2 ** 31 - 1]]);
test("both zeros hash alike", gives, "double", d.hash, [
  [0, -1670924195],
  [-0, -1670924195],
  [null, 42],
]);
test("least skips nulls", gives, "int", (x) => d.least(x, 3, x.plus(1)), [
  [null, 3],
  [1, 1],
  [9, 3],
]);
test("nullIf compares in the wider type and keeps its own", gives, "int", (x) => x.nullIf(d.lit(2.5).times(2)), [
  [5, null],
  [2, 2],
]);

test("a seed gives the values of Spark's first partition", async (t) => {
  const [row] = await session
    .createDataFrame({ x: d.IntegerType }, [{ x: 1 }])
    .collectCols(d.random(42), d.randomN(42));
  t.deepEqual(row, [0.619189370225301, 2.384479054241165]);
});

test("random is spread over 0 to 1", async (t) => {
  const values = await session.range(500).collectCols(d.random());
  t.true(values.every((value) => value >= 0 && value < 1));
  t.is(new Set(values.map((value) => Math.floor(value * 4))).size, 4);
});

test("raiseError names its line, and fails only the rows that reach it", async (t) => {
  const checked = (c) => d.when(d.IntegerType).caseW(c.x.lt(0), d.raiseError("it's negative")).otherwise(c.x);
  t.deepEqual(await frameOf("int", [1]).collectCols(checked), [1]);
  const error = await t.throwsAsync(frameOf("int", [-1]).collectCols(checked));
  t.regex(error.message, /it's negative\s+located at \(numbers\.test\.js:\d+\)/);
});

test("text to int", gives, "string", lenient("int"), [
  ["\t+1\u007f", 1],
  ["-0", 0],
  ["1.", null],
  ["\u00a01", null],
  ["2147483648", null],
]);
test("text to double", gives, "string", lenient("double"), [
  ["1.5F", 1.5],
  ["0x1.8P-1d", 0.75],
  ["0x10", null],
  ["+NaN", NaN],
  ["-nan", null],
  [" -inf", -Infinity],
  ["1e400", Infinity],
  ["-0", -0],
  ["--1", null],
]);
test("text to float is rounded once", gives, "string", strict("float"), [
  ["1.00000017881393432617187499", 1 + 2 ** -23],
  ["1.00000005960464477539062501", 1 + 2 ** -23],
]);
test("a long to float is rounded once", gives, "bigint", (x) => x.cast(d.FloatType), [
  [2n ** 60n + 2n ** 36n + 1n, 2 ** 60 + 2 ** 37],
]);
test("text to decimal", gives, "string", lenient("decimal(10,2)"), [
  ["١٢", "12.00"],
  [".005", "0.01"],
  ["1e-400", "0.00"],
  ["0e50", null],
  ["1d", null],
]);
test("text beyond any decimal", fails, "string", strict("decimal(10,2)"), "1e50", "NUMERIC_OUT_OF_SUPPORTED_RANGE");
test("a double is cut toward zero", gives, "double", lenient("int"), [
  [2147483647.9, 2 ** 31 - 1],
  [-0.9, 0],
  [2 ** 31, null],
  [NaN, null],
]);
test("2^63 passes for the greatest long", gives, "double", strict("bigint"), [[2 ** 63, LONG_MAX]]);
test("a wide decimal to double", gives, "decimal(38,2)", (x) => x.cast(d.DoubleType), [
  ["0.07", 0.07],
  ["90071992547409.93", 90071992547409.94],
  ["-1000000000000000000000000000000.00", -1e30],
]);
test("a timestamp counts whole seconds downward", gives, "timestamp", strict("bigint"), [[new Date(-1), -1n]]);
test("an interval counts its last unit", gives, "interval day to second", strict("bigint"), [
  [-93_784_500_000n, -93_784n],
]);
test("an interval is cut to a coarser one", gives, "interval year to month", strict("interval year"), [[-14, -12]]);
test("a number beyond an interval", fails, "bigint", strict("interval year"), 3_000_000_000n, "CAST_OVERFLOW");

test("NaN becomes a null decimal, even from a column that is not nullable", async (t) => {
  const frame = session.createDataFrame({ x: d.DoubleType }, [{ x: NaN }]);
  t.deepEqual(await frame.collectCols((c) => c.x.strictCast(d.DecimalType(5, 2))), [null]);
});

const Ints = d.StructType({ a: d.ArrayType(d.IntegerType) });
test("unsafeCast nulls only the part that fails", gives, "struct<a:array<string>>", lenient(Ints), [
  [{ a: ["1", "x"] }, { a: [1, null] }],
]);

const Size = d.StringType.oneOf("S", "it's L");
test("unsafeCast to an enum", gives, "string", lenient(Size), [
  ["it's L", "it's L"],
  ["M", null],
  [null, null],
]);
test("strictCast to an enum", gives, "string", strict(Size), [
  ["S", "S"],
  [null, null],
]);
test(
  "strictCast to an enum refuses other text",
  fails,
  "string",
  (x) => x.strictCast(Size).length(),
  "7",
  "CAST_INVALID_INPUT",
);
test("no cast checks a length", fails, "string", strict("varchar(3)"), "abcdef", "UNSUPPORTED_FEATURE");
test(
  "an enum inside an array is refused",
  fails,
  "array<string>",
  strict(d.ArrayType(Size)),
  ["S"],
  "UNSUPPORTED_FEATURE",
);
test(
  "a map's key cannot become null",
  fails,
  "map<bigint,int>",
  lenient("map<int,int>"),
  new Map(),
  "UNSUPPORTED_FEATURE",
);
test("a date is not a number", fails, "date", strict("int"), "2024-02-29", "DATATYPE_MISMATCH");
