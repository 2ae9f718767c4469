import { sparkError } from "../../../errors/errors.js";
import { defineFunction } from "../../../ir/definitions.js";
import { arrayOf, BOOLEAN, STRING } from "../../../types/data-type.js";
import type { ArrayType, StringType } from "../../../types/spark-types.js";
import { withoutHalfPairs } from "../../../values/code-points.js";
import { javaRegex } from "../../../values/regex/java-regex.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { readAs, suchAs } from "./arguments.js";

declare module "../../kinds.js" {
  interface StringExpr<T, N, Name, R> {
    /**
     * Whether a Java regular expression matches anywhere in it.
     *
     * @example
     * users.zip.rLike("^\\d{5}$")
     * @spark RLIKE
     */
    rLike<V extends TextArg>(pattern: V): Test<N, R, V>;
    /**
     * The same as `rLike`.
     * @spark RLIKE
     */
    matchRegex<V extends TextArg>(pattern: V): Test<N, R, V>;
    /**
     * A group of the first match of a Java regular expression; group 0 is the whole match. Empty if there is none.
     *
     * @example
     * users.email.regexpExtract("@(.+)", 1)
     * @spark regexp_extract
     */
    regexpExtract<V extends [pattern: TextArg, group: IntArg]>(...args: V): Result<StringType, N, R, V[number]>;
    /**
     * A group of every match of a Java regular expression.
     * @spark regexp_extract_all
     */
    regexpExtractAll<V extends [pattern: TextArg, group: IntArg]>(
      ...args: V
    ): Result<ArrayType<StringType>, N, R, V[number]>;
    /**
     * Replaces every match of a Java regular expression. In the replacement, `$1` and `${name}` are groups, and a
     * backslash escapes.
     * @spark regexp_replace
     */
    regexpReplace<V extends [pattern: TextArg, replacement: TextArg]>(...args: V): Result<StringType, N, R, V[number]>;
    /**
     * The parts between the matches of a Java regular expression. With a positive limit, the last part holds the rest.
     *
     * @example
     * users.tags.split(",\\s*")
     * @spark split
     */
    split<V extends [pattern: TextArg, limit?: IntArg]>(...args: V): Result<ArrayType<StringType>, N, R, V[number]>;
  }
}

const pattern = suchAs(
  p.text,
  "(a)",
  "(\\d+)",
  "(?i)([a-c])(.)",
  "(\\s*)",
  "^(.)|$",
  "(\\p{L})\\1",
  "\\b(\\w++)",
  "(,|)",
);
const group = suchAs(p.int, 0, 1, 1, 2);
const { prepare, isSound } = readAs(1, javaRegex);

const R_LIKE = defineFunction({
  name: "rLike",
  takes: [p.text, pattern],
  prepare,
  returns: BOOLEAN,
  infallible: isSound,
  spark: ([text, regex]) => `(${text} RLIKE ${regex})`,
  evaluate: (text: string, regex: string) => javaRegex(regex).find(text) !== undefined,
});

function groupText(groups: readonly (string | undefined)[], index: number): string {
  if (index >= 0 && index < groups.length) return withoutHalfPairs(groups[index] ?? "");
  throw sparkError(
    "INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX",
    `The regular expression has the groups 0 to ${groups.length - 1}, but no group ${index}.`,
  );
}

const REGEXP_EXTRACT = defineFunction({
  name: "regexpExtract",
  takes: [p.text, pattern, group],
  prepare,
  returns: STRING,
  spark: "regexp_extract",
  evaluate(text: string, regex: string, index: number) {
    const match = javaRegex(regex).find(text);
    return match ? groupText(match.groups, index) : "";
  },
});

const REGEXP_EXTRACT_ALL = defineFunction({
  name: "regexpExtractAll",
  takes: [p.text, pattern, group],
  prepare,
  returns: arrayOf(STRING),
  spark: "regexp_extract_all",
  evaluate: (text: string, regex: string, index: number) =>
    Array.from(javaRegex(regex).findAll(text), ({ groups }) => groupText(groups, index)),
});

const REGEXP_REPLACE = defineFunction({
  name: "regexpReplace",
  takes: [p.text, pattern, suchAs(p.text, "", "-", "<$0>", "$1$1", "\\$")],
  prepare,
  returns: STRING,
  spark: "regexp_replace",
  evaluate: (text: string, regex: string, replacement: string) => javaRegex(regex).replaceAll(text, replacement),
});

function split(text: string, regex: string, limit = 0): string[] {
  if (regex !== "" || text === "") return javaRegex(regex).split(text, limit);
  const letters = [...text];
  return limit > 0 && limit < letters.length
    ? [...letters.slice(0, limit - 1), letters.slice(limit - 1).join("")]
    : letters;
}

const SPLIT = defineFunction({
  name: "split",
  takes: [p.text, suchAs(p.text, ",", " ", "", "\\s+", "[a-c]", "x*", "(?=a)"), suchAs(p.int, -1, 0, 1, 2, 3)],
  optional: 1,
  prepare,
  returns: arrayOf(STRING),
  infallible: isSound,
  spark: "split",
  evaluate: split,
});

defineMethods("string", {
  rLike: method(R_LIKE),
  matchRegex: method(R_LIKE),
  regexpExtract: method(REGEXP_EXTRACT),
  regexpExtractAll: method(REGEXP_EXTRACT_ALL),
  regexpReplace: method(REGEXP_REPLACE),
  split: method(SPLIT),
});
