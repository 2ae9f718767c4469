// A string's length, and parts of it by position.
import { DoricError, sparkError } from "../../../errors/errors.js";
import { defineFunction } from "../../../ir/definitions.js";
import { constantOf } from "../../../ir/expression.js";
import { INT, STRING } from "../../../types/data-type.js";
import type { IntegerType, StringType } from "../../../types/spark-types.js";
import { codePointCount, substring } from "../../../values/code-points.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { suchAs } from "./arguments.js";
import { unlessNul } from "./sqlite-guards.js";

declare module "../../kinds.js" {
  interface BinaryExpr<T, N, Name, R> {
    /**
     * How many code points a string has, or how many bytes a binary value.
     * @spark length
     */
    length(): Result<IntegerType, N, R>;
    /**
     * How many bytes it has; a string's are those of UTF-8.
     * @spark octet_length
     */
    octetLength(): Result<IntegerType, N, R>;
  }

  interface StringExpr<T, N, Name, R> {
    /**
     * The characters from a position on, at most `length` of them. The first is 1, and -1 is the last.
     *
     * @example
     * users.phone.substring(1, 2)
     * @spark substring
     */
    substring<V extends [position: IntArg, length?: IntArg]>(...args: V): Result<StringType, N, R, V[number]>;
    /**
     * The first `count` characters.
     * @spark left
     */
    left<V extends IntArg>(count: V): Result<StringType, N, R, V>;
    /**
     * The last `count` characters.
     * @spark right
     */
    right<V extends IntArg>(count: V): Result<StringType, N, R, V>;
    /**
     * Puts `text` in place of `length` characters from a position on; by default, as many as `text` has.
     * @spark overlay
     */
    overlay<V extends [text: TextArg, position: IntArg, length?: IntArg]>(
      ...args: V
    ): Result<StringType, N, R, V[number]>;
    /**
     * What comes before the `count`th delimiter. A negative count gives what comes after, counting from the end.
     * @spark substring_index
     */
    substringIndex<V extends [delimiter: TextArg, count: IntArg]>(...args: V): Result<StringType, N, R, V[number]>;
    /**
     * One of the parts between delimiters, which are plain text. The first is 1 and the last -1; a missing one is empty.
     * @spark split_part
     */
    splitPart<V extends [delimiter: TextArg, position: IntArg]>(...args: V): Result<StringType, N, R, V[number]>;
  }
}

const textOrBytes = p.parameter("binary or a string", ({ kind }) => kind === "binary" || kind === "string");
const position = suchAs(p.int, 0, 1, 2, 3, 7, -1, -2, -7);
const delimiter = suchAs(p.text, " ", ",", ".", "a", "aa", "");

const LENGTH = defineFunction({
  name: "length",
  takes: [textOrBytes],
  returns: INT,
  infallible: true,
  ignoresCollation: true,
  spark: "length",
  evaluate: (value: string | Uint8Array) => (typeof value === "string" ? codePointCount(value) : value.length),
  sqlite: ([value], { args }, tools) =>
    args[0].type.kind === "binary" ? `length(${value})` : unlessNul(value, `length(${value})`, tools),
});

const OCTET_LENGTH = defineFunction({
  name: "octetLength",
  takes: [textOrBytes],
  returns: INT,
  infallible: true,
  ignoresCollation: true,
  spark: "octet_length",
  evaluate: (value: string | Uint8Array) => Buffer.byteLength(value),
  sqlite: ([value]) => `octet_length(${value})`,
});

const SUBSTRING = defineFunction({
  name: "substring",
  takes: [p.text, position, position],
  optional: 1,
  returns: STRING,
  infallible: true,
  spark: "substring",
  evaluate: substring,
  sqlite([text], { args }, tools) {
    const numbers = args.slice(1).map(constantOf);
    if (!numbers.every((each) => typeof each === "number" && Math.abs(each) < 1e9)) return undefined;
    const [start, length] = numbers as (number | undefined)[];
    const count = length === undefined ? "" : `, ${Math.max(length, 0)}`;
    return unlessNul(text, `substr(${text}, ${start || 1}${count})`, tools);
  },
});

const LEFT = defineFunction({
  name: "left",
  takes: [p.text, position],
  returns: STRING,
  infallible: true,
  spark: "left",
  evaluate: (text: string, count: number) => substring(text, 1, count),
  sqlite: ([text, count], _, tools) => unlessNul(text, `substr(${text}, 1, max(${count}, 0))`, tools),
});

const RIGHT = defineFunction({
  name: "right",
  takes: [p.text, position],
  returns: STRING,
  infallible: true,
  spark: "right",
  evaluate: (text: string, count: number) => (count > 0 ? substring(text, -count) : ""),
});

const OVERLAY = defineFunction({
  name: "overlay",
  takes: [p.text, p.text, position, position],
  optional: 1,
  returns: STRING,
  infallible: true,
  spark: "overlay",
  evaluate(text: string, patch: string, start: number, length: number = -1) {
    // Spark's positions wrap around in 32 bits.
    const after = (start + (length >= 0 ? length : codePointCount(patch))) | 0;
    return substring(text, 1, (start - 1) | 0) + patch + substring(text, after);
  },
});

/** Spark fails on it, since it has no negative. */
const LOWEST_INT = -(2 ** 31);

/** Delimiters may overlap here. */
function substringIndex(text: string, separator: string, count: number): string {
  if (separator === "" || count === 0) return "";
  if (count === LOWEST_INT) throw new DoricError(`substringIndex cannot count to ${count}.`);
  let at = count > 0 ? -1 : text.length;
  for (let left = Math.abs(count); left > 0; left--) {
    at = count > 0 ? text.indexOf(separator, at + 1) : at === 0 ? -1 : text.lastIndexOf(separator, at - 1);
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + separator.length);
}

const SUBSTRING_INDEX = defineFunction({
  name: "substringIndex",
  takes: [p.text, delimiter, position],
  returns: STRING,
  infallible: ({ args }) => Number(constantOf(args[2])) > LOWEST_INT,
  spark: "substring_index",
  evaluate: substringIndex,
});

const SPLIT_PART = defineFunction({
  name: "splitPart",
  takes: [p.text, delimiter, position],
  returns: STRING,
  infallible: ({ args }) => ![0, NaN, LOWEST_INT].includes(Number(constantOf(args[2]))),
  spark: "split_part",
  evaluate(text: string, separator: string, index: number) {
    if (index === 0) throw sparkError("INVALID_INDEX_OF_ZERO", "splitPart counts from 1, or from -1 at the end.");
    if (index === LOWEST_INT) throw new DoricError(`splitPart cannot count to ${index}.`);
    return (separator === "" ? [text] : text.split(separator)).at(index > 0 ? index - 1 : index) ?? "";
  },
});

defineMethods("binary", { length: method(LENGTH), octetLength: method(OCTET_LENGTH) });

defineMethods("string", {
  substring: method(SUBSTRING),
  left: method(LEFT),
  right: method(RIGHT),
  overlay: method(OVERLAY),
  substringIndex: method(SUBSTRING_INDEX),
  splitPart: method(SPLIT_PART),
});
