// Spark's `schema_of_json`.
import { DoricError, preview } from "../../errors/errors.js";
import { backticked } from "../../types/print.js";
import { digitCount } from "../decimal.js";
import { fitsLong } from "../value.js";
import { JsonTokens, syntaxOf } from "./json-tokens.js";
import { firstValue, type Json } from "./json-tree.js";
import type { OptionReader } from "./options.js";

type Member = readonly [name: string, guess: Guess];
/** Null is not known yet, and a number is a decimal's precision. */
type Guess = null | "STRING" | "BOOLEAN" | "BIGINT" | "DOUBLE" | number | { element: Guess } | { members: Member[] };

const LONG_DIGITS = 20;

function merged(a: Guess, b: Guess): Guess {
  if (a === null || b === null || a === b) return a ?? b;
  if (typeof a === "object" && typeof b === "object") {
    if ("element" in a && "element" in b) return { element: merged(a.element, b.element) };
    if ("members" in a && "members" in b) {
      const members = new Map(a.members);
      for (const [name, guess] of b.members) members.set(name, merged(members.get(name) ?? null, guess));
      return { members: [...members] };
    }
  }
  const digits = [a, b].map((guess) => (guess === "DOUBLE" ? Infinity : guess === "BIGINT" ? LONG_DIGITS : guess));
  if (!digits.every((each) => typeof each === "number")) return "STRING";
  return digits.includes(Infinity) ? "DOUBLE" : Math.max(...digits);
}

function guessOf(json: Json, onlyStrings: boolean): Guess {
  if (json.kind === "array")
    return { element: json.items.map((item) => guessOf(item, onlyStrings)).reduce(merged, null) };
  if (json.kind === "object")
    return { members: json.entries.map(([name, value]) => [name, guessOf(value, onlyStrings)]) };
  if (json.kind === "null" || json.text === "") return null;
  if (json.kind === "string" || onlyStrings) return "STRING";
  if (json.kind !== "integer") return json.kind === "real" ? "DOUBLE" : "BOOLEAN";
  const value = BigInt(json.text);
  return fitsLong(value) ? "BIGINT" : digitCount(value) > 38 ? "DOUBLE" : digitCount(value);
}

/** Undefined for a struct with no fields, which Spark leaves out. */
function sqlOf(guess: Guess): string | undefined {
  if (guess === null || typeof guess === "string") return guess ?? "STRING";
  if (typeof guess === "number") return `DECIMAL(${guess},0)`;
  if ("element" in guess) {
    const element = sqlOf(guess.element);
    return element && `ARRAY<${element}>`;
  }
  const fields = guess.members
    .toSorted(([a], [b]) => Number(a > b) - Number(a < b))
    .flatMap(([name, member]) => {
      const sql = name && sqlOf(member);
      return sql ? `${/^[a-z_]\w*$/i.test(name) ? name : backticked(name)}: ${sql}` : [];
    });
  return fields.length > 0 ? `STRUCT<${fields.join(", ")}>` : undefined;
}

export function jsonSchemaGuesser(options: OptionReader): (text: string) => string {
  const [syntax, onlyStrings] = [syntaxOf(options), options.flag("primitivesAsString")];
  return (text) => {
    if (/^[ \t\r\n]*$/.test(text)) return "STRING";
    const json = firstValue(new JsonTokens(text, syntax));
    if (!json) throw new DoricError(`In ${options.owner}, ${preview(text)} is not JSON.`);
    const ofStructs = json.kind === "array" && json.items.some(({ kind }) => kind === "object");
    return (
      sqlOf(guessOf(json, onlyStrings)) ??
      (json.kind === "object" ? "STRUCT<>" : ofStructs ? "ARRAY<STRUCT<>>" : "STRING")
    );
  };
}
