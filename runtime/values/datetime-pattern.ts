// Spark's datetime patterns, which are Java's in US English with some letters taken out.
import { preview, sparkError, type DoricError } from "../errors/errors.js";
import { WEEKDAYS } from "./date-arithmetic.js";

/** A run of one pattern letter. `u` is a year that can be negative, which `y` means unless the pattern has an era. */
export interface PatternField {
  readonly letter: string;
  readonly count: number;
}

/** Plain text, a field, or an optional section. */
export type PatternItem = string | PatternField | PatternItem[];

const MAX_NESTING = 100;
/** How many times each letter may be repeated. */
const COUNTS: readonly (readonly [letters: string, allowed: readonly number[]])[] = [
  ["GMLEQqz", [1, 2, 3, 4]],
  ["y", [1, 2, 3, 4, 5, 6]],
  ["D", [1, 2, 3]],
  ["dhHkKms", [1, 2]],
  ["aF", [1]],
  ["S", [1, 2, 3, 4, 5, 6, 7, 8, 9]],
  ["g", Array.from({ length: 19 }, (_, index) => index + 1)],
  ["V", [2]],
  ["Ov", [1, 4]],
  ["XxZ", [1, 2, 3, 4, 5]],
];

const MONTHS = "January February March April May June July August September October November December".split(" ");
const QUARTERS = ["1st", "2nd", "3rd", "4th"];

/** The names that a field is written with, in order; undefined for a number. */
export function namesOf({ letter, count }: PatternField): readonly string[] | undefined {
  const sized = (names: readonly string[]): string[] => names.map((name) => (count === 4 ? name : name.slice(0, 3)));
  if (letter === "G") return count === 4 ? ["Before Christ", "Anno Domini"] : ["BC", "AD"];
  if (letter === "a") return ["AM", "PM"];
  if (letter === "E") return sized(WEEKDAYS);
  if (count < 3 || !"MLQq".includes(letter)) return undefined;
  return "ML".includes(letter) ? sized(MONTHS) : QUARTERS.map((nth) => (count === 4 ? `${nth} quarter` : `Q${nth[0]}`));
}

/** Spark gives a pattern that its version 2 accepted an error class of its own. */
function invalidPattern(
  pattern: string,
  reason: string,
  errorClass = "INVALID_DATETIME_PATTERN.WITH_SUGGESTION",
): DoricError {
  const wasValid = !/['ABCIJNOPQRTUVbcefgijlnopqrtvx]|X{4}/.test(pattern.replace(/'[^']*'/g, " "));
  return sparkError(
    wasValid ? "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION" : errorClass,
    `${preview(pattern)} is not a datetime pattern: ${reason}.`,
  );
}

function refuseDroppedLetters(pattern: string, unquoted: string, purpose: "format" | "parse"): void {
  const [weekBased] = /[YWwuec]/.exec(unquoted) ?? [];
  if (weekBased) {
    const reason = `${weekBased} is based on weeks, which Spark does not allow (a year is y)`;
    throw invalidPattern(pattern, reason, "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_WEEK_BASED_PATTERN");
  }
  const [dropped] = (purpose === "parse" ? /[ABnNpEFqQ]/ : /[ABnNp]/).exec(unquoted) ?? [];
  if (dropped)
    throw invalidPattern(pattern, `Spark cannot ${purpose} ${dropped}`, "INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER");
  const [tooLong] = /([GMLEQq])\1{4}|y{7}/.exec(unquoted) ?? [];
  if (tooLong) throw invalidPattern(pattern, `${tooLong} has too many letters`, "INVALID_DATETIME_PATTERN.LENGTH");
}

/** To parse a pattern with an S, Spark undoes the quoting itself, by rules of its own. */
function requoted(pattern: string): string[] {
  const parts = pattern.split("'");
  while (parts.at(-1) === "") parts.pop();
  return parts.flatMap((part, index) => {
    if (part === "" && index > 0) return ["''"];
    return index % 2 === 0 ? tokensOf(part) : [`'${part}'`];
  });
}

function tokensOf(pattern: string): string[] {
  return pattern.match(/([a-zA-Z])\1*|'[^']*(?:''[^']*)*'(?!')|./gs) ?? [];
}

/** It throws Spark's error for a pattern that Spark refuses. */
export function readPattern(pattern: string, purpose: "format" | "parse"): PatternItem[] {
  const unquoted = pattern.replace(/'[^']*'?/g, " ");
  refuseDroppedLetters(pattern, unquoted, purpose);
  const open: PatternItem[][] = [[]];
  for (const token of purpose === "parse" && pattern.includes("S") ? requoted(pattern) : tokensOf(pattern)) {
    const [items, letter, count] = [open.at(-1)!, token[0], token.length];
    if (/[a-zA-Z]/.test(letter)) {
      const allowed = COUNTS.find(([letters]) => letters.includes(letter))?.[1];
      if (!allowed?.includes(count))
        throw invalidPattern(pattern, allowed ? `${token} is no form of ${letter}` : `put ${letter} in single quotes`);
      items.push({ letter: letter === "y" && !unquoted.includes("G") ? "u" : letter, count });
    } else if (token === "[" && open.length <= MAX_NESTING) {
      open.push([]);
      items.push(open.at(-1)!);
    } else if (token === "]" && open.length > 1) open.pop();
    else if (/^['[\]{}#]$/.test(token)) throw invalidPattern(pattern, `a ${token} is out of place`);
    else items.push(letter === "'" ? token.slice(1, -1).replaceAll("''", "'") || "'" : token);
  }
  return open[0];
}
