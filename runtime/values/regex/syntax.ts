// Reads a Java pattern into a tree whose leaves are JavaScript source.
import { complement, listOf, single, wordBoundary, type Folding } from "./character-sets.js";
import { Scanner } from "./scanner.js";

export interface Repeat {
  readonly kind: "repeat";
  readonly body: RegexNode;
  readonly min: number;
  readonly max: number;
  readonly mode: "greedy" | "lazy" | "possessive";
}

export type RegexNode =
  | { readonly kind: "character" | "assertion"; readonly source: string }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly RegexNode[] }
  | { readonly kind: "group"; readonly index: number; readonly body: RegexNode }
  | { readonly kind: "atomic"; readonly body: RegexNode }
  | { readonly kind: "look"; readonly behind: boolean; readonly negated: boolean; readonly body: RegexNode }
  | { readonly kind: "backReference"; readonly index: number; readonly folding: Folding }
  | { readonly kind: "previousEnd" }
  | Repeat;

export interface ParsedRegex {
  readonly root: RegexNode;
  readonly groupCount: number;
  readonly names: ReadonlyMap<string, number>;
}

const TERMINATORS = "\\n\\r\\x85\\u2028\\u2029";
const NOT_INSIDE_CRLF = "(?!(?<=\\r)\\n)";
const EMPTY: RegexNode = { kind: "sequence", parts: [] };

const character = ({ source }: { source: string }): RegexNode => ({ kind: "character", source });
const assertion = (source: string): RegexNode => ({ kind: "assertion", source });

const LINE_BREAK: RegexNode = {
  kind: "choice",
  parts: [
    { kind: "sequence", parts: [character(listOf("\\r")), character(listOf("\\n"))] },
    character(listOf(`\\v\\f${TERMINATORS}`)),
  ],
};

export function childrenOf(node: RegexNode): readonly RegexNode[] {
  return "parts" in node ? node.parts : "body" in node ? [node.body] : [];
}

export function contains(node: RegexNode, test: (node: RegexNode) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => contains(child, test));
}

/** The fewest and the most code points that a node can match. */
export function lengthsOf(node: RegexNode): readonly [min: number, max: number] {
  if (node.kind === "character") return [1, 1];
  if (node.kind === "backReference") return [0, Infinity];
  const inner = node.kind === "look" ? [] : childrenOf(node).map(lengthsOf);
  if (node.kind === "choice") return inner.reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])]);
  const [min, max] = inner.reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);
  return node.kind === "repeat" ? [min * node.min, max * node.max || 0] : [min, max];
}

class Parser extends Scanner {
  groupCount = 0;
  readonly names = new Map<string, number>();

  choice(): RegexNode {
    const parts = [this.sequence()];
    while (this.skip("|")) parts.push(this.sequence());
    return parts.length === 1 ? parts[0] : { kind: "choice", parts };
  }

  private sequence(): RegexNode {
    const parts: RegexNode[] = [];
    while (!"|)".includes(this.peek())) {
      const atom = this.peek() === "{" ? EMPTY : this.atom();
      if (atom) parts.push(this.repeated(atom));
    }
    return parts.length === 1 ? parts[0] : { kind: "sequence", parts };
  }

  /** Undefined for a group that only sets flags. */
  private atom(): RegexNode | undefined {
    const next = this.next();
    if ("*+?".includes(next)) throw this.invalid(`a ${next} has nothing to repeat`);
    if (next === "(") return this.nested(() => this.group());
    if (next === "[") return character(this.characterClass());
    if (next === "\\") return this.escaped();
    const terminators = this.has("d") ? "\\n" : TERMINATORS;
    if (next === ".") return character(complement(listOf(this.has("s") ? "" : terminators)));
    if (next === "$") return this.lineEnd(this.has("m"));
    if (next !== "^") return character(single(next.codePointAt(0)!, this.folding));
    return assertion(this.has("m") ? `(?!$)(?:^|(?<=[${terminators}]))${this.has("d") ? "" : NOT_INSIDE_CRLF}` : "^");
  }

  private lineEnd(anyLine: boolean): RegexNode {
    const end = anyLine ? "" : "$";
    if (this.has("d")) return assertion(`(?=$|\\n${end})`);
    return assertion(`(?=$|(?:\\r\\n|[${TERMINATORS}])${end})${NOT_INSIDE_CRLF}`);
  }

