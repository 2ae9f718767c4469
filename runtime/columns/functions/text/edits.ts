// Trimming, padding and replacing.
import { constants } from "node:buffer";
import { unsupported } from "../../../errors/errors.js";
import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { constantOf, type Expression } from "../../../ir/expression.js";
import { STRING } from "../../../types/data-type.js";
import type { StringType } from "../../../types/spark-types.js";
import { codePointCount, codePointSlice } from "../../../values/code-points.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { suchAs } from "./arguments.js";

declare module "../../kinds.js" {
  interface StringExpr<T, N, Name, R> {
    /**
     * Without any of `characters` at either end. By default it removes spaces only.
     * @spark trim
     */
    trim<V extends [characters?: TextArg]>(...args: V): Result<StringType, N, R, V[number]>;
    /**
     * Without any of `characters` at the start. By default it removes spaces only.
     * @spark ltrim
     */
    ltrim<V extends [characters?: TextArg]>(...args: V): Result<StringType, N, R, V[number]>;
    /**
     * Without any of `characters` at the end. By default it removes spaces only.
     * @spark rtrim
     */
    rtrim<V extends [characters?: TextArg]>(...args: V): Result<StringType, N, R, V[number]>;
    /**
     * Padded at the start to `length` characters. A longer string is cut.
     *
     * @example
     * users.zip.lpad(5, "0")
     * @spark lpad
     */
    lpad<V extends [length: IntArg, padding: TextArg]>(...args: V): Result<StringType, N, R, V[number]>;
    /**
     * Padded at the end to `length` characters. A longer string is cut.
     * @spark rpad
     */
    rpad<V extends [length: IntArg, padding: TextArg]>(...args: V): Result<StringType, N, R, V[number]>;
    /**
     * The string `count` times over.
     * @spark repeat
     */
    repeat<V extends IntArg>(count: V): Result<StringType, N, R, V>;
    /**
     * Replaces every occurrence of a plain text.
     * @spark replace
     */
    replace<V extends [search: TextArg, replacement: TextArg]>(...args: V): Result<StringType, N, R, V[number]>;
    /**
     * Replaces each of `characters` with the one at its position in `replacements`, or drops it if there is none.
     * @spark translate
     */
    translate<V extends [characters: TextArg, replacements: TextArg]>(...args: V): Result<StringType, N, R, V[number]>;
  }
}

const characters = suchAs(p.text, "", " ", "a", "ab", "aba", "x😀");
const count = suchAs(p.int, -1, 0, 1, 2, 3, 12);

function trimming(name: string, side: "BOTH" | "LEADING" | "TRAILING"): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.text, characters],
    optional: 1,
    returns: STRING,
    infallible: true,
    spark: ([text, unwanted]) => (unwanted ? `trim(${side} ${unwanted} FROM ${text})` : `${name}(${text})`),
    evaluate(text: string, unwanted: string = " ") {
      const letters = [...text];
      const isKept = (letter: string): boolean => !unwanted.includes(letter);
      const [first, last] = [letters.findIndex(isKept), letters.findLastIndex(isKept)];
      if (first < 0) return "";
      return letters.slice(side === "TRAILING" ? 0 : first, side === "LEADING" ? undefined : last + 1).join("");
    },
    sqlite: ([text, unwanted]) => (unwanted ? undefined : `${name}(${text})`),
  });
}

function repeated(text: string, times: number): string {
  if (text.length * times <= constants.MAX_STRING_LENGTH) return text.repeat(Math.max(times, 0));
  throw unsupported(`A string of ${text.length * times} characters`, "JavaScript cannot hold it.");
}

function hasSmallCount({ args }: { args: readonly Expression[] }): boolean {
  return Number(constantOf(args[1])) <= 1000;
}

function padding(name: "lpad" | "rpad"): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.text, count, characters],
    returns: STRING,
    infallible: hasSmallCount,
    spark: name,
    evaluate(text: string, length: number, pad: string) {
      const [missing, unit] = [length - codePointCount(text), codePointCount(pad)];
      if (missing <= 0 || unit === 0) return codePointSlice(text, 0, length);
      const fill = repeated(pad, Math.floor(missing / unit)) + codePointSlice(pad, 0, missing % unit);
      return name === "lpad" ? fill + text : text + fill;
    },
  });
}

const REPEAT = defineFunction({
  name: "repeat",
  takes: [p.text, count],
  returns: STRING,
  infallible: hasSmallCount,
  spark: "repeat",
  evaluate: repeated,
});

const REPLACE = defineFunction({
  name: "replace",
  takes: [p.text, characters, p.text],
  returns: STRING,
  infallible: true,
  spark: "replace",
  evaluate: (text: string, search: string, replacement: string) =>
    search === "" ? text : text.split(search).join(replacement),
});

const TRANSLATE = defineFunction({
  name: "translate",
  takes: [p.text, characters, characters],
  returns: STRING,
  infallible: true,
  spark: "translate",
  evaluate(text: string, from: string, to: string) {
    // To Spark, a NUL among the replacements means none.
    const [sources, targets] = [[...from], Array.from(to, (letter) => (letter === "\0" ? "" : letter))];
    return Array.from(text, (letter) => {
      const index = sources.indexOf(letter);
      return index < 0 ? letter : (targets[index] ?? "");
    }).join("");
  },
});

defineMethods("string", {
  trim: method(trimming("trim", "BOTH")),
  ltrim: method(trimming("ltrim", "LEADING")),
  rtrim: method(trimming("rtrim", "TRAILING")),
  lpad: method(padding("lpad")),
  rpad: method(padding("rpad")),
  repeat: method(REPEAT),
  replace: method(REPLACE),
  translate: method(TRANSLATE),
});
