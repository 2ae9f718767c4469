import { basename, isAbsolute, relative, sep } from "node:path";
import type * as Morph from "ts-morph";
import { fail } from "../diagnostics.js";
import type { Column } from "../model.js";
import { definitionText } from "./definition-text.js";
import { declareJsonTypes } from "./json-types.js";
import { markerLine } from "./marker.js";
import { morph } from "./morph.js";
import { capitalized, Namespace, type NamedTable } from "./names.js";
import { bracketed, jsDoc, oneLine, quoted } from "./text.js";
import { membersOf, type TypeScope, type View } from "./type-text.js";

/** The text of each module, by file name. */
export type Modules = ReadonlyMap<string, string>;

const RUNTIME = "doric-gen/codegen-v1";
const VIEWS = ["Schema", "Row", "Input"] as const;
const VIEW_COMMENTS: Record<View, string> = {
  Schema: "The Spark type of each column.",
  Row: "A row as `collect()` returns it.",
  Input: "A row as `insert` takes it.",
};

/**
 * ts-morph prints each statement from its structure. Building source files would parse them all again, which takes
 * twenty times as long.
 */
function print(structure: Morph.Structures): string {
  // The printer indents every line after the first once more, and ours are indented already.
  return morph().printStructure(structure, { useTabs: true }).replaceAll("\n\t", "\n");
}

/** Gives a module per table, and their index. */
export async function renderModules(tables: readonly NamedTable[], out: string): Promise<Modules> {
  const modules = new Map<string, string>();
  const jsonNames = new Namespace();
  for (const table of tables) modules.set(`${table.exportName}.ts`, await renderModule(table, out, jsonNames));
  const kind = morph().StructureKind.ExportDeclaration;
  const exported = tables.map(({ exportName }) => print({ kind, moduleSpecifier: `./${exportName}.js` }));
  return modules.set("index.ts", `${markerLine()}\n${exported.join("\n") || "export {};"}\n`);
}

async function renderModule(table: NamedTable, out: string, jsonNames: Namespace): Promise<string> {
  const { ImportDeclaration, TypeAlias, VariableStatement } = morph().StructureKind;
  const prefix = capitalized(table.exportName);
  const json = await declareJsonTypes(table, prefix, jsonNames);

  const locals = new Namespace();
  const ownNames = [table.exportName, "defineTable", "default", ...VIEWS.map((view) => prefix + view)];
  for (const name of ownNames) locals.claim(name);
  const runtime = locals.claim("t");
  const { imports, customType } = importCustomTypes(table.columns, out, locals);
  const scope: TypeScope = { runtime, jsonType: json.nameOf, customType };

  const ofRuntime = { kind: ImportDeclaration, moduleSpecifier: RUNTIME } as const;
  const head = [
    markerLine(oneLine(basename(table.place.file).normalize("NFC"))),
    print({ ...ofRuntime, namedImports: ["defineTable"] }),
    ...(table.columns.length > 0 ? [print({ ...ofRuntime, isTypeOnly: true, namespaceImport: runtime })] : []),
    ...imports,
  ];
  const views = VIEWS.map((view) => {
    const type = bracketed("{}", membersOf(table.columns, view, scope), ";", 0);
    return jsDoc(VIEW_COMMENTS[view]) + print({ kind: TypeAlias, isExported: true, name: prefix + view, type });
  });
  const name = quoted(table.name);
  const initializer = `defineTable<${name}, ${prefix}Schema, ${prefix}Input>(${name}, ${definitionText(table, customType)})`;
  const constant = print({
    kind: VariableStatement,
    isExported: true,
    declarationKind: morph().VariableDeclarationKind.Const,
    declarations: [{ name: table.exportName, initializer }],
  });
  return `${[head.join("\n"), ...json.declarations, ...views, jsDoc(table.comment) + constant].join("\n\n")}\n`;
}

function importCustomTypes(
  columns: readonly Column[],
  out: string,
  locals: Namespace,
): { imports: string[]; customType: (column: Column) => string | undefined } {
  const byModule = new Map<string, Map<string, string>>();
  for (const { module, exportName } of columns.flatMap(({ custom }) => custom ?? [])) {
    const names = byModule.get(module) ?? new Map<string, string>();
    if (!names.has(exportName)) names.set(exportName, locals.claim(exportName));
    byModule.set(module, names);
  }
  const imports = Array.from(byModule, ([module, names]) => {
    const list = Array.from(names, ([name, local]) => (name === local ? name : `${name} as ${local}`));
    return `import ${bracketed("{}", list)} from ${quoted(specifierOf(module, out))};`;
  });
  return { imports, customType: ({ custom }) => custom && byModule.get(custom.module)?.get(custom.exportName) };
}

function specifierOf(module: string, out: string): string {
  if (!isAbsolute(module)) return module;
  const path = relative(out, module).split(sep).join("/");
  // On Windows, no relative path leads to another drive.
  if (isAbsolute(path)) fail("a custom type must be on the same drive as the generated modules", { file: module });
  return (path.startsWith("../") ? path : `./${path}`).replace(/(\.d)?\.([cm]?)tsx?$/, ".$2js");
}
