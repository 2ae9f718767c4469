import { dirname, isAbsolute, resolve } from "node:path";
import { didYouMean } from "../../runtime/errors/suggest.js";
import { isExportName } from "../emit/names.js";
import type { FileTree } from "../files/file-tree.js";
import type { Binding, Column, TableModel } from "../model.js";
import type { ConfigValue } from "./settings.js";

/** What to do about a table in the config that no schema gives. */
export type OnUnknownTable = "error" | "warn" | "ignore";

/** Applies the config's `tables` to what the schemas gave. */
export function configureTables(
  tree: FileTree,
  tables: readonly TableModel[],
  config: ConfigValue | undefined,
  onUnknown: OnUnknownTable,
): TableModel[] {
  const configs = config?.entries() ?? new Map<string, ConfigValue>();
  const names = new Set(tables.map(({ name }) => name));
  for (const [name, value] of configs) {
    if (names.has(name) || onUnknown === "ignore") continue;
    value[onUnknown](`no schema has a table "${name}".${didYouMean(name, names)}`, "key");
  }
  const exportNames = new Set<string>();
  return tables.map((table) => {
    const settings = configs.get(table.name)?.entries(["key", "indexes", "columns", "exportName"]);
    if (!settings) return table;
    const [key, indexes, columns, exportName] = ["key", "indexes", "columns", "exportName"].map((k) => settings.get(k));
    return {
      ...table,
      key: key ? columnNames(table, key) : table.key,
      indexes: indexes?.list().map((index) => columnNames(table, index)),
      columns: columns ? configureColumns(tree, table, columns) : table.columns,
      exportName: exportName && readExportName(exportName, exportNames),
    };
  });
}

function readExportName(config: ConfigValue, taken: Set<string>): string | undefined {
  const name = config.string();
  if (name === undefined) return undefined;
  if (!isExportName(name)) return config.error(`"${name}" cannot name a constant and its file`);
  if (taken.has(name.toLowerCase())) return config.error(`another table is exported as "${name}"`);
  taken.add(name.toLowerCase());
  return name;
}

function noSuchColumn({ name: table, columns }: TableModel, name: string): string {
  const names = columns.map((column) => column.name);
  return `"${table}" has no column "${name}".${didYouMean(name, names)}`;
}

function columnNames(table: TableModel, config: ConfigValue): string[] {
  const names: string[] = [];
  for (const item of config.list({ nonEmpty: true })) {
    const name = item.string();
    if (name === undefined) continue;
    if (!table.columns.some((column) => column.name === name)) item.error(noSuchColumn(table, name));
    else if (names.includes(name)) item.error(`"${name}" is listed twice`);
    else names.push(name);
  }
  return names;
}

function configureColumns(tree: FileTree, table: TableModel, config: ConfigValue): Column[] {
  const configs = config.entries();
  const current = new Set(table.columns.map(({ name }) => name));
  for (const [name, value] of configs) if (!current.has(name)) value.error(noSuchColumn(table, name), "key");

  const former = new Set<string>();
  const readFormerName = (item: ConfigValue): string[] => {
    const name = item.string();
    if (name === undefined) return [];
    if (current.has(name)) return item.error(`"${name}" is still a column of "${table.name}"`) ?? [];
    if (former.has(name)) return item.error(`"${name}" is already the former name of a column`) ?? [];
    former.add(name);
    return [name];
  };
  return table.columns.map((column) => {
    const settings = configs.get(column.name)?.entries(["type", "formerNames"]);
    const type = settings?.get("type");
    const formerNames = settings?.get("formerNames")?.list().flatMap(readFormerName);
    return settings ? { ...column, custom: type && readBinding(tree, type), formerNames } : column;
  });
}

function readBinding(tree: FileTree, config: ConfigValue): Binding | undefined {
  const text = config.filePath();
  if (text === undefined) return undefined;
  const [, specifier, exportName] = /^(.+)#([\p{ID_Start}_$][\p{ID_Continue}$]*)$/su.exec(text) ?? [];
  if (specifier === undefined) return config.error('a type is a module and its export: "./src/codecs.ts#UserType"');
  const path = resolve(dirname(config.document.file), specifier.replaceAll("\\", "/"));
  if (!/^\.\.?[/\\]/.test(specifier) && !isAbsolute(specifier)) {
    if (tree.kind(path) === "file") return config.error(`a path starts with a dot: "./${text}"`);
    return { module: specifier, exportName };
  }

  const sources = [path, path.replace(/\.([cm]?)js$/, ".$1ts"), `${path}.ts`];
  const module = sources.find((file) => tree.kind(file) === "file");
  if (!module) return config.error(`there is no file "${specifier}"`);
  // The compiler has the last word; this catches a misspelling without loading it.
  const code = tree.read(module).toString();
  if (!code.split(/[^\p{ID_Continue}$]+/u).includes(exportName) && !/export\s*\*/.test(code)) {
    const exported = Array.from(code.matchAll(/export\s+const\s+([\w$]+)/g), (match) => match[1]);
    return config.error(`"${specifier}" does not export "${exportName}".${didYouMean(exportName, exported)}`);
  }
  return { module, exportName };
}
