// Functions of a string's characters: their case, order and sound.
import { editDistance } from "../../../errors/suggest.js";
import { defineFunction } from "../../../ir/definitions.js";
import { INT, STRING } from "../../../types/data-type.js";
import type { IntegerType, StringType } from "../../../types/spark-types.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { ifAscii } from "./sqlite-guards.js";

declare module "../../kinds.js" {
  interface StringExpr<T, N, Name, R> {
    /**
     * In upper case, by Unicode's full mapping: "ß" becomes "SS".
     * @spark upper
     */
    upper(): Result<StringType, N, R>;
    /**
     * In lower case, by Unicode's full mapping.
     * @spark lower
     */
    lower(): Result<StringType, N, R>;
    /**
     * Each word with a capital first and the rest in lower case. Only a space starts a word.
     * @spark initcap
     */
    initCap(): Result<StringType, N, R>;
    /**
     * The code points in the opposite order.
     * @spark reverse
     */
    reverse(): Result<StringType, N, R>;
    /**
     * The first code point; 0 for an empty string.
     * @spark ascii
     */
    ascii(): Result<IntegerType, N, R>;
    /**
     * The American Soundex code, such as "R163". A string that does not start with an ASCII letter stays as it is.
     * @spark soundex
     */
    soundex(): Result<StringType, N, R>;
    /**
     * How many characters must be inserted, removed or replaced to reach `other`.
     * @spark levenshtein
     */
    levenshtein<V extends TextArg>(other: V): Result<IntegerType, N, R, V>;
  }
}

const OF_TEXT = { takes: [p.text], returns: STRING, infallible: true };

const UPPER = defineFunction({
  ...OF_TEXT,
  name: "upper",
  spark: "upper",
  evaluate: (text: string) => text.toUpperCase(),
  sqlite: ([text], _, tools) => ifAscii(text, `upper(${text})`, tools),
});

const LOWER = defineFunction({
  ...OF_TEXT,
  name: "lower",
  spark: "lower",
  evaluate: (text: string) => text.toLowerCase(),
  sqlite: ([text], _, tools) => ifAscii(text, `lower(${text})`, tools),
});

/** JavaScript has no title case. It differs from upper case for digraphs, ligatures, Georgian and Greek's iota below. */
function titleCase(letter: string): string {
  const digraph = ["Ǆǅǆ", "Ǉǈǉ", "Ǌǋǌ", "Ǳǲǳ"].find((forms) => forms.includes(letter));
  if (digraph) return digraph[1];
  if (!/\p{Changes_When_Titlecased}/u.test(letter)) return letter;
  if (/[\u1f80-\u1fff]/.test(letter) && letter.normalize("NFD").endsWith("\u0345")) {
    const capital = `${letter.toUpperCase().slice(0, -1)}\u0345`;
    return capital.length === 2 ? capital.normalize("NFC") : capital;
  }
  const [first, ...rest] = letter.toUpperCase();
  return letter === "ŉ" ? "ʼN" : first + rest.join("").toLowerCase();
}

function capitalized(word: string): string {
  const [first] = word;
  return word && titleCase(first) + word.toLowerCase().slice(first.toLowerCase().length);
}

const INIT_CAP = defineFunction({
  ...OF_TEXT,
  name: "initCap",
  spark: "initcap",
  evaluate: (text: string) => text.split(" ").map(capitalized).join(" "),
});

const REVERSE = defineFunction({
  ...OF_TEXT,
  name: "reverse",
  spark: "reverse",
  evaluate: (text: string) => [...text].reverse().join(""),
});

const ASCII = defineFunction({
  ...OF_TEXT,
  name: "ascii",
  returns: INT,
  spark: "ascii",
  evaluate: (text: string) => text.codePointAt(0) ?? 0,
});

/** The digit of each letter from A to Z. A vowel (0) parts equal digits; H and W (-) do not. */
const SOUNDEX_DIGITS = "0123012-02245501262301-202";

function soundex(text: string): string {
  if (!/^[a-zA-Z]/.test(text)) return text;
  const digits = [...text].map((letter) =>
    /[a-zA-Z]/.test(letter) ? SOUNDEX_DIGITS[letter.toUpperCase().charCodeAt(0) - 65] : "0",
  );
  const heard = digits.filter((digit, index) => index === 0 || digit !== "-");
  const code = heard.filter((digit, index) => index > 0 && digit !== "0" && digit !== heard[index - 1]);
  return text[0].toUpperCase() + code.slice(0, 3).join("").padEnd(3, "0");
}

const SOUNDEX = defineFunction({ ...OF_TEXT, name: "soundex", spark: "soundex", evaluate: soundex });

const LEVENSHTEIN = defineFunction({
  name: "levenshtein",
  takes: [p.text, p.text],
  returns: INT,
  infallible: true,
  spark: "levenshtein",
  evaluate: (from: string, to: string) => editDistance([...from], [...to]),
});

defineMethods("string", {
  upper: method(UPPER),
  lower: method(LOWER),
  initCap: method(INIT_CAP),
  reverse: method(REVERSE),
  ascii: method(ASCII),
  soundex: method(SOUNDEX),
  levenshtein: method(LEVENSHTEIN),
});
