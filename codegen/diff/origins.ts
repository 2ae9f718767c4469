import { basename, dirname, resolve } from "node:path";
import type { ts as Ts } from "ts-morph";
import { morph } from "../emit/morph.js";
import type { NamedTable } from "../emit/names.js";

/** What lies behind an expression. */
export interface Origin {
  readonly tables: Set<string>;
  /** Every name and string on the way. */
  readonly words: Set<string>;
}

/** Tells which tables a piece of the user's code has to do with. */
export class Origins {
  private readonly ts = morph().ts;
  private readonly byModule: ReadonlyMap<string, string>;
  private readonly traced = new Map<Ts.Node, Origin>();

  constructor(
    private readonly checker: Ts.TypeChecker,
    private readonly out: string,
    tables: readonly NamedTable[],
  ) {
    this.byModule = new Map(tables.map(({ exportName, name }) => [`${exportName}.ts`, name]));
  }

  /** The table in whose module a declaration stands. */
  tableDeclaring(declaration: Ts.Node): string | undefined {
    const { fileName } = declaration.getSourceFile();
    return resolve(dirname(fileName)) === this.out ? this.byModule.get(basename(fileName)) : undefined;
  }

  /** The declarations of what a name refers to, through any import. */
  declarationsOf(node: Ts.Node): readonly Ts.Declaration[] {
    const { ts, checker } = this;
    const isShorthand = ts.isShorthandPropertyAssignment(node.parent);
    const symbol = isShorthand
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return target?.declarations ?? [];
  }

  /** The tables that an expression's value may come from: those it names, and those behind the names it uses. */
  behind(node: Ts.Node): Origin {
    const known = this.traced.get(node);
    if (known) return known;
    const [tables, words] = [new Set<string>(), new Set<string>()];
    this.traced.set(node, { tables, words });

    // A work list, as a long chain of calls is deeper than the stack.
    const { ts } = this;
    const pending = new Set([node]);
    for (const next of pending) {
      if (
        ts.isCallExpression(next) &&
        ts.isPropertyAccessExpression(next.expression) &&
        next.expression.name.text === "table"
      ) {
        // A table that is found by name at run time.
        const [name] = next.arguments;
        if (name && ts.isStringLiteralLike(name)) tables.add(name.text);
      }
      if (ts.isIdentifier(next) || ts.isStringLiteralLike(next)) words.add(next.text);
      if (!ts.isIdentifier(next)) ts.forEachChild(next, (child) => void pending.add(child));
      else if (!isMemberName(next, ts) || this.isImportedOrOwn(next)) {
        for (const declaration of this.declarationsOf(next)) {
          const table = this.tableDeclaring(declaration);
          if (table !== undefined) tables.add(table);
          else for (const source of this.sourcesOf(declaration)) pending.add(source);
        }
      }
    }
    return { tables, words };
  }

  /** Whether a member is `tables.users` or `this.rows`, whose declarations are cheap to find and worth following. */
  private isImportedOrOwn({ parent }: Ts.Identifier): boolean {
    const { ts } = this;
    if (ts.isQualifiedName(parent)) return true;
    if (!ts.isPropertyAccessExpression(parent)) return false;
    return ts.isIdentifier(parent.expression) || parent.expression.kind === ts.SyntaxKind.ThisKeyword;
  }

  /** The code that gives a declared name its value. */
  sourcesOf(declaration: Ts.Node): Ts.Node[] {
    const { ts } = this;
    if (declaration.getSourceFile().isDeclarationFile) return [];
    if (ts.isBindingElement(declaration)) return this.sourcesOf(declaration.parent.parent);
    if (
      ts.isFunctionDeclaration(declaration) ||
      ts.isMethodDeclaration(declaration) ||
      ts.isTypeAliasDeclaration(declaration)
    ) {
      return [declaration.type ?? declaration];
    }
    if (ts.isParameter(declaration)) {
      if (declaration.type) return [declaration.type];
      // A callback is given what its method's subject holds, and a join's also what it is joined with.
      const call = declaration.parent.parent;
      if (!ts.isCallExpression(call)) return [];
      const inputs = [call.expression, ...call.arguments.filter((argument) => !ts.isFunctionLike(argument))];
      const isJoin = ts.isPropertyAccessExpression(call.expression) && call.expression.name.text === "join";
      return isJoin ? [inputs[declaration.parent.parameters.indexOf(declaration)] ?? call] : inputs;
    }
    if (ts.isVariableDeclaration(declaration) && ts.isForOfStatement(declaration.parent.parent)) {
      return [declaration.parent.parent.expression];
    }
    if (ts.isPropertyAssignment(declaration)) return [declaration.initializer];
    if (ts.isTypeParameterDeclaration(declaration)) return declaration.constraint ? [declaration.constraint] : [];
    const holdsValue = ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration);
    return holdsValue ? [declaration.type ?? [], declaration.initializer ?? []].flat() : [];
  }
}

function isMemberName(node: Ts.Identifier, ts: typeof Ts): boolean {
  const { parent } = node;
  if (ts.isQualifiedName(parent)) return parent.right === node;
  return (ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent)) && parent.name === node;
}
