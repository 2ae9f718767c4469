import type { JSONSchema } from "json-schema-to-typescript";
import { childTypes, type DataType } from "../../runtime/types/data-type.js";
import { isJson, type JsonDataType, type TableModel } from "../model.js";
import { isAny, partsOf, type Form, type Shape } from "../readers/json-schema/shape.js";
import { pascalCase, type Namespace } from "./names.js";
import { indented, jsDoc, propertyName, quoted } from "./text.js";

/** The TypeScript types of a table's JSON columns. */
export interface JsonTypes {
  readonly declarations: readonly string[];
  nameOf(type: JsonDataType): string;
}

/** A schema this deep gets a name of its own, which bounds the recursion of the compiler below. */
const MAX_INLINE_DEPTH = 8;

export async function declareJsonTypes(table: TableModel, prefix: string, namespace: Namespace): Promise<JsonTypes> {
  const names = new Map<Shape, string>();
  const declare = (shape: Shape, hint: string): void => {
    if (!names.has(shape) && !isAny(shape)) {
      names.set(shape, namespace.claim(prefix + pascalCase(shape.name ?? hint), "Json"));
    }
  };
  const findJson = (type: DataType, hint: string): void => {
    if (isJson(type)) declare(type.json, hint);
    else if (type.kind === "struct") for (const field of type.fields) findJson(field.type, field.name);
    else for (const child of childTypes(type)) findJson(child, hint);
  };
  for (const { type, name } of table.columns) findJson(type, name);

  // What is reached twice is named, so that the text grows with the schema and not with its expansion.
  const depths = new Map([...names.keys()].map((shape) => [shape, 0]));
  for (const [shape, depth] of depths) {
    const properties = shape.forms.flatMap((form) => (form.kind === "object" ? form.properties : []));
    const hints = new Map(properties.map((property) => [property.shape, property.name]));
    for (const part of shape.forms.flatMap(partsOf).filter(isWorthAName)) {
      if (depths.has(part) || depth >= MAX_INLINE_DEPTH) declare(part, hints.get(part) ?? "item");
      if (!depths.has(part)) depths.set(part, names.has(part) ? 0 : depth + 1);
    }
  }
  const declarations = names.size === 0 ? [] : await compileShapes(names);
  return { declarations, nameOf: ({ json }) => names.get(json) ?? "unknown" };
}

function isWorthAName({ forms }: Shape): boolean {
  return forms.some((form) => partsOf(form).length > 0 || ("values" in form && (form.values?.length ?? 0) > 8));
}

/**
 * json-schema-to-typescript is given a schema in which every name, string and comment is a numbered token, and the
 * real text is put back afterwards. So it has no reference to fetch, and nothing in a schema can become code.
 */
async function compileShapes(names: ReadonlyMap<Shape, string>): Promise<string[]> {
  const { compile } = await import("json-schema-to-typescript");
  const texts: string[] = [];
  const token = (text: string): string => `Token${texts.push(text) - 1}X`;
  const named = (text: string): JSONSchema => ({ tsType: token(text) });

  function schemaOf(shape: Shape): JSONSchema {
    const name = names.get(shape);
    if (name === undefined) return unionOf(shape.forms);
    return named(shape.forms.some(({ kind }) => kind === "null") ? `(${name} | null)` : name);
  }

  function unionOf(forms: readonly Form[]): JSONSchema {
    if (forms.some(({ kind }) => kind === "any")) return named("unknown");
    const isPlain = (form: Form): boolean => partsOf(form).length === 0 && !("values" in form && form.values);
    const distinct = new Map(forms.map((form) => [isPlain(form) ? JSON.stringify(formSchema(form)) : form, form]));
    const schemas = Array.from(distinct.values(), formSchema);
    return schemas.length === 0 ? named("never") : schemas.length === 1 ? schemas[0] : { anyOf: schemas };
  }

  function formSchema(form: Form): JSONSchema {
    switch (form.kind) {
      case "array":
        return { type: "array", items: schemaOf(form.items) };
      case "tuple": {
        const additionalItems = form.rest.forms.length > 0 && schemaOf(form.rest);
        const minItems = Math.min(form.minItems, form.prefix.length);
        return { type: "array", items: form.prefix.map(schemaOf), minItems, additionalItems };
      }
      case "object": {
        const keys = form.properties.map(({ name }) => token(propertyName(name)));
        const properties = form.properties.map(({ shape, description }, index) => {
          const comment = jsDoc(description).trimEnd();
          return [keys[index], { ...schemaOf(shape), ...(comment && { description: token(comment) }) }];
        });
        const required = keys.filter((_, index) => form.properties[index].required);
        return { type: "object", properties: Object.fromEntries(properties), required, ...othersOf(form) };
      }
      case "any":
      case "null":
        return { type: form.kind };
      default: {
        const literals = form.values?.map((value) => (typeof value === "string" ? quoted(value) : String(value)));
        if (!literals || literals.some((text) => /^-?(Infinity|NaN)$/.test(text))) {
          return { type: form.kind === "integer" ? "number" : form.kind };
        }
        return literals.length === 1 ? named(literals[0]) : { anyOf: literals.map(named) };
      }
    }
  }

  /** Where a schema is silent about other properties there are none, so that a misspelt name does not compile. */
  function othersOf({ properties, others }: Extract<Form, { kind: "object" }>): JSONSchema {
    if (!others?.forms.length) return { additionalProperties: !others && properties.length === 0 };
    // TypeScript wants the named properties to fit an index signature too.
    return { additionalProperties: properties.length > 0 || isAny(others) || schemaOf(others) };
  }

  const declarations: string[] = [];
  for (const [shape, name] of names) {
    const schema = unionOf(shape.forms.filter(({ kind }) => kind !== "null"));
    const code = await compile(schema, token(name), {
      bannerComment: "",
      format: false,
      $refOptions: { resolve: { external: false, http: false, file: false } },
    });
    declarations.push(layOut(code, texts));
  }
  return declarations;
}

/** Indents the compiler's output, which costs far less than a formatter, and puts the real text back. */
function layOut(code: string, texts: readonly string[]): string {
  const lines = code
    .replace(/\/\*\*\s*\* (Token\d+X)\s*\*\//g, "$1\0")
    .replace(/^(export type \w+ = )\(([^()]*)\)$/m, "$1$2")
    .replace(/: \(([^()\n]*)\)$/gm, ": $1")
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  let depth = 0;
  const laidOut = lines.map((line, index) => {
    if (line.startsWith("}")) depth--;
    const ends = !/[{\0]$/.test(line) && !(index === lines.length - 1 && lines[0].startsWith("export interface"));
    let text = line.replace("\0", "").replace(/Token(\d+)X/g, (_, number) => texts[number]) + (ends ? ";" : "");
    for (let level = 0; level < depth; level++) text = indented(text);
    if (line.endsWith("{")) depth++;
    return text;
  });
  return laidOut.join("\n");
}
