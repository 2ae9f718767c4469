import type { Diagnostics } from "../../diagnostics.js";
import { isObject, type Document } from "../../files/document.js";
import type { TableModel } from "../../model.js";
import { namedByFile } from "../table-name.js";
import { rootOf, type Node, type Registry } from "./registry.js";
import { branchesOf, ShapeBuilder } from "./shape.js";
import { columnsOf } from "./spark-type.js";

export function hasDefinitions({ value }: Document): boolean {
  return isObject(value) && ["$schema", "$id", "$defs", "definitions", "components"].some((key) => key in value);
}

/** Reads a JSON Schema of a row, or of a list of rows. Undefined if it names no property. */
export function readJsonSchema(
  document: Document,
  registry: Registry,
  diagnostics: Diagnostics,
): TableModel | undefined {
  const named = namedByFile(document.file);
  const builder = new ShapeBuilder(registry, named.place, diagnostics);
  let nodes: readonly Node[] = [rootOf(document)];
  const whole = builder.factsOf(nodes);
  if (whole.properties.size === 0 && whole.items.length > 0) nodes = whole.items;
  const row = nodes === whole.items ? builder.factsOf(nodes) : whole;

  // A table has one list of columns, so those of every branch are put together.
  for (const { branches } of row.choices) {
    const [first, ...others] = branches.map((branch) => builder.factsOf([branch]).required);
    for (const name of first ?? []) {
      if (!row.properties.has(name) && others.every((required) => required.has(name))) row.required.add(name);
    }
  }
  const properties = builder.propertiesOf(row, branchesOf(row));
  if (properties.length === 0) return undefined;
  builder.finish();
  return { ...named, columns: columnsOf(properties, named.place), comment: whole.description ?? row.description };
}
