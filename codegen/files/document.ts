import { createRequire } from "node:module";
import type * as Jsonc from "jsonc-parser";
import type * as Yaml from "yaml";
import { messageOf } from "../../runtime/errors/errors.js";
import { fail, type Place } from "../diagnostics.js";
import { MAX_DOCUMENT_DEPTH } from "../limits.js";
import type { Source } from "./source.js";

export type Path = readonly (string | number)[];
export type JsonObject = Readonly<Record<string, unknown>>;

/** A parsed JSON or YAML file that can say where each of its values is. */
export interface Document {
  readonly file: string;
  readonly value: unknown;
  /** The place of the value at a path, or of its key; failing that, of the nearest value around it. */
  placeOf(path: Path, part?: "key"): Place;
}

// Most runs need neither parser: JSON.parse does until a position is wanted.
const require = createRequire(import.meta.url);
const jsonc = (): typeof Jsonc => require("jsonc-parser");
const yaml = (): typeof Yaml => require("yaml");

const TOO_DEEP = `objects and lists nest at most ${MAX_DOCUMENT_DEPTH} deep`;
const JSON_MISTAKES: Readonly<Record<string, string>> = {
  InvalidSymbol: "unexpected text; names and strings need double quotes",
  PropertyNameExpected: "expected a property name",
  ValueExpected: "expected a value",
  ColonExpected: 'expected ":"',
  CommaExpected: 'expected ","',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: "expected the end of the file",
  InvalidCommentToken: "comments need a .jsonc file",
  UnexpectedEndOfString: "this string never ends",
};

/** JavaScript lists keys such as "2024" first, so the order in the file is kept on the side. */
const keyOrders = new WeakMap<object, readonly string[]>();

/** An object's keys in the order of its file. */
export function keysOf(object: JsonObject): readonly string[] {
  return keyOrders.get(object) ?? Object.keys(object);
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function orderedObject(entries: readonly (readonly [string, unknown])[]): JsonObject {
  const object = Object.fromEntries(entries);
  keyOrders.set(object, [...new Set(entries.map(([key]) => key))]);
  return object;
}

export function parseJson(source: Source): Document {
  const { text, file } = source;
  checkDepth(source);
  let tree: Jsonc.Node | undefined;
  const parsed = (): Jsonc.Node => (tree ??= parseTree(source));
  let value: unknown;
  try {
    value = /"\d+"\s*:/.test(text) ? valueOf(parsed()) : JSON.parse(text);
  } catch {
    value = valueOf(parsed());
  }
  const placeOf = (path: Path, part?: "key"): Place => {
    const node = jsonc().findNodeAtLocation(parsed(), [...path]);
    if (!node) return placeOf(path.slice(0, -1));
    return source.placeAt(part && node.parent?.type === "property" ? node.parent.offset : node.offset);
  };
  return { file, value, placeOf };
}

function checkDepth(source: Source): void {
  const { text } = source;
  let depth = 0;
  let quoted = false;
  for (let offset = 0; offset < text.length; offset++) {
    const character = text[offset];
    if (quoted && character === "\\") offset++;
    else if (character === '"') quoted = !quoted;
    else if (character === "\n") quoted = false;
    else if (quoted) continue;
    else if (character === "}" || character === "]") depth--;
    else if ((character === "{" || character === "[") && ++depth > MAX_DOCUMENT_DEPTH) {
      fail(TOO_DEEP, source.placeAt(offset));
    }
  }
}

function parseTree(source: Source): Jsonc.Node {
  const relaxed = source.file.endsWith(".jsonc");
  const errors: Jsonc.ParseError[] = [];
  const options = { disallowComments: !relaxed, allowTrailingComma: relaxed };
  const tree = withinDepth(source, () => jsonc().parseTree(source.text, errors, options));
  if (tree && errors.length === 0) return tree;
  const code = jsonc().printParseErrorCode(errors[0].error);
  const reason = JSON_MISTAKES[code] ?? code.replace(/\B[A-Z]/g, " $&").toLowerCase();
  return fail(`this is not valid JSON: ${reason}`, source.placeAt(errors[0].offset));
}

function withinDepth<T>(source: Source, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (error instanceof RangeError) fail(TOO_DEEP, source.placeAt(0));
    throw error;
  }
}

function valueOf({ type, value, children = [] }: Jsonc.Node): unknown {
  if (type === "array") return children.map(valueOf);
  if (type !== "object") return value;
  return orderedObject(children.map(({ children: [key, item] = [] }) => [key.value, valueOf(item)]));
}

export function parseYaml(source: Source): Document {
  const { parseDocument, isMap, isScalar, isNode } = yaml();
  // The library's own test for repeated keys takes quadratic time.
  const options = { merge: true, prettyErrors: false, uniqueKeys: false, logLevel: "error" } as const;
  const parsed = withinDepth(source, () => parseDocument(source.text, options));
  const [error] = parsed.errors;
  if (error) {
    const reason = error.code === "RESOURCE_EXHAUSTION" ? TOO_DEEP : `this is not valid YAML: ${error.message}`;
    fail(reason, source.placeAt(error.pos[0]));
  }

  const converted = new Map<unknown, unknown>();
  const convert = (item: unknown, depth: number): unknown => {
    if (depth > MAX_DOCUMENT_DEPTH) fail(TOO_DEEP, source.placeAt(0));
    if (!(item instanceof Map) && !Array.isArray(item)) return item;
    const result =
      converted.get(item) ??
      (Array.isArray(item)
        ? item.map((element) => convert(element, depth + 1))
        : orderedObject(Array.from(item, ([key, inner]) => [String(key), convert(inner, depth + 1)])));
    converted.set(item, result);
    return result;
  };
  let raw: unknown;
  try {
    raw = parsed.toJS({ mapAsMap: true, maxAliasCount: 10_000 });
  } catch (thrown) {
    fail(`this is not valid YAML: ${messageOf(thrown)}`, source.placeAt(0));
  }

  const placeOf = (path: Path, part?: "key"): Place => {
    if (path.length === 0) return source.placeAt(parsed.contents?.range[0] ?? 0);
    const parent = parsed.getIn(path.slice(0, -1), true);
    const pair = isMap(parent) && parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1));
    const node = pair ? (part ? pair.key : pair.value) : parsed.getIn(path, true);
    return isNode(node) && node.range ? source.placeAt(node.range[0]) : placeOf(path.slice(0, -1));
  };
  return { file: source.file, value: convert(raw, 0), placeOf };
}
