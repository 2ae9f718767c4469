import { createRequire } from "node:module";
import { basename, isAbsolute, relative, sep } from "node:path";
import type * as Morph from "ts-morph";
import type { Column } from "../model.js";
import { definitionText } from "./definition-text.js";
import { declareJsonTypes } from "./json-types.js";
import { markerLine } from "./marker.js";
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

/** `import` would first scan its 12 MB for the names that it exports. */
export const loadMorph = (): typeof Morph => createRequire(import.meta.url)("ts-morph");

/**
 * Gives a module per table, and their index. ts-morph prints them from structures: building source files would parse
 * each one again, which takes twenty times as long.
 */
export async function renderModules(tables: readonly NamedTable[], out: string): Promise<Modules> {
  const { printStructure, StructureKind } = loadMorph();
  const print = (statements: Morph.SourceFileStructure["statements"]): string =>
    printStructure({ kind: StructureKind.SourceFile, statements }, { indentNumberOfSpaces: 2 });

  const modules = new Map<string, string>();
  const jsonNames = new Namespace();
  for (const table of tables) modules.set(`${table.exportName}.ts`, print(await statementsOf(table, out, jsonNames)));
  const exported = tables.map(({ exportName }): Morph.ExportDeclarationStructure => {
    return { kind: StructureKind.ExportDeclaration, moduleSpecifier: `./${exportName}.js` };
  });
  modules.set("index.ts", print([markerLine(), ...(exported.length > 0 ? exported : ["export {};"])]));
  return modules;
}

type Statement = string | Morph.WriterFunction | Morph.StatementStructures;

/** Text that is indented already. */
function flush(text: string): Morph.WriterFunction {
  return (writer) => writer.queueIndentationLevel(0).setIndentationLevel(0).write(text);
}

async function statementsOf(table: NamedTable, out: string, jsonNames: Namespace): Promise<Statement[]> {
  const { StructureKind, VariableDeclarationKind } = loadMorph();
  const prefix = capitalized(table.exportName);
  const json = await declareJsonTypes(table, prefix, jsonNames);

  const locals = new Namespace();
  for (const name of [table.exportName, "defineTable", "default", ...VIEWS.map((view) => prefix + view)]) {
    locals.claim(name);
  }
  const runtime = locals.claim("t");
  const { imports, customType } = importCustomTypes(table.columns, out, locals);
  const scope: TypeScope = { runtime, jsonType: json.nameOf, customType };

  const views = VIEWS.map((view): Statement => {
    const body = bracketed("{}", membersOf(table.columns, view, scope), ";", 0);
    const leadingTrivia = `\n${jsDoc(VIEW_COMMENTS[view])}`;
    return { kind: StructureKind.TypeAlias, leadingTrivia, isExported: true, name: prefix + view, type: flush(body) };
  });
  const name = quoted(table.name);
  const definition = definitionText(table, customType);
  return [
    markerLine(oneLine(basename(table.place.file).normalize("NFC"))),
    { kind: StructureKind.ImportDeclaration, moduleSpecifier: RUNTIME, namedImports: ["defineTable"] },
    ...(table.columns.length > 0
      ? [
          {
            kind: StructureKind.ImportDeclaration,
            moduleSpecifier: RUNTIME,
            isTypeOnly: true,
            namespaceImport: runtime,
          } as const,
        ]
      : []),
    ...imports,
    ...json.declarations.map((declaration) => `\n${declaration}`),
    ...views,
    {
      kind: StructureKind.VariableStatement,
      leadingTrivia: `\n${jsDoc(table.comment)}`,
      isExported: true,
      declarationKind: VariableDeclarationKind.Const,
      declarations: [
        {
          name: table.exportName,
          initializer: flush(`defineTable<${name}, ${prefix}Schema, ${prefix}Input>(${name}, ${definition})`),
        },
      ],
    },
  ];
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
  return (path.startsWith("../") ? path : `./${path}`).replace(/(\.d)?\.([cm]?)tsx?$/, ".$2js");
}
