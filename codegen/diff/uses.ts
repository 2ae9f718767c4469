import { resolve } from "node:path";
import type { ts as Ts } from "ts-morph";
import { renderModules } from "../emit/modules.js";
import { morph } from "../emit/morph.js";
import { capitalized } from "../emit/names.js";
import { byCodeUnit } from "../model.js";
import type { Project } from "../project.js";
import type { SchemaChange } from "./changes.js";
import { Origins } from "./origins.js";
import { loadProgram } from "./program.js";

/** A line of the user's code that a change affects. */
export interface Use {
  /** An absolute path. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The line, trimmed. */
  readonly text: string;
}

/** The calls in which a string names a column. Anywhere else it is a value. */
const NAMING_CALL =
  /^(col([A-Z]\w*)?|select|drop\w*|groupBy|rollup|cube|(un)?pivot|orderBy|collectCols|sortBy|asc\w*|desc\w*|getChild|joinUsing|withColumnRenamed)$/;
const WRITING_CALL = /^(insert|upsert|createDataFrame)$/;

/**
 * Finds the lines that each change affects. The code is compiled against the old modules, so the answer is the same
 * before and after generating again.
 * @internal
 */
export async function findUses(changes: readonly SchemaChange[], old: Project, cwd: string): Promise<Use[][]> {
  const exportNames = new Map(old.tables.map(({ name, exportName }) => [name, exportName]));
  const wanted = new Map<string, number[]>();
  for (const [index, change] of changes.entries()) {
    for (const word of wordsFor(change, exportNames.get(change.table)!))
      wanted.set(word, [...(wanted.get(word) ?? []), index]);
  }
  // In source text, the rest of a name may be escaped.
  const clues = Array.from(wanted.keys(), (word) => /\w+/.exec(word)?.[0] ?? "");
  const { out } = old.settings;
  const program =
    changes.length > 0 &&
    loadProgram(cwd, out, await renderModules(old.tables, out), (text) => clues.some((clue) => text.includes(clue)));
  if (!program) return changes.map(() => []);

  const { ts } = morph();
  const finder = new Finder(program.checker, new Origins(program.checker, out, old.tables));
  const found = changes.map(() => new Map<string, Use>());
  for (const source of program.sources) {
    const pending: Ts.Node[] = [source];
    for (let node = pending.pop(); node; node = pending.pop()) {
      ts.forEachChild(node, (child) => void (ts.isImportDeclaration(child) || pending.push(child)));
      if (!ts.isIdentifier(node) && !ts.isStringLiteralLike(node)) continue;
      for (const index of wanted.get(node.text) ?? []) {
        if (!finder.isAffected(node, changes[index])) continue;
        // Nodes are visited last to first, so the leftmost of a line stays.
        const use = useAt(source, node);
        found[index].set(`${use.line}:${use.file}`, use);
      }
    }
  }
  return found.map((uses) => [...uses.values()].sort((a, b) => byCodeUnit(a.file, b.file) || a.line - b.line));
}

const concernsWriters = ({ kind }: SchemaChange): boolean =>
  kind === "added-required" || kind === "now-required" || kind === "key-changed";
const concernsWholeTable = ({ kind }: SchemaChange): boolean => kind === "table-dropped" || kind === "export-renamed";

/** The names and strings that a line must hold for a change to affect it. */
function wordsFor(change: SchemaChange, exportName: string): string[] {
  const types = ["Input", "Row", "Schema"].map((view) => capitalized(exportName) + view);
  if (concernsWholeTable(change)) return [...new Set([exportName, change.table]), ...types];
  const column = change.kind === "added-required" ? [] : change.path.slice(-1);
  return [
    ...new Set([
      ...column,
      ...(concernsWriters(change) ? ["insert", "upsert", "createDataFrame", "write", types[0]] : []),
    ]),
  ];
}

function useAt(source: Ts.SourceFile, node: Ts.Node): Use {
  const { line, character } = source.getLineAndCharacterOfPosition(node.getStart());
  const starts = source.getLineStarts();
  const text = source.text.slice(starts[line], starts[line + 1]).trim();
  return { file: resolve(source.fileName), line: line + 1, column: character + 1, text };
}

type Word = Ts.Identifier | Ts.StringLiteralLike;

class Finder {
  private readonly ts = morph().ts;

  constructor(
    private readonly checker: Ts.TypeChecker,
    private readonly origins: Origins,
  ) {}

  isAffected(word: Word, change: SchemaChange): boolean {
    const { ts, origins } = this;
    const namesTable = (): boolean =>
      ts.isIdentifier(word) &&
      origins
        .declarationsOf(word)
        .some((node) => !ts.isPropertySignature(node) && origins.tableDeclaring(node) === change.table);
    if (concernsWholeTable(change)) {
      return namesTable() || (ts.isStringLiteralLike(word) && this.calleeOf(word.parent) === "table");
    }
    if (change.kind !== "added-required" && word.text === change.path.at(-1) && this.usesColumn(word, change))
      return true;
    return concernsWriters(change) && (namesTable() || this.writesTo(word, change.table));
  }

