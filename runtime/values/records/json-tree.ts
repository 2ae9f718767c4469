// JSON values with their numbers' digits and their repeated names kept.
import { doubleText } from "../to-text.js";
import { MALFORMED, type JsonTokens } from "./json-tokens.js";

export type Json =
  | { readonly kind: "string" | "integer" | "real" | "true" | "false" | "null"; readonly text: string }
  | { readonly kind: "array"; readonly items: readonly Json[] }
  | { readonly kind: "object"; readonly entries: readonly (readonly [name: string, value: Json])[] };

/** Reads the value that starts at the current token. */
export function readTree(tokens: JsonTokens): Json {
  const { token } = tokens;
  switch (token) {
    case "[": {
      const items: Json[] = [];
      while (tokens.next() !== "]") items.push(readTree(tokens));
      return { kind: "array", items };
    }
    case "{": {
      const entries: [string, Json][] = [];
      while (tokens.next() !== "}") {
        const name = tokens.name!;
        tokens.next();
        entries.push([name, readTree(tokens)]);
      }
      return { kind: "object", entries };
    }
    case "string":
    case "integer":
    case "real":
      return { kind: token, text: tokens.text() };
    case "true":
    case "false":
    case "null":
      return { kind: token, text: token };
    default:
      throw MALFORMED;
  }
}

/** The first value of a text, whatever follows it; undefined if it is malformed. */
export function firstValue(tokens: JsonTokens): Json | undefined {
  try {
    tokens.next();
    return readTree(tokens);
  } catch (error) {
    if (error === MALFORMED) return undefined;
    throw error;
  }
}

/** Spark's JSON has upper-case escapes. Where it is written as bytes, characters beyond 16 bits are escaped too. */
export function quotedJson(text: string, asBytes = false): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).toUpperCase()}`;
  const json = JSON.stringify(text).replace(/\\(?:u(....)|.)/g, (all, code?: string) =>
    code ? `\\u${code.toUpperCase()}` : all,
  );
  return asBytes ? json.replace(/[\ud800-\udfff]/g, escape) : json;
}

/** NaN and the infinities are strings. */
export function floatingJson(value: number, spell = doubleText): string {
  return Number.isFinite(value) ? spell(value) : `"${value}"`;
}

/** Without spaces, and with each fraction as a double. */
export function compactJson(json: Json, asBytes = true): string {
  switch (json.kind) {
    case "array":
      return `[${json.items.map((item) => compactJson(item, asBytes)).join(",")}]`;
    case "object":
      return `{${json.entries.map(([name, value]) => `${quotedJson(name, asBytes)}:${compactJson(value, asBytes)}`).join(",")}}`;
    case "string":
      return quotedJson(json.text, asBytes);
    case "integer":
      return String(BigInt(json.text));
    case "real":
      return floatingJson(Number(json.text));
    default:
      return json.text;
  }
}
