import { fail, type Diagnostics, type Place } from "../../diagnostics.js";
import { isObject } from "../../files/document.js";
import { MAX_ALTERNATIVES, MAX_TABLE_PARTS } from "../../limits.js";
import { gatherFacts, type Facts, type JsonTypeName } from "./facts.js";
import type { Node, Registry } from "./registry.js";

/** The values that a schema allows, with no keyword left to follow. Shapes form a graph, which may have cycles. */
export interface Shape {
  /** A value takes one of these forms. No form at all allows nothing. */
  readonly forms: readonly Form[];
  readonly name: string | undefined;
}

export type Form =
  | { readonly kind: "any" | "null" }
  | ScalarForm
  | ObjectForm
  | { readonly kind: "array"; readonly items: Shape }
  | { readonly kind: "tuple"; readonly prefix: readonly Shape[]; readonly minItems: number; readonly rest: Shape };

export interface ScalarForm {
  readonly kind: "boolean" | "integer" | "number" | "string";
  readonly values: readonly (string | number | boolean)[] | undefined;
  readonly format: string | undefined;
  readonly multipleOf: number | undefined;
}

export interface ObjectForm {
  readonly kind: "object";
  readonly properties: readonly Property[];
  /** What other properties may hold. Undefined where the schema does not say. */
  readonly others: Shape | undefined;
}

export interface Property {
  readonly name: string;
  readonly shape: Shape;
  readonly required: boolean;
  readonly description: string | undefined;
}

export const isAny = (shape: Shape): boolean => shape.forms.some(({ kind }) => kind === "any");
export const allowsNull = (shape: Shape): boolean => shape.forms.some(({ kind }) => kind === "null" || kind === "any");

/** The shapes directly inside a form. */
export function partsOf(form: Form): readonly Shape[] {
  if (form.kind === "array") return [form.items];
  if (form.kind === "tuple") return [...form.prefix, form.rest];
  return form.kind === "object"
    ? [...form.properties.map(({ shape }) => shape), ...(form.others ? [form.others] : [])]
    : [];
}

/** Every schema that applies to some values only. */
export function branchesOf({ conditionals, choices }: Facts): Node[] {
  return [...choices.flatMap(({ branches }) => branches), ...conditionals];
}

const NOTHING: Shape = { forms: [], name: undefined };

/** Builds the shapes of one table. A queue takes the place of recursion, so a cycle or a long chain costs no stack. */
export class ShapeBuilder {
  private readonly shapes = new Map<string, Shape>();
  private readonly ids = new Map<object, number>();
  private readonly unfinished: (() => void)[] = [];
  private work = 0;

