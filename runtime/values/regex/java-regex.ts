// Java's regular expressions. Most run as JavaScript ones; the rest run on a matcher that follows Java's rules.
import { preview, sparkError, unsupported } from "../../errors/errors.js";
import { withoutHalfPairs } from "../code-points.js";
import { remembering } from "../remember.js";
import { backtrackingSearch, brokenAt, splitsPair, type Match, type Search } from "./backtrack.js";
import { childrenOf, contains, lengthsOf, parseRegex, type RegexNode } from "./syntax.js";

const isGroup = ({ kind }: RegexNode): boolean => kind === "group";

/** Whether JavaScript lacks a construct, or treats its empty rounds or its groups differently. */
function differs(node: RegexNode): boolean {
  if (node.kind === "look") return contains(node.body, isGroup);
  if (node.kind !== "repeat") return ["atomic", "backReference", "previousEnd"].includes(node.kind);
  if (node.mode === "possessive" || lengthsOf(node.body)[0] === 0) return true;
  const maySkipGroup = (inner: RegexNode): boolean =>
    (inner.kind === "choice" || (inner.kind === "repeat" && inner.min === 0)) && contains(inner, isGroup);
  return node.max > 1 && contains(node.body, maySkipGroup);
}

function sourceOf(node: RegexNode): string {
  if ("source" in node) return node.source;
  const inside = childrenOf(node)
    .map(sourceOf)
    .join(node.kind === "choice" ? "|" : "");
  if (node.kind === "group") return `(${inside})`;
  if (node.kind === "look") return `(?${node.behind ? "<" : ""}${node.negated ? "!" : "="}${inside})`;
  if (node.kind !== "repeat") return `(?:${inside})`;
  return `(?:${inside}){${node.min},${node.max === Infinity ? "" : node.max}}${node.mode === "lazy" ? "?" : ""}`;
}

function nativeSearch(root: RegexNode): Search {
  const expression = new RegExp(sourceOf(root), "gu");
  return (subject, from) => {
    const text = splitsPair(subject, from) ? brokenAt(subject, from) : subject;
    expression.lastIndex = from;
    for (let match = expression.exec(text); match; match = expression.exec(text)) {
      if (!splitsPair(text, match.index)) return { start: match.index, end: expression.lastIndex, groups: match };
      expression.lastIndex = match.index + 1;
    }
    return undefined;
  };
}

export class JavaRegex {
  readonly groupCount: number;
  private readonly names: ReadonlyMap<string, number>;
  private readonly search: Search;
  private readonly replacement = remembering((text: string) => this.parseReplacement(text), 20);

  constructor(private readonly pattern: string) {
    const parsed = parseRegex(pattern);
    this.groupCount = parsed.groupCount;
    this.names = parsed.names;
    this.search = contains(parsed.root, differs) ? backtrackingSearch(parsed) : nativeSearch(parsed.root);
  }

  find(text: string, after?: Match): Match | undefined {
    const previousEnd = after?.end ?? 0;
    const from = after?.start === previousEnd ? previousEnd + 1 : previousEnd;
    try {
      return from > text.length ? undefined : this.search(text, from, previousEnd);
    } catch (error) {
      if (!(error instanceof RangeError || error instanceof SyntaxError)) throw error;
      throw unsupported(`Matching ${preview(this.pattern)} against ${preview(text)}`, "it takes too much stack.");
    }
  }

  *findAll(text: string): Generator<Match> {
    for (let match = this.find(text); match; match = this.find(text, match)) yield match;
  }

  /** At most `limit` pieces, if that is positive. */
  split(text: string, limit: number): string[] {
    const pieces: string[] = [];
    let from = 0;
    for (const { start, end } of this.findAll(text)) {
      if (pieces.length === limit - 1) break;
      if (end > 0) pieces.push(text.slice(from, start));
      from = end;
    }
    return [...pieces, text.slice(from)].map(withoutHalfPairs);
  }

  replaceAll(text: string, replacement: string): string {
    let [result, from] = ["", 0];
    for (const { start, end, groups } of this.findAll(text)) {
      result += text.slice(from, start);
      for (const part of this.replacement(replacement))
        result += typeof part === "string" ? part : (groups[part] ?? "");
      from = end;
    }
    return withoutHalfPairs(result + text.slice(from));
  }

  /** Texts and the numbers of groups. */
  private parseReplacement(replacement: string): (string | number)[] {
    const tokens = replacement.matchAll(/([^\\$]+)|\\(.)|\$\{(\w+)\}|\$(\d+)|./gs);
    return [...tokens].flatMap(([token, plain, escaped, name, digits = ""]) => {
      if (plain ?? escaped) return [plain ?? escaped];
      let length = 1;
      while (length < digits.length && Number(digits.slice(0, length + 1)) <= this.groupCount) length++;
      const index = digits ? Number(digits.slice(0, length)) : this.names.get(name);
      if (index !== undefined && index <= this.groupCount) return [index, digits.slice(length)];
      throw sparkError(
        "INVALID_REGEXP_REPLACE",
        `In the replacement ${preview(replacement)}, ${token} is neither a group of ${preview(this.pattern)} nor escaped with a backslash.`,
      );
    });
  }
}

/** It throws Spark's error for an invalid pattern, and refuses by name what it cannot run. */
export const javaRegex = remembering((pattern: string) => new JavaRegex(pattern));
