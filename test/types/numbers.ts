// The types of numeric functions, casts and aggregates. The file is checked, never run.
import * as d from "doric-gen";
import { holds, type Equal } from "./exact.js";

type Typed = { "~type": d.SparkType; "~null": unknown };
type Is<C extends Typed, T, N> = Equal<C["~type"], T> | Equal<C["~null"] & null, N>;

/** Compiles only when the column has exactly this type, and is nullable exactly when `N` is null. */
declare function is<T, N = never>(): <C extends Typed>(
  column: C,
  ...mismatch: Is<C, T, N> extends true ? [] : [never]
) => void;

const byte = d.col("byte", d.ByteType);
const int = d.col("int", d.IntegerType);
const maybe = d.col("maybe", d.nullable(d.IntegerType));
const long = d.col("long", d.LongType);
const float = d.col("float", d.FloatType);
const price = d.col("price", d.DecimalType(10, 2));
const text = d.col("text", d.StringType);
const window = { orderBy: [int] } as const;

is<d.LongType, null>()(long.plus(maybe));
is<d.DoubleType>()(float.times(int));
is<d.DoubleType>()(int.div(2));
is<d.DecimalType>()(price.times(1.5).div(int).round(2));
is<d.LongType>()(price.intDiv(int));
is<d.IntegerType, null>()(int.tryPlus(1));
is<d.StringType>()(int.plus(1).abs().hex());
is<d.LongType>()(float.ceil());
is<d.DecimalType>()(price.floor());
is<d.IntegerType>()(byte.shiftLeft(1));
is<d.LongType, null>()(long.shiftRight(maybe));
is<d.LongType>()(int.bitwiseAnd(long));
is<d.DoubleType>()(int.pow(0.5));
is<d.DoubleType, null>()(int.log());
is<d.BooleanType>()(maybe.isNaN());
is<d.FloatType>()(float.naNvl(0));
is<d.LongType>()(d.least(maybe, long));
is<d.IntegerType, null>()(d.greatest(maybe, maybe));
is<d.IntegerType, null>()(int.nullIf(long));
is<d.IntegerType>()(d.hash(maybe, "salt"));
is<d.IntegerType>()(d.when(d.IntegerType).caseW(int.lt(0), d.raiseError("negative")).otherwise(int));

is<d.DecimalType>()(text.strictCast(d.DecimalType(5, 2)));
is<d.DecimalType, null>()(float.strictCast(d.DecimalType(5, 2)));
is<d.IntegerType, null>()(text.unsafeCast(d.IntegerType));
holds<(number | null)[] | null>()(d.array(text).unsafeCast(d.ArrayType(d.IntegerType)));
holds<{ a: number | null } | null>()(d.struct(text).unsafeCast(d.StructType({ a: d.IntegerType })));

is<d.LongType, null>()(d.sum(byte));
is<d.DecimalType, null>()(d.avg(price).over(window));
is<d.LongType>()(d.countDistinct(maybe, text));
is<d.DoubleType, null>()(d.correlation(int, price));
is<d.StringType, null>()(d.maxBy(text, int));
holds<number[]>()(d.collectList(maybe));
holds<number[] | null>()(d.percentile(long, [0.5, 0.9]));
is<d.LongType, null>()(d.percentileApprox(long, 0.5));
is<d.IntegerType>()(d.rank().over(window));
is<d.LongType, null>()(d.lag(long, 1, 0).over(window));

// @ts-expect-error intDiv of a float
float.intDiv(2);
// @ts-expect-error intDiv by a float
int.intDiv(float);
// @ts-expect-error the bits of a decimal
price.bitwiseNot();
// @ts-expect-error bits in common with a float
int.bitwiseAnd(float);
// @ts-expect-error an int is never NaN
int.naNvl(0);
// @ts-expect-error a scale must be plain
price.round(int);
// @ts-expect-error the least of one operand
d.least(int);
// @ts-expect-error the least of a number and a string
d.least(int, text);
// @ts-expect-error the hash of a map
d.hash(d.col("map", d.MapType(d.StringType, d.IntegerType)));
// @ts-expect-error a distinct aggregate over a window
d.countDistinct(int).over(window);
// @ts-expect-error a fallback of another type
d.lag(int, 1, "none");
d.customAgg(long, {
  zero: d.lit(0),
  // @ts-expect-error the state grows from int to long
  update: (state, value) => state.plus(value),
  merge: (a, b) => a.plus(b),
  evaluate: (state) => state,
});
