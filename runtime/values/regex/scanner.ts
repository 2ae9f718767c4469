// The parts of a Java pattern that stand for one character: escapes and classes.
import { preview, sparkError, unsupported, type DoricError } from "../../errors/errors.js";
import * as sets from "./character-sets.js";
import type { CharacterSet, Folding } from "./character-sets.js";

const MAX_NESTING = 200;
const CONTROL_ESCAPES: Readonly<Record<string, number>> = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 };

/** Rewrites each `\Q...\E` as escapes. */
function unquoted(pattern: string): string {
  const escape = (character: string): string => `\\x{${character.codePointAt(0)!.toString(16)}}`;
  return pattern.replace(
    /\\Q(.*?)(?:\\E|$)|\\./gs,
    (all, quoted?: string) => quoted?.replace(/[^a-z]/giu, escape) ?? all,
  );
}

export class Scanner {
  /** The letters of the flags that are on. */
  flags = "";
  private readonly text: string;
  private position = 0;
  private depth = 0;

  constructor(private readonly pattern: string) {
    this.text = unquoted(pattern);
  }

  get folding(): Folding {
    return !this.has("i") ? "none" : this.has("u") ? "unicode" : "ascii";
  }

  has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  invalid(reason: string): DoricError {
    const message = `${preview(this.pattern)} is not a Java regular expression: ${reason}.`;
    return sparkError("INVALID_PARAMETER_VALUE.PATTERN", message);
  }

  refused(feature: string): DoricError {
    return unsupported(`${feature} in the regular expression ${preview(this.pattern)}`, "only Spark can run it.");
  }

  nested<Out>(read: () => Out): Out {
    if (++this.depth > MAX_NESTING) throw this.refused(`Nesting deeper than ${MAX_NESTING}`);
    const result = read();
    this.depth--;
    return result;
  }

  /** Takes what a sticky expression matches here. */
  take(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.position;
    const match = expression.exec(this.text);
    if (match) this.position += match[0].length;
    return match;
  }

  /** The next character that counts, or "" at the end. */
  peek(): string {
    const ignored = this.has("d") ? /[ \t-\r]+|#[^\n]*/y : /[ \t-\r]+|#[^\n\r\x85\u2028\u2029]*/y;
    if (this.has("x")) while (this.take(ignored));
    const code = this.text.codePointAt(this.position);
    return code === undefined ? "" : String.fromCodePoint(code);
  }

  next(): string {
    const character = this.peek();
    this.position += character.length;
    return character;
  }

  skip(character: string): boolean {
    return this.peek() === character && this.next() !== "";
  }

  /** What follows a backslash: a code point or a set. */
  escape(): number | CharacterSet {
    const letter = this.take(/./suy)?.[0];
    if (letter === undefined) throw this.invalid("it ends with a backslash");
    if (!/[a-zA-Z0-9]/.test(letter)) return letter.codePointAt(0)!;
    if (letter === "p" || letter === "P") return letter === "p" ? this.property() : sets.complement(this.property());
    if (letter === "N" && this.take(/\{/y)) throw this.refused("\\N{name}");
    const found = CONTROL_ESCAPES[letter] ?? sets.shorthand(letter, this.has("U")) ?? this.codeEscape(letter);
    if (found !== undefined) return found;
    if (this.has("x") && "0xuc".includes(letter) && this.take(/[{\w]*[\s#]/y))
      throw this.refused("A blank in an escape");
    throw this.invalid(`\\${letter} is not a valid escape here`);
  }

  private codeEscape(letter: string): number | undefined {
    const number = (digits: RegExp, radix: number): number | undefined => {
      const match = this.take(digits);
      const code = match ? parseInt(match[1] ?? match[0], radix) : Infinity;
      return code <= 0x10ffff ? code : undefined;
    };
    if (letter === "0") return number(/[0-3][0-7]{2}|[0-7]{1,2}/y, 8);
    if (letter === "x") return number(/[\da-f]{2}|\{([\da-f]+)\}/iy, 16);
    if (letter === "c") return this.peek() === "" ? undefined : this.next().codePointAt(0)! ^ 64;
    const unit = letter === "u" ? number(/[\da-f]{4}/iy, 16) : undefined;
    const low = unit !== undefined && unit >> 10 === 0x36 ? number(/\\u([dD][c-fC-F][\da-fA-F]{2})/y, 16) : undefined;
    return low === undefined ? unit : String.fromCharCode(unit!, low).codePointAt(0);
  }

  private property(): CharacterSet {
    const match = this.peek() === "{" ? this.take(/\{([^}]*)\}/y) : this.take(/(.)/suy);
    if (!match) throw this.invalid("a \\p is not complete");
    const set = sets.property(match[1], this.has("i"), this.has("U"));
    if (set) return set;
    if (/^(In|Is|java)|[=\s]/.test(match[1])) throw this.refused(`\\p{${match[1]}}`);
    throw this.invalid(`there is no class \\p{${match[1]}}`);
  }

  /** What follows an opening bracket. */
  characterClass(): CharacterSet {
    const negated = this.take(/\^/y);
    const operands: CharacterSet[][] = [[]];
    for (let first = true; first || !this.skip("]"); first = false) {
      if (this.peek() === "") throw this.invalid("a [ is not closed");
      const operand = operands.at(-1)!;
      if (this.take(/&&/y)) {
        if (operand.length === 0 || "]&".includes(this.peek() || " ")) throw this.refused("&& without two operands");
        operands.push([]);
      } else if (this.has("x") && this.take(/&[\s#]/y)) throw this.refused("A blank after & in a class");
      else operand.push(this.skip("[") ? this.nested(() => this.characterClass()) : this.classItem());
    }
    const set = sets.intersection(operands.map(sets.union));
    return negated ? sets.complement(set) : set;
  }

  private classCharacter(): number | CharacterSet {
    // At either end of a range, \v is the vertical tab.
    if (this.take(/\\v(?=-)/y)) return 11;
    const character = this.next();
    if (character === "") throw this.invalid("a [ is not closed");
    return character === "\\" ? this.escape() : character.codePointAt(0)!;
  }

  private classItem(): CharacterSet {
    const from = this.classCharacter();
    if (typeof from !== "number") return from;
    if (this.peek() !== "-" || !this.take(/-(?![[\]])/y)) return sets.single(from, this.folding);
    const to = this.take(/\\v/y) ? 11 : this.classCharacter();
    if (typeof to !== "number" || to < from) throw this.invalid("a range of characters is out of order");
    return sets.range(from, to, this.folding);
  }
}
