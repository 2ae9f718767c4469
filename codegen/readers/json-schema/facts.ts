import { isDeepStrictEqual } from "node:util";
import { preview } from "../../../runtime/errors/errors.js";
import { didYouMean } from "../../../runtime/errors/suggest.js";
import { fail, type Diagnostics } from "../../diagnostics.js";
import { isObject, keysOf, type JsonObject } from "../../files/document.js";
import { MAX_DOCUMENT_DEPTH } from "../../limits.js";
import { childOf, placeOf, type Node, type Registry } from "./registry.js";

export const JSON_TYPES = ["null", "boolean", "integer", "number", "string", "array", "object"] as const;
export type JsonTypeName = (typeof JSON_TYPES)[number];

/** What a list of schemas says about a value that fits them all, once `$ref` and `allOf` have been followed. */
export interface Facts {
  /** The schemas that bear on the type. Equal lists describe equal values. */
  readonly sources: Set<JsonObject>;
  /** Undefined allows every type. */
  types?: readonly JsonTypeName[];
  values?: readonly unknown[];
  /** OpenAPI's way of allowing null. */
  nullable: boolean;
  format?: string;
  multipleOf?: number;
  description?: string;
  /** The name of the definition or file that it was reached through. */
  name?: string;
  readonly properties: Map<string, Node[]>;
  readonly required: Set<string>;
  /** The schemas of the properties that are not named, and of those that are named by a pattern. */
  readonly additional: Node[];
  readonly patterned: Node[];
  readonly items: Node[];
  readonly prefixItems: Node[][];
  minItems: number;
  maxItems: number;
  /** Schemas that apply to some values only, such as `then`. */
  readonly conditionals: Node[];
  /** Each is a list of branches, of which the value fits at least one. */
  readonly choices: { readonly id: object; readonly branches: readonly Node[] }[];
}

type Rule = (facts: Facts, node: Node, keyword: string, value: unknown) => void;

function objectAt(node: Node, keyword: string, value: unknown): JsonObject {
  return isObject(value) ? value : fail(`"${keyword}" must be an object`, placeOf(node, keyword));
}

function listAt(node: Node, keyword: string, value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : fail(`"${keyword}" must be a list`, placeOf(node, keyword));
}

function branchesAt(node: Node, keyword: string, value: unknown): Node[] {
  return listAt(node, keyword, value).map((_, index) => childOf(node, keyword, index));
}

function allowTypes(facts: Facts, names: readonly JsonTypeName[]): void {
  const allowed = names.includes("number") ? [...names, "integer"] : names;
  facts.types = (facts.types ?? JSON_TYPES).filter((name) => allowed.includes(name));
}

function allowValues(facts: Facts, values: readonly unknown[]): void {
  const plain = new Set(values);
  const isAllowed = (value: unknown): boolean =>
    plain.has(value) || (typeof value === "object" && values.some((other) => isDeepStrictEqual(value, other)));
  facts.values = facts.values?.filter(isAllowed) ?? values;
}

const addChoice: Rule = (facts, node, keyword, value) => {
  facts.choices.push({ id: value as object, branches: branchesAt(node, keyword, value) });
};
const addPrefixItems: Rule = (facts, node, keyword, value) => {
  for (const [index, item] of branchesAt(node, keyword, value).entries()) (facts.prefixItems[index] ??= []).push(item);
};
const addConditional: Rule = (facts, node, keyword) => void facts.conditionals.push(childOf(node, keyword));
const addDependents: Rule = (facts, node, keyword, value) => {
  const dependents = keysOf(objectAt(node, keyword, value)).map((name) => childOf(node, keyword, name));
  facts.conditionals.push(...dependents.filter(({ schema }) => isObject(schema)));
};
const addAdditional: Rule = (facts, node, keyword) => void facts.additional.push(childOf(node, keyword));
const setFormat: Rule = (facts, _node, _keyword, value) => void (facts.format ??= String(value));

