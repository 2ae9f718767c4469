// `JSON.parse` rounds longs and decimals, reorders keys that are digits, and drops a repeated key. This does not.
import { preview } from "../../errors/errors.js";

/** A number, as it was written. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

export type JsonObject = Map<string, Json>;
export type Json = null | boolean | string | JsonNumber | Json[] | JsonObject;

export class JsonSyntaxError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

export const MAX_JSON_DEPTH = 1000;
/** NaN and the infinities are not JSON, but Python writes them and Spark reads them. */
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|NaN|-?Infinity/y;
const WORDS = [true, false, null];
const [QUOTE, BACKSLASH, SPACE] = ['"', "\\", " "].map((character) => character.charCodeAt(0));

export class JsonParser {
  constructor(
    readonly text: string,
    public at = 0,
  ) {}

  /** The next character that is not blank, without taking it. */
  peek(): string | undefined {
    let character = this.text[this.at];
    while (character === " " || character === "\n" || character === "\r" || character === "\t") {
      character = this.text[++this.at];
    }
    return character;
  }

  unexpected(expected: string): JsonSyntaxError {
    const found = this.text.slice(this.at, this.at + 20).split(/[\r\n]/)[0];
    return new JsonSyntaxError(`expected ${expected} but found ${found ? preview(found) : "the end"}`, this.at);
  }

  value(depth = 0): Json {
    if (depth > MAX_JSON_DEPTH) throw new JsonSyntaxError(`values nest at most ${MAX_JSON_DEPTH} deep`, this.at);
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === "{") return this.object(depth + 1);
    if (first === "[") return this.array(depth + 1);
    const start = (NUMBER.lastIndex = this.at);
    if (NUMBER.test(this.text)) return new JsonNumber(this.text.slice(start, (this.at = NUMBER.lastIndex)));
    const word = WORDS.find((one) => this.text.startsWith(String(one), start));
    if (word === undefined) throw this.unexpected("a JSON value");
    this.at += String(word).length;
    return word;
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private array(depth: number): Json[] {
    const items: Json[] = [];
    this.at++;
    if (this.take("]")) return items;
    do items.push(this.value(depth));
    while (this.take(","));
    if (!this.take("]")) throw this.unexpected("a comma or ]");
    return items;
  }

  private object(depth: number): JsonObject {
    const members: JsonObject = new Map();
    this.at++;
    if (this.take("}")) return members;
    do {
      if (this.peek() !== '"') throw this.unexpected("a key in double quotes");
      const key = this.string();
      if (members.has(key)) throw new JsonSyntaxError(`the key ${preview(key)} is there twice`, this.at);
      if (!this.take(":")) throw this.unexpected("a colon");
      members.set(key, this.value(depth));
    } while (this.take(","));
    if (!this.take("}")) throw this.unexpected("a comma or }");
    return members;
  }

  private string(): string {
    const { text, at: start } = this;
    let escaped = false;
    let end = start + 1;
    for (let code; (code = text.charCodeAt(end)) !== QUOTE; end++) {
      if (!(code >= SPACE)) throw new JsonSyntaxError("a string is not closed, or holds a control character", end);
      if (code !== BACKSLASH) continue;
      escaped = true;
      end++;
    }
    this.at = end + 1;
    return escaped ? unescaped(text.slice(start, end + 1), start) : text.slice(start + 1, end);
  }
}

function unescaped(literal: string, offset: number): string {
  let text: string;
  try {
    text = JSON.parse(literal);
  } catch {
    throw new JsonSyntaxError(`${preview(literal)} has an escape that JSON does not have`, offset);
  }
  if (text.isWellFormed()) return text;
  throw new JsonSyntaxError(`${preview(literal)} has half of a surrogate pair`, offset);
}

/** Reads a text that is one JSON value. */
export function parseJson(text: string): Json {
  const parser = new JsonParser(text);
  const value = parser.value();
  if (parser.peek() !== undefined) throw parser.unexpected("the end");
  return value;
}

/** Without spaces. NaN and the infinities become strings, as in Spark. */
export function jsonText(json: Json): string {
  if (json instanceof JsonNumber) return /\d$/.test(json.text) ? json.text : `"${json.text}"`;
  if (Array.isArray(json)) return `[${json.map(jsonText).join()}]`;
  if (!(json instanceof Map)) return JSON.stringify(json);
  return `{${Array.from(json, ([key, value]) => `${JSON.stringify(key)}:${jsonText(value)}`).join()}}`;
}
