// A matcher with Java's rules, for the patterns that JavaScript's would read differently.
import { folded } from "./character-sets.js";
import { lengthsOf, type ParsedRegex, type RegexNode, type Repeat } from "./syntax.js";

/** Where a match lies, and the text of each group. Group 0 is all of it. */
export interface Match {
  readonly start: number;
  readonly end: number;
  readonly groups: readonly (string | undefined)[];
}

/** The first match from a position on. `previousEnd` is where the last one ended. */
export type Search = (text: string, from: number, previousEnd: number) => Match | undefined;

/** Whether the rest of the pattern matches from here. */
type Step = (at: number) => boolean;

export function splitsPair(text: string, at: number): boolean {
  return text.charCodeAt(at) >> 10 === 0x37 && text.charCodeAt(at - 1) >> 10 === 0x36;
}

/** After an empty match, Java goes on from inside a surrogate pair. JavaScript does only if the pair is broken. */
export function brokenAt(text: string, at: number): string {
  return `${text.slice(0, at - 1)}\udc00${text.slice(at)}`;
}

export function backtrackingSearch({ root, groupCount }: ParsedRegex): Search {
  let text = "";
  let previousEnd = 0;
  let spans: (readonly [start: number, end: number] | undefined)[] = [];

  /** Where a node's first match from a position ends, or -1. */
  function once(node: RegexNode): (at: number) => number {
    if ("source" in node) {
      const leaf = new RegExp(node.source, "uy");
      return (at) => {
        leaf.lastIndex = at;
        return leaf.test(text) ? leaf.lastIndex : -1;
      };
    }
    let end = -1;
    const body = compile(node, (at) => (end = at) >= 0);
    return (at) => (body(at) ? end : -1);
  }

  /** A repeat whose rounds are never tried again, so that it needs no stack. */
  function flatRepeat({ body, min, max, mode }: Repeat, next: Step): Step {
    const round = once(body);
    return (start) => {
      const ends = [start];
      for (let at = start; ends.length <= max; ends.push(at)) {
        if (mode === "lazy" && ends.length > min && next(at)) return true;
        const end = round(at);
        if (end === at) return next(at);
        if (end < 0) break;
        at = end;
      }
      const count = ends.length - 1;
      if (count < min) return false;
      if (mode !== "greedy") return (mode === "possessive" || count === max) && next(ends[count]);
      for (let kept = count; kept >= min; kept--) if (next(ends[kept])) return true;
      return false;
    };
  }

  function repeat({ body, min, max, mode }: Repeat, next: Step): Step {
    let [count, roundStart] = [0, -1];
    const within = (newCount: number, start: number, step: Step, at: number): boolean => {
      const saved = [count, roundStart];
      [count, roundStart] = [newCount, start];
      const matched = step(at);
      [count, roundStart] = saved;
      return matched;
    };
    const decide: Step = (at) => {
      // A round that matched nothing is kept, and is the last.
      if (at === roundStart || count === max) return next(at);
      if (count >= min && mode === "lazy" && next(at)) return true;
      return within(count + 1, at, round, at) || (count >= min && mode === "greedy" && next(at));
    };
    const round = compile(body, decide);
    return (at) => within(0, -1, decide, at);
  }

  function group(index: number, inside: RegexNode, next: Step): Step {
    let start = -1;
    const body = compile(inside, (at) => {
      const saved = spans[index];
      spans[index] = [start, at];
      if (next(at)) return true;
      spans[index] = saved;
      return false;
    });
    return (at) => {
      const saved = start;
      start = at;
      const matched = body(at);
      start = saved;
      return matched;
    };
  }

  function behind(inside: RegexNode): Step {
    const [min, max] = lengthsOf(inside);
    let end = -1;
    const body = compile(inside, (at) => at === end);
    return (at) => {
      end = at;
      for (let start = at, length = 0; start >= 0 && length <= max; length++) {
        if (length >= min && body(start)) return true;
        start -= splitsPair(text, start - 1) ? 2 : 1;
      }
      return false;
    };
  }

  function compile(node: RegexNode, next: Step): Step {
    switch (node.kind) {
      case "sequence":
        return node.parts.reduceRight((rest, part) => compile(part, rest), next);
      case "choice": {
        const branches = node.parts.map((part) => compile(part, next));
        return (at) => branches.some((branch) => branch(at));
      }
      case "group":
        return group(node.index, node.body, next);
      case "repeat":
        return node.mode === "possessive" || "source" in node.body ? flatRepeat(node, next) : repeat(node, next);
      case "look": {
        const holds = node.behind ? behind(node.body) : compile(node.body, () => true);
        return (at) => holds(at) !== node.negated && next(at);
      }
      case "previousEnd":
        return (at) => at === previousEnd && next(at);
      case "backReference":
        return (at) => {
          const span = spans[node.index];
          if (!span || at + span[1] - span[0] > text.length) return false;
          const fold = (position: number): number => folded(text.codePointAt(position)!, node.folding);
          for (let from = span[0]; from < span[1]; from++) if (fold(from) !== fold(at++)) return false;
          return next(at);
        };
      default: {
        const advance = once(node.kind === "atomic" ? node.body : node);
        return (at) => {
          const end = advance(at);
          return end >= 0 && next(end);
        };
      }
    }
  }

  const attempt = once(root);
  return (subject, from, lastEnd) => {
    [text, previousEnd, spans] = [splitsPair(subject, from) ? brokenAt(subject, from) : subject, lastEnd, []];
    for (let start = from; start <= text.length; start += splitsPair(text, start + 1) ? 2 : 1) {
      const end = attempt(start);
      if (end < 0) continue;
      spans[0] = [start, end];
      const groups = Array.from(
        { length: groupCount + 1 },
        (_, index) => spans[index] && subject.slice(...spans[index]),
      );
      return { start, end, groups };
    }
    return undefined;
  };
}