/** The keywords that bear on a type. The rest only validate, and are passed over. */
const RULES = new Map<string, Rule>(
  Object.entries({
    type(facts, node, keyword, value) {
      // In YAML, a bare null in a list of types is the value and not the word.
      const names = [value].flat().map((name) => name ?? "null");
      if (names.includes("any")) return;
      const isKnown = (name: unknown): name is JsonTypeName => JSON_TYPES.includes(name as JsonTypeName);
      const wrong = names.find((name) => !isKnown(name));
      if (wrong !== undefined) {
        const hint = didYouMean(String(wrong).slice(0, 100), JSON_TYPES);
        fail(`${preview(wrong)} is not a JSON Schema type.${hint}`, placeOf(node, keyword));
      }
      allowTypes(facts, names.filter(isKnown));
    },
    enum: (facts, node, keyword, value) => allowValues(facts, listAt(node, keyword, value)),
    const: (facts, _node, _keyword, value) => allowValues(facts, [value]),
    nullable: (facts, _node, _keyword, value) => void (facts.nullable ||= value === true),
    format: setFormat,
    contentEncoding: setFormat,
    multipleOf: (facts, _node, _keyword, value) => void (facts.multipleOf ??= Number(value)),
    properties(facts, node, keyword, value) {
      for (const name of keysOf(objectAt(node, keyword, value))) {
        facts.properties.set(name, [...(facts.properties.get(name) ?? []), childOf(node, keyword, name)]);
      }
    },
    required(facts, node, keyword, value) {
      // Draft 3 wrote `required: true` on the property, and many later schemas still do.
      if (typeof value === "boolean") return;
      for (const name of listAt(node, keyword, value)) facts.required.add(String(name));
    },
    additionalProperties: addAdditional,
    unevaluatedProperties: addAdditional,
    patternProperties(facts, node, keyword, value) {
      for (const name of keysOf(objectAt(node, keyword, value))) facts.patterned.push(childOf(node, keyword, name));
    },
    items(facts, node, keyword, value) {
      if (Array.isArray(value)) addPrefixItems(facts, node, keyword, value);
      else facts.items.push(childOf(node, keyword));
    },
    additionalItems(facts, node, keyword) {
      if (Array.isArray((node.schema as JsonObject).items)) facts.items.push(childOf(node, keyword));
    },
    prefixItems: addPrefixItems,
    minItems: (facts, _node, _keyword, value) => void (facts.minItems = Math.max(facts.minItems, Number(value) || 0)),
    maxItems: (facts, _node, _keyword, value) => void (facts.maxItems = Math.min(facts.maxItems, Number(value))),
    oneOf: addChoice,
    anyOf: addChoice,
    then: addConditional,
    else: addConditional,
    dependentSchemas: addDependents,
    dependencies: addDependents,
  } satisfies Record<string, Rule>),
);
const REFERENCES = new Set(["$ref", "$dynamicRef", "$recursiveRef"]);

export function gatherFacts(nodes: readonly Node[], registry: Registry, diagnostics: Diagnostics): Facts {
  const facts: Facts = {
    sources: new Set(),
    nullable: false,
    properties: new Map(),
    required: new Set(),
    additional: [],
    patterned: [],
    items: [],
    prefixItems: [],
    minItems: 0,
    maxItems: Infinity,
    conditionals: [],
    choices: [],
  };
  const done = new Set<unknown>();
  const open = new Set<unknown>();

  function visit(node: Node): void {
    const { schema } = node;
    if (schema === false) facts.types = [];
    if (typeof schema === "boolean" || done.has(schema)) return;
    if (!isObject(schema)) {
      // Published schemas often have a keyword one level too deep. Inside a column, that need not cost the table.
      const message = `expected a schema but found ${preview(schema)}`;
      if (node.path.length <= 2) fail(message, placeOf(node));
      return diagnostics.warn(`${message}, so any value is allowed`, placeOf(node));
    }
    if (open.has(schema)) fail("this schema refers to itself and to nothing else in between", placeOf(node));
    if (open.size > MAX_DOCUMENT_DEPTH) fail(`$ref and allOf chain at most ${MAX_DOCUMENT_DEPTH} deep`, placeOf(node));
    open.add(schema);
    if (typeof schema.description === "string") facts.description ??= schema.description;
    for (const keyword of Object.keys(schema)) {
      const rule = RULES.get(keyword);
      if (rule) {
        facts.sources.add(schema);
        rule(facts, node, keyword, schema[keyword]);
      } else if (keyword === "allOf") branchesAt(node, keyword, schema.allOf).forEach(visit);
      else if (REFERENCES.has(keyword)) {
        const target = registry.resolve(node, keyword);
        facts.name ??= String(target.path.at(-1) ?? /([^/\\.]*)[^/\\]*$/.exec(target.document.file)?.[1]);
        visit(target);
      }
    }
    open.delete(schema);
    done.add(schema);
  }

  nodes.forEach(visit);
  return facts;
}