  private escaped(): RegexNode {
    if (this.take(/X|b\{g/y)) throw this.refused("A grapheme cluster");
    const letter = this.take(/[AbBGkRzZ1-9]/y)?.[0];
    switch (letter) {
      case undefined: {
        const found = this.escape();
        return character(typeof found === "number" ? single(found, this.folding) : found);
      }
      case "A":
        return assertion("^");
      case "z":
        return assertion("$");
      case "Z":
        return this.lineEnd(false);
      case "b":
      case "B":
        return assertion(wordBoundary(this.has("U"), letter === "B"));
      case "G":
        return { kind: "previousEnd" };
      case "R":
        return LINE_BREAK;
      default:
        return { kind: "backReference", index: this.referredGroup(letter), folding: this.folding };
    }
  }

  private referredGroup(first: string): number {
    if (first === "k") {
      const index = this.names.get(this.take(/<(\w+)>/y)?.[1] ?? "");
      if (index === undefined) throw this.invalid("a \\k names no group");
      return index;
    }
    let digits = first;
    while (/\d/.test(this.peek()) && Number(digits + this.peek()) <= this.groupCount) digits += this.next();
    return Number(digits);
  }

  private group(): RegexNode | undefined {
    const outerFlags = this.flags;
    const body = (): RegexNode => {
      const inside = this.choice();
      if (!this.skip(")")) throw this.invalid("a ( is not closed");
      this.flags = outerFlags;
      return inside;
    };
    if (!this.skip("?")) return { kind: "group", index: ++this.groupCount, body: body() };
    if (this.take(/>/y)) return { kind: "atomic", body: body() };
    const look = this.take(/(<?)([=!])/y);
    if (look) {
      const inside = look[1] ? this.boundedBehind(body()) : body();
      return { kind: "look", behind: look[1] !== "", negated: look[2] === "!", body: inside };
    }
    const name = this.take(/<([a-zA-Z][a-zA-Z\d]*)>/y)?.[1];
    if (name !== undefined) {
      if (this.names.has(name)) throw this.invalid(`two groups are called ${name}`);
      this.names.set(name, ++this.groupCount);
      return { kind: "group", index: this.groupCount, body: body() };
    }
    this.readFlags();
    if (this.skip(")")) return undefined;
    if (!this.skip(":")) throw this.invalid("a (? is followed by no known flag or kind of group");
    return { kind: "sequence", parts: [body()] };
  }

  private readFlags(): void {
    for (let on = true; /[imsduxUc]/.test(this.peek()) || (on && this.peek() === "-");) {
      const flag = this.next();
      if (flag === "c" && on) throw this.refused("The flag c");
      if (flag === "-") on = false;
      const letters = flag === "U" ? "Uu" : flag;
      this.flags = [...this.flags].filter((each) => !letters.includes(each)).join("") + (on ? letters : "");
    }
  }

  /** Java adds up the longest match in 32 bits, which works out only for some unbounded patterns. */
  private boundedBehind(body: RegexNode): RegexNode {
    if (contains(body, ({ kind }) => kind === "backReference")) throw this.refused("A back reference in a look-behind");
    const loops = (node: RegexNode): boolean =>
      node.kind === "repeat" && (node.min > 0 || node.max !== 1) && node.body.kind !== "character";
    const open = (body.kind === "sequence" ? body.parts : [body]).filter((part) => lengthsOf(part)[1] > 1e6);
    const [only] = open;
    const fixed = lengthsOf(body)[0] - (only?.kind === "repeat" ? only.min : 0);
    const simple = open.length === 1 && only.kind === "repeat" && only.mode === "greedy" && only.max === Infinity;
    const others = body.kind === "sequence" ? body.parts.filter((part) => part !== only) : [];
    const steady = lengthsOf({ kind: "sequence", parts: others })[1] === fixed;
    const wavers = (node: RegexNode): boolean =>
      node.kind === "choice" || (node.kind === "repeat" && node.min !== node.max);
    if (contains(body, (node) => loops(node) && contains(childrenOf(node)[0], wavers)))
      throw this.refused("A repeated group of varying length in a look-behind");
    if (open.length > 0 && !(simple && steady && !loops(only))) throw this.refused("A look-behind of unbounded length");
    return body;
  }

  private repeated(atom: RegexNode): RegexNode {
    const bounds = this.skip("?") ? [0, 1] : this.skip("*") ? [0] : this.skip("+") ? [1] : this.counted();
    if (!bounds) return atom;
    const [min, max = Infinity] = bounds;
    const mode = this.skip("?") ? "lazy" : this.skip("+") ? "possessive" : "greedy";
    return { kind: "repeat", body: atom === LINE_BREAK ? { kind: "atomic", body: atom } : atom, min, max, mode };
  }

  private counted(): number[] | undefined {
    if (!this.skip("{")) return undefined;
    let text = this.take(/\d/y)?.[0] ?? "?";
    while (/[\d,]/.test(this.peek())) text += this.next();
    const [, min, max = min] = /^(\d+)(?:,(\d*))?$/.exec(text) ?? [];
    const bounds = max === "" ? [Number(min)] : [Number(min), Number(max)];
    if (!this.skip("}") || !(bounds[0] <= bounds.at(-1)! && bounds.at(-1)! < 2 ** 31))
      throw this.invalid("a { starts no valid count");
    return bounds;
  }
}

export function parseRegex(pattern: string): ParsedRegex {
  const parser = new Parser(pattern);
  const root = parser.choice();
  if (parser.peek() !== "") throw parser.invalid("a ) closes nothing");
  return { root, groupCount: parser.groupCount, names: parser.names };
}
