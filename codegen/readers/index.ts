import { basename } from "node:path";
import { fail, GeneratorError, type Diagnostics } from "../diagnostics.js";
import type { Input } from "../files/discover.js";
import { isObject, parseJson, parseYaml, type Document } from "../files/document.js";
import { isParquet, type FileTree } from "../files/file-tree.js";
import { Source } from "../files/source.js";
import { MAX_FILE_BYTES, MAX_TABLE_PARTS } from "../limits.js";
import { countParts, type TableModel } from "../model.js";
import { readColumnList, startsWithColumn } from "./column-list.js";
import { Registry } from "./json-schema/registry.js";
import { hasDefinitions, readJsonSchema } from "./json-schema/table.js";
import { isSchemaTree, readSchemaTree } from "./schema-tree.js";
import { readScript, startsWithStatement } from "./script.js";
import { isStructJson, readDeltaCommit, readDeltaFolder, readStructJson } from "./struct-json.js";

const CREATE_TABLE = /\b(create|replace)(\s+\w+){0,4}\s+table\b/i;
const YAML_SCHEMA =
  /^["']?(\$\w+|properties|definitions|allOf|oneOf|anyOf|fields)["']?:(\s*$| +[^A-Za-z\s]| +https?:)/m;

/** Reads every input, telling its format from its content. An input that has an error gives no table. */
export async function readTables(
  tree: FileTree,
  inputs: readonly Input[],
  diagnostics: Diagnostics,
): Promise<TableModel[]> {
  const tables: TableModel[] = [];
  const add = (table: TableModel): void => {
    if (countParts(table.columns) > MAX_TABLE_PARTS) {
      diagnostics.error(`a table has at most ${MAX_TABLE_PARTS} columns and nested parts`, table.place);
    } else tables.push(table);
  };

  // A JSON Schema may refer to any other, so they wait until all are known.
  const jsonSchemas: Document[] = [];
  for (const input of inputs) {
    try {
      const read = await readInput(tree, input, diagnostics);
      if (Array.isArray(read)) read.forEach(add);
      else jsonSchemas.push(read);
    } catch (error) {
      diagnostics.keep(error);
    }
  }

  const registry = new Registry(tree, jsonSchemas);
  const tableless = jsonSchemas.filter((document) => {
    try {
      const table = readJsonSchema(document, registry, diagnostics);
      if (table) add(table);
      return !table;
    } catch (error) {
      diagnostics.keep(error);
      return false;
    }
  });
  for (const document of tableless.filter((unused) => !registry.isReferredTo(unused))) {
    const severity = hasDefinitions(document) ? "warn" : "error";
    diagnostics[severity](
      'this describes no table: it has no "properties" and is no Spark struct',
      document.placeOf([]),
    );
  }
  return tables;
}

async function readInput(tree: FileTree, input: Input, diagnostics: Diagnostics): Promise<TableModel[] | Document> {
  const { path: file, kind } = input;
  if (kind === "deltaFolder") return [readDeltaFolder(tree, file)];
  if (kind === "parquetFolder") return [await (await import("./parquet.js")).readParquetFolder(tree, file)];
  const bytes = tree.read(file);
  if (isParquet(bytes)) {
    if (bytes.length > MAX_FILE_BYTES) fail(`a footer holds at most ${MAX_FILE_BYTES / 2 ** 20} MiB`, { file });
    return [await (await import("./parquet.js")).readParquetFile(file, bytes)];
  }
  if (kind === "stray" && !holdsSchema(file, bytes)) return [];
  try {
    return readText(new Source(file, bytes), diagnostics);
  } catch (error) {
    if (/\.parq(uet)?$/i.test(file)) fail("this is not a Parquet file: it does not start with PAR1", { file });
    throw error;
  }
}

function readText(source: Source, diagnostics: Diagnostics): TableModel[] | Document {
  const { text, file } = source;
  if (text.trim() === "") fail("this file is empty", source.placeAt(0));
  if (/\.ya?ml$/i.test(file)) return readDocument(parseYaml(source));
  if (/^\s*[{[]/.test(text) || file.endsWith(".jsonc")) {
    const commit = readDeltaCommit(source);
    return commit ? [commit] : readDocument(parseJson(source));
  }
  if (isSchemaTree(text)) return [readSchemaTree(source)];
  const isSql = /\.(sql|hql)$/i.test(file);
  const list = attempt(() => readColumnList(source));
  if (!(list instanceof GeneratorError)) return [list];
  if (!isSql && YAML_SCHEMA.test(text)) return readDocument(parseYaml(source));
  if (/\.json$/i.test(file) && !CREATE_TABLE.test(text)) return readDocument(parseJson(source));
  const isScript = CREATE_TABLE.test(text) || (isSql && (startsWithStatement(text) || text.includes(";")));
  if (!isScript) throw list;
  const before = diagnostics.errors.length + diagnostics.warnings.length;
  const tables = readScript(source, diagnostics);
  if (tables.length === 0 && before === diagnostics.errors.length + diagnostics.warnings.length) {
    diagnostics.warn(`${basename(file)} creates no table`, source.placeAt(0));
  }
  return tables;
}

function readDocument(document: Document): TableModel[] | Document {
  if (isStructJson(document.value)) return [readStructJson(document)];
  if (isObject(document.value)) return document;
  return fail("expected an object: a Spark StructType or a JSON Schema", document.placeOf([]));
}

/** Whether a file of no known extension is meant as a schema, even a broken one. */
function holdsSchema(file: string, bytes: Buffer): boolean {
  const source = attempt(() => new Source(file, bytes));
  if (source instanceof GeneratorError) return false;
  const { text } = source;
  if (/^\s*\{/.test(text)) return /"(struct|properties|\$schema|\$ref|schemaString)"/.test(text);
  if (isSchemaTree(text) || YAML_SCHEMA.test(text) || /^\s*struct\s*</i.test(text)) return true;
  if (startsWithStatement(text) && CREATE_TABLE.test(text)) return true;
  return startsWithColumn(text);
}

function attempt<T>(read: () => T): T | GeneratorError {
  try {
    return read();
  } catch (error) {
    if (error instanceof GeneratorError) return error;
    throw error;
  }
}
