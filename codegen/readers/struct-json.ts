import { join } from "node:path";
import type { Field } from "../../runtime/types/data-type.js";
import { fromSparkJson, SparkJsonError } from "../../runtime/types/spark-json.js";
import { Diagnostics, fail, type Place } from "../diagnostics.js";
import { isObject, type Document, type JsonObject, type Path } from "../files/document.js";
import type { FileTree } from "../files/file-tree.js";
import { Source } from "../files/source.js";
import type { TableModel } from "../model.js";
import { namedByFile } from "./table-name.js";

export function isStructJson(value: unknown): value is JsonObject {
  return (
    isObject(value) &&
    (value.type === "struct" || (Array.isArray(value.fields) && !("type" in value || "properties" in value)))
  );
}

/** Reads what `df.schema.json()` gives. `pull` adds a `tableName` where the file's name cannot carry it. */
export function readStructJson(document: Document): TableModel {
  const { file, value, placeOf } = document;
  const name = isObject(value) ? value.tableName : undefined;
  const named = typeof name === "string" && { name, nameParts: name.split(".") };
  return { ...namedByFile(file), ...named, columns: readFields(value, placeOf), isStructJson: true };
}

/** Reads a field at a time, so that each bad one is reported. */
function readFields(struct: unknown, placeOf: (path: Path) => Place): Field[] {
  if (!isObject(struct) || !Array.isArray(struct.fields)) fail('a struct needs a list of "fields"', placeOf([]));
  const diagnostics = new Diagnostics();
  const fields: Field[] = [];
  for (const [index, field] of struct.fields.entries()) {
    try {
      const type = fromSparkJson({ type: "struct", fields: [field] });
      if (type.kind === "struct") fields.push(type.fields[0]);
    } catch (error) {
      if (!(error instanceof SparkJsonError)) throw error;
      if (diagnostics.errors.length === 100) break;
      diagnostics.error(error.message, placeOf(["fields", index, ...error.path.slice(2)]));
    }
  }
  diagnostics.throwErrors();
  return fields;
}

/** A Delta table's `metaData` action, with or without its wrapper. */
function metadataOf(action: unknown): JsonObject | undefined {
  const metadata = isObject(action) ? (action.metaData ?? action) : undefined;
  return isObject(metadata) && typeof metadata.schemaString === "string" ? metadata : undefined;
}

function parsedOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Reads a Delta commit, which has an action a line. Undefined if the text holds no `metaData` action. */
export function readDeltaCommit(source: Source): TableModel | undefined {
  const offset = source.text.lastIndexOf('"schemaString"');
  if (offset < 0) return undefined;
  const lines = source.text.split("\n").filter((line) => line.includes('"schemaString"'));
  const metadata = [source.text, ...lines.reverse()].map((text) => metadataOf(parsedOrUndefined(text))).find(Boolean);
  if (!metadata) return undefined;
  const place = source.placeAt(offset);
  const struct = parsedOrUndefined(String(metadata.schemaString)) ?? fail("schemaString is not valid JSON", place);
  const { partitionColumns, description } = metadata;
  const columns = readFields(struct, () => place);
  const names = new Set(columns.map(({ name }) => name));
  return {
    ...namedByFile(source.file),
    columns,
    comment: typeof description === "string" ? description : undefined,
    partitionBy: Array.isArray(partitionColumns) ? partitionColumns.filter((name) => names.has(name)) : [],
  };
}

/** Reads a Delta table's folder, by the newest commit that sets the schema. */
export function readDeltaFolder(tree: FileTree, folder: string): TableModel {
  const log = join(folder, "_delta_log");
  for (const { name } of tree.list(log).toReversed()) {
    if (!/^\d+\.json$/.test(name)) continue;
    const table = readDeltaCommit(new Source(join(log, name), tree.read(join(log, name))));
    if (table) return { ...table, ...namedByFile(folder), place: { file: folder } };
  }
  return fail("no commit left in this log sets the schema; save `df.schema.json()` to a file instead", { file: log });
}