  constructor(
    private readonly registry: Registry,
    private readonly place: Place,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** Gives every shape handed out so far its forms. */
  finish(): void {
    for (let next = this.unfinished.pop(); next; next = this.unfinished.pop()) next();
  }

  factsOf(nodes: readonly Node[]): Facts {
    const facts = gatherFacts(nodes, this.registry, this.diagnostics);
    this.work += 1 + facts.sources.size + facts.properties.size;
    if (this.work > 5 * MAX_TABLE_PARTS) {
      fail(`a table has at most ${MAX_TABLE_PARTS} columns and nested parts, with every $ref expanded`, this.place);
    }
    return facts;
  }

  /** The shape of what fits all the schemas of at least one of the lists. */
  private shapeOf(...lists: (readonly Node[])[]): Shape {
    return this.shapeFrom(lists.map((nodes) => ({ nodes, facts: this.factsOf(nodes) })));
  }

  private shapeFrom(alternatives: readonly { nodes: readonly Node[]; facts: Facts }[]): Shape {
    const possible = alternatives.filter(({ facts }) => facts.types?.length !== 0 || facts.nullable);
    if (possible.length === 0) return NOTHING;
    const byKey = new Map(possible.map((each) => [Array.from(each.facts.sources, (s) => this.idOf(s)).join(), each]));
    const key = [...byKey.keys()].join("|");
    const known = this.shapes.get(key);
    if (known) return known;
    const shape = { forms: [] as Form[], name: possible[0].facts.name };
    this.shapes.set(key, shape);
    this.unfinished.push(() => {
      const variants = [...byKey.values()].flatMap(({ nodes, facts }) => this.variantsOf(nodes, facts));
      shape.forms = variants.flatMap((variant) => this.formsOf(variant));
    });
    return shape;
  }

  /** An object's own properties, then those that only some of `branches` name. */
  propertiesOf({ properties, required }: Facts, branches: readonly Node[]): Property[] {
    const declarations = new Map(Array.from(properties, ([name, nodes]) => [name, [nodes]]));
    const pending = new Map(branches.map((branch) => [branch.schema, branch]));
    for (const branch of pending.values()) {
      const facts = this.factsOf([branch]);
      for (const [name, nodes] of facts.properties) {
        if (!properties.has(name) && !declarations.get(name)?.push(nodes)) declarations.set(name, [nodes]);
      }
      for (const inner of branchesOf(facts)) pending.set(inner.schema, inner);
    }
    return Array.from(declarations, ([name, lists]) => {
      const alternatives = lists.map((nodes) => ({ nodes, facts: this.factsOf(nodes) }));
      const { description } = alternatives[0].facts;
      return { name, shape: this.shapeFrom(alternatives), required: required.has(name), description };
    });
  }

  /** Takes each branch of each choice in turn, together with what stands beside the choice. */
  private variantsOf(nodes: readonly Node[], facts: Facts): Facts[] {
    if (facts.choices.length === 0) return [facts];
    const variants: Facts[] = [];
    const queue = [{ nodes, facts, made: new Set<object>() }];
    for (const { nodes, facts, made } of queue) {
      if (facts.types?.length === 0) continue;
      const choice = facts.choices.find(({ id, branches }) => !made.has(id) && this.matters(facts, branches));
      if (!choice || queue.length + choice.branches.length > MAX_ALTERNATIVES) variants.push(facts);
      else {
        for (const branch of choice.branches) {
          const together = [...nodes, branch];
          queue.push({ nodes: together, facts: this.factsOf(together), made: new Set(made).add(choice.id) });
        }
      }
    }
    return variants;
  }

  /** A choice that only constrains the properties already named leaves an object's type as it is. */
  private matters(facts: Facts, branches: readonly Node[]): boolean {
    if (facts.properties.size === 0) return true;
    return branches.some((branch) => {
      const { properties, choices, types } = this.factsOf([branch]);
      const otherType = !facts.types && types?.some((type) => type !== "object");
      return otherType || choices.length > 0 || [...properties.keys()].some((name) => !facts.properties.has(name));
    });
  }

  private formsOf(facts: Facts): Form[] {
    const types = typesOf(facts);
    if (!types) return [{ kind: "any" }];
    const forms = types.flatMap((type) => this.formOf(type, facts, types) ?? []);
    return facts.nullable && facts.values?.includes(null) !== false ? [...forms, { kind: "null" }] : forms;
  }

  private formOf(kind: JsonTypeName, facts: Facts, types: readonly JsonTypeName[]): Form | undefined {
    if (kind === "integer" && types.includes("number")) return undefined;
    const values = facts.values?.filter((value) => [kind, kind === "number" && "integer"].includes(typeOf(value)));
    if (values?.length === 0) return undefined;
    if (kind === "null") return { kind };
    if (kind === "object")
      return { kind, properties: this.propertiesOf(facts, facts.conditionals), others: this.othersOf(facts) };
    if (kind !== "array") {
      return { kind, values: values as ScalarForm["values"], format: facts.format, multipleOf: facts.multipleOf };
    }
    if (facts.prefixItems.length === 0) return { kind, items: this.shapeOf(facts.items) };
    const prefix = facts.prefixItems.map((nodes) => this.shapeOf(nodes));
    const rest = facts.maxItems <= prefix.length ? NOTHING : this.shapeOf(facts.items);
    return { kind: "tuple", prefix, minItems: facts.minItems, rest };
  }

  private othersOf({ additional, patterned }: Facts): Shape | undefined {
    if (additional.length === 0 && patterned.length === 0) return undefined;
    const unnamed = additional.length > 0 ? [additional] : [];
    return this.shapeOf(...patterned.map((node) => [node]), ...unnamed);
  }

  private idOf(source: object): number {
    if (!this.ids.has(source)) this.ids.set(source, this.ids.size);
    return this.ids.get(source)!;
  }
}

function typeOf(value: unknown): JsonTypeName {
  if (typeof value === "number") return Number.isInteger(value) ? "integer" : "number";
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "boolean";
  return Array.isArray(value) ? "array" : isObject(value) ? "object" : "null";
}

/** The declared types, or else the one that the other keywords take for granted. */
function typesOf(facts: Facts): readonly JsonTypeName[] | undefined {
  if (facts.types) return facts.types;
  if (facts.values) return [...new Set(facts.values.map(typeOf))];
  const hasOthers = facts.patterned.length > 0 || facts.additional.some(({ schema }) => schema !== true);
  if (facts.properties.size > 0 || hasOthers) return ["object"];
  return facts.items.length > 0 || facts.prefixItems.length > 0 ? ["array"] : undefined;
}
