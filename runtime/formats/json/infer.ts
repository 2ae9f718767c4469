import { sparkError } from "../../errors/errors.js";
import { arrayOf, BOOLEAN, LONG, MAX_TYPE_DEPTH, STRING, structOf, withNullable } from "../../types/data-type.js";
import type { DataType, Field } from "../../types/data-type.js";
import { compareStrings } from "../../values/compare.js";
import { NumberGuess } from "../text/guess.js";
import { JsonNumber, type Json } from "./parse.js";

/** More than this, and the keys are data, not names. */
const MAX_KEYS = 10_000;

/** The type of the values at one place, by Spark's rules: fields sorted by name, and text where kinds are mixed. */
export class JsonGuess {
  private kind: "boolean" | "number" | "string" | "array" | "object" | undefined;
  private numbers: NumberGuess | undefined;
  private element: JsonGuess | undefined;
  private readonly members = new Map<string, JsonGuess>();

  add(json: Json, depth = 0): void {
    if (json === null || this.kind === "string") return;
    const kind = depth >= MAX_TYPE_DEPTH ? "string" : kindOf(json);
    this.kind = this.kind === undefined || this.kind === kind ? kind : "string";
    if (this.kind === "string") return;
    if (json instanceof JsonNumber) (this.numbers ??= new NumberGuess()).add(json.text);
    if (Array.isArray(json)) for (const item of json) (this.element ??= new JsonGuess()).add(item, depth + 1);
    if (json instanceof Map) for (const [key, value] of json) this.member(key).add(value, depth + 1);
  }

  fields(): Field[] {
    const sorted = [...this.members].sort(([a], [b]) => compareStrings(a, b));
    return sorted.map(([name, guess]) => ({ name, type: guess.type() }));
  }

  private member(key: string): JsonGuess {
    const guess = this.members.get(key) ?? new JsonGuess();
    if (this.members.set(key, guess).size <= MAX_KEYS) return guess;
    throw sparkError(
      "UNABLE_TO_INFER_SCHEMA",
      `An object has over ${MAX_KEYS} keys. Give a \`schema\` with a MapType for it.`,
    );
  }

  private type(): DataType {
    return withNullable(this.presentType(), true);
  }

  private presentType(): DataType {
    switch (this.kind) {
      case "boolean":
        return BOOLEAN;
      case "number": {
        const type = this.numbers!.type();
        return type.kind === "int" ? LONG : type;
      }
      case "array":
        return arrayOf((this.element ?? new JsonGuess()).type());
      case "object":
        return this.members.size > 0 ? structOf(this.fields()) : STRING;
      default:
        return STRING;
    }
  }
}

function kindOf(json: NonNullable<Json>): "boolean" | "number" | "string" | "array" | "object" {
  if (typeof json === "boolean") return "boolean";
  if (typeof json === "string") return "string";
  if (json instanceof JsonNumber) return "number";
  return Array.isArray(json) ? "array" : "object";
}
