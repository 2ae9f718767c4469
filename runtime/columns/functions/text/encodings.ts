// Between bytes, numbers and their spellings.
import { DoricError, preview, sparkError } from "../../../errors/errors.js";
import { defineFunction } from "../../../ir/definitions.js";
import { BINARY, STRING, withNullable } from "../../../types/data-type.js";
import type { BinaryType, StringType } from "../../../types/spark-types.js";
import { CHARSET_NAMES, charsetOf, decodeText, encodeText } from "../../../values/charsets.js";
import { asBuffer, toHex } from "../../../values/value.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { readAs, suchAs } from "./arguments.js";

/** The charsets that `encode` and `decode` know. */
export type CharsetName = "UTF-8" | "UTF-16" | "UTF-16BE" | "UTF-16LE" | "UTF-32" | "ISO-8859-1" | "US-ASCII";

declare module "../../kinds.js" {
  interface BinaryExpr<T, N, Name, R> {
    /**
     * The bytes in Base64, with "\r\n" after every 76 characters.
     * @spark base64
     */
    base64(): Result<StringType, N, R>;
    /**
     * The bytes in upper-case hexadecimal.
     * @spark hex
     */
    hex(): Result<StringType, N, R>;
    /**
     * The text that the bytes spell in a charset. Bytes that spell none are an error.
     * @spark decode
     */
    decode<V extends CharsetName | (string & {}) | Expr<OfKind<"string">>>(charset: V): Result<StringType, N, R, V>;
  }

  interface StringExpr<T, N, Name, R> {
    /**
     * Its bytes in a charset. A character that the charset lacks is an error.
     * @spark encode
     */
    encode<V extends CharsetName | (string & {}) | Expr<OfKind<"string">>>(charset: V): Result<BinaryType, N, R, V>;
    /**
     * The bytes that it spells in Base64. Characters outside that alphabet are passed over.
     * @spark unbase64
     */
    unbase64(): Result<BinaryType, N, R>;
    /**
     * The bytes that it spells in hexadecimal; null if it is not that.
     * @spark unhex
     */
    unHex(): Result<BinaryType, null, R>;
    /**
     * Rewrites a 64-bit whole number from one base to another, each from 2 to 36. The result is unsigned unless
     * `toBase` is negative. Null for an empty string or another base.
     *
     * @example
     * colors.code.conv(16, 10)
     * @spark conv
     */
    conv<V extends [fromBase: IntArg, toBase: IntArg]>(...bases: V): Result<StringType, null, R, V[number]>;
  }
}

const BASE64 = defineFunction({
  name: "base64",
  takes: [p.bytes],
  returns: STRING,
  infallible: true,
  spark: "base64",
  evaluate: (bytes: Uint8Array) =>
    asBuffer(bytes)
      .toString("base64")
      .replace(/.{76}(?!$)/g, "$&\r\n"),
});

function unbase64(text: string): Uint8Array {
  const padAt = text.includes("=") ? text.indexOf("=") : text.length;
  const [digits, tail] = [text.slice(0, padAt).replace(/[^A-Za-z0-9+/]/g, ""), text.slice(padAt)];
  const spare = digits.length % 4;
  const isPadded = spare > 1 && tail.startsWith("=".repeat(4 - spare)) && !/[A-Za-z0-9+/]/.test(tail);
  if (tail === "" ? spare !== 1 : isPadded) return Buffer.from(digits, "base64");
  throw new DoricError(`${preview(text)} does not end as Base64 does.`);
}

const UNBASE64 = defineFunction({
  name: "unbase64",
  takes: [suchAs(p.text, "", "YQ==", "YWI", "YW\r\nJj")],
  returns: BINARY,
  spark: "unbase64",
  evaluate: unbase64,
});

const HEX = defineFunction({
  name: "hex",
  takes: [p.bytes],
  returns: STRING,
  infallible: true,
  spark: "hex",
  evaluate: (bytes: Uint8Array) => toHex(bytes).toUpperCase(),
});

const UN_HEX = defineFunction({
  name: "unHex",
  takes: [suchAs(p.text, "", "0aFf", "abc", "0x1")],
  returns: withNullable(BINARY, true),
  infallible: true,
  spark: "unhex",
  evaluate: (text: string) => (/[^\da-f]/i.test(text) ? null : Buffer.from(text.length % 2 ? `0${text}` : text, "hex")),
});

const charset = suchAs(p.text, ...CHARSET_NAMES);
const { prepare } = readAs(1, charsetOf);

const ENCODE = defineFunction({
  name: "encode",
  skipsAfterNull: "none",
  takes: [p.text, charset],
  prepare,
  returns: BINARY,
  spark: "encode",
  evaluate: encodeText,
});

const DECODE = defineFunction({
  name: "decode",
  skipsAfterNull: "none",
  takes: [p.bytes, charset],
  prepare,
  returns: STRING,
  spark: "decode",
  evaluate: decodeText,
});

/** Reads digits up to the first character that is not one. */
function unsignedLong(digits: string, base: number): bigint {
  let value = 0n;
  for (const letter of digits) {
    const digit = parseInt(letter, base);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(base) + BigInt(digit);
    if (value >> 64n) throw sparkError("ARITHMETIC_OVERFLOW", `In conv, ${preview(digits)} needs more than 64 bits.`);
  }
  return value;
}

function conv(text: string, fromBase: number, toBase: number): string | null {
  const start = text.search(/[^ ]/);
  if (start < 0 || [fromBase, Math.abs(toBase)].some((base) => base < 2 || base > 36)) return null;
  const negative = text[start] === "-";
  const signed = BigInt.asIntN(64, unsignedLong(text.slice(start + Number(negative)), fromBase));
  const spelt = (value: bigint): string => BigInt.asUintN(64, value).toString(Math.abs(toBase)).toUpperCase();
  if (toBase > 0) return spelt(!negative ? signed : signed < 0n ? -1n : -signed);
  return (negative || signed < 0n ? "-" : "") + spelt(signed < 0n ? -signed : signed);
}

const base = suchAs(p.int, 2, 10, 16, 36, -10, 1);

const CONV = defineFunction({
  name: "conv",
  takes: [suchAs(p.text, "101", "-ff", " 12z", "ffffffffffffffff"), base, base],
  returns: withNullable(STRING, true),
  spark: "conv",
  evaluate: conv,
});

defineMethods("binary", { base64: method(BASE64), hex: method(HEX), decode: method(DECODE) });
defineMethods("string", {
  encode: method(ENCODE),
  unbase64: method(UNBASE64),
  unHex: method(UN_HEX),
  conv: method(CONV),
});