  /** `session.insert(users, ...)`, or `frame.write.table(users)`. */
  private writesTo({ text, parent }: Word, table: string): boolean {
    const { ts } = this;
    if (!ts.isPropertyAccessExpression(parent)) return false;
    const call = text === "write" ? parent.parent.parent : parent.parent;
    const writes = text === "write" ? this.calleeOf(call) === "table" : WRITING_CALL.test(this.calleeOf(call) ?? "");
    return (
      writes &&
      ts.isCallExpression(call) &&
      call.arguments.length > 0 &&
      this.origins.behind(call.arguments[0]).tables.has(table)
    );
  }

  private usesColumn(word: Word, { table, path }: SchemaChange): boolean {
    const { ts, checker, origins } = this;
    const { parent } = word;
    // A field is reached through the column that holds it.
    const holder = path.at(-2);
    const comesFromTable = (...nodes: Ts.Node[]): boolean =>
      nodes.some((node) => origins.behind(node).tables.has(table)) &&
      (holder === undefined || nodes.some((node) => origins.behind(node).words.has(holder)));
    /** The compiler's answer where it has one. A frame's rows and `c` are computed types, which have no declaration. */
    const judge = (owner: Ts.Type | undefined, otherwise: () => boolean): boolean => {
      const type = owner && checker.getNonNullableType(owner);
      const symbols = (type?.isUnion() ? type.types : [type]).map((each) => each?.getProperty(word.text));
      const declarations = symbols.flatMap((symbol) => symbol?.declarations ?? []);
      if (declarations.length === 0) return otherwise();
      return declarations.some((node) => origins.tableDeclaring(node) === table && this.isAt(node, path));
    };

    if (
      (ts.isPropertyAccessExpression(parent) && parent.name === word) ||
      (ts.isElementAccessExpression(parent) && parent.argumentExpression === word && !ts.isIdentifier(word))
    ) {
      const isCalled = ts.isCallExpression(parent.parent) && parent.parent.expression === parent;
      return !isCalled && judge(checker.getTypeAtLocation(parent.expression), () => comesFromTable(parent.expression));
    }
    if (
      ts.isBindingElement(parent) &&
      ts.isObjectBindingPattern(parent.parent) &&
      (parent.propertyName ?? parent.name) === word
    ) {
      return judge(checker.getTypeAtLocation(parent.parent), () => comesFromTable(...origins.sourcesOf(parent)));
    }
    if ((ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) && parent.name === word) {
      return judge(checker.getContextualType(parent.parent), () => {
        const call = this.callAround(parent);
        const callee = (call && this.calleeOf(call)) ?? "";
        if (callee === "fillNulls") return comesFromTable(call!.expression);
        if (call) return (WRITING_CALL.test(callee) || callee === "update") && comesFromTable(call.arguments[0]);
        return false;
      });
    }
    if (ts.isIdentifier(word)) return false;
    if (ts.isLiteralTypeNode(parent)) {
      // UsersRow["email"], or Pick<UsersRow, "email">.
      const user = ts.findAncestor(parent.parent, (node) => !ts.isUnionTypeNode(node));
      return (
        user !== undefined && (ts.isIndexedAccessTypeNode(user) || ts.isTypeReferenceNode(user)) && comesFromTable(user)
      );
    }
    const call = this.callAround(word);
    if (!call || !NAMING_CALL.test(this.calleeOf(call) ?? "")) return false;
    if (ts.isPropertyAccessExpression(call.expression)) return comesFromTable(call.expression, ...call.arguments);
    // `col("email")` fits any frame, so it counts unless it stands in a query of other tables only.
    const statement = ts.findAncestor(call, (node) => ts.isStatement(node) && !ts.isBlock(node));
    const { tables } = origins.behind(statement ?? call);
    return holder === undefined && (tables.size === 0 || tables.has(table));
  }

  /** Whether a property of a generated type is the field at this path. */
  private isAt(declaration: Ts.Node, path: readonly string[]): boolean {
    const { ts } = this;
    const names: string[] = [];
    for (let node = declaration; node; node = node.parent) {
      if (ts.isPropertySignature(node) && "text" in node.name) names.unshift(node.name.text);
    }
    return names.length === path.length && names.every((name, index) => name === path[index]);
  }

  /** The call that has this node in an argument, with only lists and objects in between. */
  private callAround(node: Ts.Node): Ts.CallExpression | undefined {
    const { ts } = this;
    const isWrapper = (each: Ts.Node): boolean =>
      ts.isArrayLiteralExpression(each) ||
      ts.isObjectLiteralExpression(each) ||
      ts.isPropertyAssignment(each) ||
      ts.isAsExpression(each);
    const outer = ts.findAncestor(node.parent, (each) => !isWrapper(each));
    return outer && ts.isCallExpression(outer) ? outer : undefined;
  }

  private calleeOf(node: Ts.Node): string | undefined {
    const { ts } = this;
    if (!ts.isCallExpression(node)) return undefined;
    const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
    return ts.isIdentifier(callee) ? callee.text : undefined;
  }
}
