// Functions of whole numbers only.
import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { INT, LONG, STRING, withNullable } from "../../../types/data-type.js";
import type { IntegerType, LongType, StringType } from "../../../types/spark-types.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import { castTo } from "../../core/cast-function.js";
import * as p from "../../parameters.js";
import type { Exact, Wider } from "../../widening.js";

/** The type of a shift: a long for a long, else an int. */
export type Shifted<Kind> = Kind extends "long" ? LongType : IntegerType;

declare module "../../kinds.js" {
  interface WholeExpr<T, N, Name, R> {
    /**
     * The factorial; null outside 0 to 20.
     * @spark factorial
     */
    factorial(): Result<LongType, null, R>;
    /**
     * The binary digits; a negative number has all 64, in two's complement.
     * @spark bin
     */
    bin(): Result<StringType, N, R>;
    /**
     * The hexadecimal digits, in upper case; a negative number has all 16, in two's complement.
     * @spark hex
     */
    hex(): Result<StringType, N, R>;
    /**
     * Shifts left, as a long for a long and else as an int. The count is taken modulo the width.
     * @spark shiftleft
     */
    shiftLeft<V extends IntArg>(bits: V): Result<Shifted<T["~kind"]>, N, R, V>;
    /**
     * Shifts right and keeps the sign. The count is taken modulo the width.
     * @spark shiftright
     */
    shiftRight<V extends IntArg>(bits: V): Result<Shifted<T["~kind"]>, N, R, V>;
    /**
     * Shifts right and fills with zeros. The count is taken modulo the width.
     * @spark shiftrightunsigned
     */
    shiftRightUnsigned<V extends IntArg>(bits: V): Result<Shifted<T["~kind"]>, N, R, V>;
    /**
     * Flips every bit.
     * @spark ~
     */
    bitwiseNot(): Result<T, N, R>;
    /**
     * The bits that both have, in the wider type.
     * @spark &
     */
    bitwiseAnd<V extends T["~input"] | Expr<Whole>>(other: Exact<T, V>): Result<Wider<T, V>, N, R, V>;
    /**
     * The bits that either has, in the wider type.
     * @spark |
     */
    bitwiseOr<V extends T["~input"] | Expr<Whole>>(other: Exact<T, V>): Result<Wider<T, V>, N, R, V>;
    /**
     * The bits that exactly one has, in the wider type.
     * @spark ^
     */
    bitwiseXor<V extends T["~input"] | Expr<Whole>>(other: Exact<T, V>): Result<Wider<T, V>, N, R, V>;
  }
}

const FACTORIALS = [1n];
for (let n = 1; n <= 20; n++) FACTORIALS.push(FACTORIALS[n - 1] * BigInt(n));

const FACTORIAL = defineFunction({
  name: "factorial",
  takes: [{ ...p.whole, castTo: INT }],
  returns: withNullable(LONG, true),
  infallible: true,
  spark: "factorial",
  evaluate: (n: number) => FACTORIALS[n] ?? null,
});

function digits(name: string, radix: number): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.long],
    returns: STRING,
    infallible: true,
    spark: name,
    evaluate: (value: bigint) => BigInt.asUintN(64, value).toString(radix).toUpperCase(),
  });
}

function shift(
  name: string,
  onInt: (value: number, bits: number) => number,
  onLong: (value: bigint, bits: bigint) => bigint,
): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.whole, { ...p.int, examples: [0, 1, 7, 31, 32, 63, 64, -1] }],
    prepare: ({ args: [value, bits] }) => [value.type.kind === "long" ? value : castTo(value, INT), bits],
    returns: ({ args }) => args[0].type,
    infallible: true,
    spark: name.toLowerCase(),
    compile: ({ type }) =>
      type.kind === "int"
        ? onInt
        : (value: bigint, bits: number) => BigInt.asIntN(64, onLong(value, BigInt(bits & 63))),
  });
}

const BITWISE_NOT = defineFunction({
  name: "bitwiseNot",
  takes: [p.whole],
  returns: ({ args }) => args[0].type,
  infallible: true,
  spark: ([value]) => `(~ ${value})`,
  evaluate: (value: number | bigint) => ~value,
  sqlite: ([value]) => `(~ ${value})`,
});

/** JavaScript's operators work alike on two numbers and on two bigints. */
function bitwise(name: string, operator: string, evaluate: (a: bigint, b: bigint) => bigint): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.peer(p.whole), p.peer(p.whole)],
    prepare: ({ args }) => p.unified(name, args),
    returns: ({ args }) => args[0].type,
    infallible: true,
    spark: ([a, b]) => `(${a} ${operator} ${b})`,
    evaluate,
    sqlite: ([a, b]) => (operator === "^" ? `((${a} | ${b}) & ~(${a} & ${b}))` : `(${a} ${operator} ${b})`),
  });
}

const SHIFT_LEFT = shift(
  "shiftLeft",
  (n, bits) => n << bits,
  (n, bits) => n << bits,
);
const SHIFT_RIGHT = shift(
  "shiftRight",
  (n, bits) => n >> bits,
  (n, bits) => n >> bits,
);
const SHIFT_RIGHT_UNSIGNED = shift(
  "shiftRightUnsigned",
  (n, bits) => (n >>> bits) | 0,
  (n, bits) => BigInt.asUintN(64, n) >> bits,
);

defineMethods("whole", {
  factorial: method(FACTORIAL),
  bin: method(digits("bin", 2)),
  hex: method(digits("hex", 16)),
  shiftLeft: method(SHIFT_LEFT),
  shiftRight: method(SHIFT_RIGHT),
  shiftRightUnsigned: method(SHIFT_RIGHT_UNSIGNED),
  bitwiseNot: method(BITWISE_NOT),
  bitwiseAnd: method(bitwise("bitwiseAnd", "&", (a, b) => a & b)),
  bitwiseOr: method(bitwise("bitwiseOr", "|", (a, b) => a | b)),
  bitwiseXor: method(bitwise("bitwiseXor", "^", (a, b) => a ^ b)),
});
