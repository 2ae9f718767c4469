import { isObject, type Document } from "../../files/document.js";
import type { TableModel } from "../../model.js";
import { namedByFile } from "../table-name.js";
import type { Facts } from "./facts.js";
import { rootOf, type Node, type Registry } from "./registry.js";
import { isAny, ShapeBuilder, type Property } from "./shape.js";
import { columnsOf } from "./spark-type.js";

export function hasDefinitions({ value }: Document): boolean {
  return isObject(value) && ["$schema", "$id", "$defs", "definitions", "components"].some((key) => key in value);
}

/** Reads a JSON Schema of a row, or of a list of rows. Undefined if it names no property. */
export function readJsonSchema(document: Document, registry: Registry): TableModel | undefined {
  const named = namedByFile(document.file);
  const builder = new ShapeBuilder(registry, named.place);
  let nodes: readonly Node[] = [rootOf(document)];
  const whole = builder.factsOf(nodes);
  if (whole.properties.size === 0 && whole.items.length > 0) nodes = whole.items;
  const row = nodes === whole.items ? builder.factsOf(nodes) : whole;

  const shared = builder.propertiesOf(row);
  const variants = row.choices.length > 0 ? builder.variantsOf(nodes, row).filter(describesRow) : [];
  const byVariant = variants.map((variant) => builder.propertiesOf(variant));
  builder.finish();

  // A table has one list of columns, so those of every branch are put together.
  const properties = new Map(shared.map((property) => [property.name, property]));
  for (const [name, versions] of groupByName(byVariant.flat())) {
    const declared = properties.get(name);
    if (declared && !isAny(declared.shape)) continue;
    const shapes = [...new Set(versions.map(({ shape }) => shape))];
    properties.set(name, {
      name,
      shape: shapes.length === 1 ? shapes[0] : { forms: shapes.flatMap(({ forms }) => forms), name: undefined },
      required: declared?.required ?? (versions.length === variants.length && versions.every((v) => v.required)),
      description: versions.find(({ description }) => description !== undefined)?.description,
    });
  }
  if (properties.size === 0) return undefined;
  const columns = columnsOf([...properties.values()], named.place);
  return { ...named, columns, comment: whole.description ?? row.description };
}

function describesRow({ types }: Facts): boolean {
  return types?.includes("object") ?? true;
}

function groupByName(properties: readonly Property[]): Map<string, Property[]> {
  const groups = new Map<string, Property[]>();
  for (const property of properties) {
    if (!groups.get(property.name)?.push(property)) groups.set(property.name, [property]);
  }
  return groups;
}
