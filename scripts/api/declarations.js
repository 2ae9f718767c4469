// What the package's entries export, read from the built declaration files: that is what users' compilers see.
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { ts } from "ts-morph";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

const printer = ts.createPrinter({ removeComments: true });

/** On one line, without comments, and without the paths of the files that its types come from. */
function print(node) {
  return printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/^(export )?(declare )?/, "")
    .replace(/import\("[^"]*"\)\./g, "")
    .replace(/\s*\n\s*/g, " ");
}

function documentation(nodes) {
  const docs = nodes.flatMap((node) => ts.getJSDocCommentsAndTags(node).filter(ts.isJSDoc));
  const textOf = ({ comment }) => (ts.getTextOfJSDocComment(comment) ?? "").replace(/\s*\n\s*/g, " ").trim();
  const tags = docs.flatMap((doc) => doc.tags ?? []);
  return {
    summary: docs.map(textOf).find(Boolean) ?? "",
    spark: [...new Set(tags.filter((tag) => tag.tagName.text === "spark").map(textOf))],
  };
}

function describe(name, nodes) {
  const file = relative(join(root, "dist"), nodes[0].getSourceFile().fileName).replaceAll("\\", "/");
  return { name, file, nodes, ...documentation(nodes) };
}

const hasMembers = (node) => ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node);
const isPrivate = (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private;
const byName = (a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0);

/** Several files may add to one interface, and a method may have overloads. */
function membersOf(declarations) {
  const members = new Map();
  for (const node of declarations.filter(hasMembers).flatMap((declaration) => [...declaration.members])) {
    const name = node.name?.getText().replaceAll('"', "") ?? "";
    if (!isPrivate(node)) members.set(name, [...(members.get(name) ?? []), node]);
  }
  return [...members].map(([name, nodes]) => ({ ...describe(name, nodes), signatures: nodes.map(print) })).sort(byName);
}

function signatureOf(node) {
  if (ts.isVariableDeclaration(node)) return `const ${print(node)};`;
  if (!hasMembers(node)) return print(node);
  const parameters = node.typeParameters ? `<${node.typeParameters.map(print).join(", ")}>` : "";
  const head = `${ts.isClassDeclaration(node) ? "class" : "interface"} ${node.name.text}${parameters}`;
  return [head, ...(node.heritageClauses ?? []).map((clause) => print(clause).trim())].join(" ");
}

/** For each entry of the package, its exports in order of name. */
export function readEntries() {
  const entries = Object.entries(manifest.exports).filter(([, target]) => target.types);
  const files = entries.map(([, { types }]) => join(root, types));
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  return entries.map(([path], index) => {
    const entry = checker.getSymbolAtLocation(program.getSourceFile(files[index]));
    const values = new Set(checker.getPropertiesOfType(checker.getTypeOfSymbol(entry)).map(({ name }) => name));
    const exported = checker.getExportsOfModule(entry).map((symbol) => {
      const { declarations } = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      const own = declarations.filter((node) => ts.isSourceFile(node.parent) || ts.isVariableDeclaration(node));
      const isValue = values.has(symbol.name);
      // A constant may be a function whose parameters are declared with its type.
      const calls = own.filter(ts.isVariableDeclaration).flatMap((node) =>
        checker
          .getTypeAtLocation(node)
          .getCallSignatures()
          .map(({ declaration }) => declaration),
      );
      return {
        ...describe(symbol.name, own),
        isValue,
        calls,
        signatures: own.map(signatureOf),
        members: membersOf(declarations),
      };
    });
    return { name: manifest.name + path.slice(1), exports: exported.sort(byName) };
  });
}
