// Spark's `get_json_object` and `json_tuple`.
import { withoutHalfPairs } from "../code-points.js";
import { remembering } from "../remember.js";
import { JsonTokens } from "./json-tokens.js";
import { compactJson, firstValue, type Json } from "./json-tree.js";

/** A field's name, a position, or null for every element. */
type Step = string | number | null;

/** How a result is written: a string without its quotes, as JSON, or with arrays spliced into their parent. */
type Style = "bare" | "quoted" | "flat";

const STEP = /\s*(?:\.\s*([^.[\s*][^.[]*)|\[\s*(?:(\d+)|\*)\s*\]|\['\s*(?!\*'\])([^'\s][^']*)'\])/y;

/** Undefined for a path that is invalid or can match nothing. */
const stepsOf = remembering((path: string): Step[] | undefined => {
  const steps: Step[] = [];
  if (!path.startsWith("$")) return undefined;
  for (STEP.lastIndex = 1; path.slice(STEP.lastIndex).trim() !== "";) {
    const match = STEP.exec(path);
    if (!match) return undefined;
    steps.push(match[1] ?? match[3] ?? (match[2] ? Number(match[2]) : null));
  }
  return steps;
});

interface Output {
  readonly pieces: string[];
  readonly asBytes: boolean;
}

/** Writes what a path finds, and says whether it found anything. */
function follow(json: Json, steps: readonly Step[], style: Style, output: Output): boolean {
  const [step, ...rest] = steps;
  if (step === undefined) {
    if (json.kind === "array" && style === "flat") return followEach(json.items, [], style, output) > 0;
    output.pieces.push(json.kind === "string" && style === "bare" ? json.text : compactJson(json, output.asBytes));
    return true;
  }
  if (typeof step === "string") {
    const entries = json.kind === "object" ? json.entries : [];
    return entries.some(
      ([name, value]) => name === step && value.kind !== "null" && follow(value, rest, style, output),
    );
  }
  if (json.kind !== "array") return false;
  if (step !== null)
    return step < json.items.length && follow(json.items[step], rest, rest[0] === null ? "quoted" : style, output);
  const twice = rest[0] === null;
  const keepsBrackets = twice || style === "quoted";
  const inner: Output = { pieces: [], asBytes: output.asBytes && keepsBrackets };
  const found = followEach(json.items, rest.slice(Number(twice)), twice || style === "flat" ? "flat" : "quoted", inner);
  if (keepsBrackets || found > 1) output.pieces.push(`[${inner.pieces.join(",")}]`);
  else if (found === 1) output.pieces.push(inner.pieces.join(","));
  return found > 0;
}

function followEach(items: readonly Json[], steps: readonly Step[], style: Style, output: Output): number {
  return items.filter((item) => follow(item, steps, style, output)).length;
}

function treeOf(text: string): Json | undefined {
  return firstValue(new JsonTokens(text, { singleQuotes: true, controlCharacters: true }));
}

export function getJsonObject(text: string, path: string): string | null {
  const [steps, json] = [stepsOf(path), treeOf(text)];
  const output: Output = { pieces: [], asBytes: true };
  const found = steps && json && follow(json, steps, "bare", output) && output.pieces.join(" ");
  return typeof found === "string" && found.isWellFormed() ? found : null;
}

/** The text of each named field of an object. Of a repeated name, the last that is not null counts. */
export function jsonTuple(text: string | null, names: readonly (string | null)[]): (string | null)[] {
  const json = text === null ? undefined : treeOf(text);
  const entries = json?.kind === "object" ? json.entries : [];
  return names.map((wanted) => {
    const value = entries.findLast(([name, { kind }]) => name === wanted && kind !== "null")?.[1];
    return !value ? null : value.kind === "string" ? withoutHalfPairs(value.text) : compactJson(value);
  });
}
