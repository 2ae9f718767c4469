// JSON a token at a time. Spark reads on after a mistake inside a field, so where a mistake leaves the reader matters.
import type { OptionReader } from "./options.js";

export interface JsonSyntax {
  readonly singleQuotes?: boolean;
  readonly controlCharacters?: boolean;
  readonly comments?: boolean;
  readonly bareNames?: boolean;
  readonly leadingZeros?: boolean;
  readonly nonNumbers?: boolean;
  readonly anyEscape?: boolean;
}

export function syntaxOf(options: OptionReader): JsonSyntax {
  return {
    singleQuotes: options.flag("allowSingleQuotes", true),
    controlCharacters: options.flag("allowUnquotedControlChars"),
    comments: options.flag("allowComments"),
    bareNames: options.flag("allowUnquotedFieldNames"),
    leadingZeros: options.flag("allowNumericLeadingZeros"),
    nonNumbers: options.flag("allowNonNumericNumbers", true),
    anyEscape: options.flag("allowBackslashEscapingAnyCharacter"),
  };
}

export type Token = "{" | "}" | "[" | "]" | "name" | "string" | "integer" | "real" | "true" | "false" | "null" | "end";

/** One error serves for all, since bad records can be many and a stack trace is slow. */
export const MALFORMED = new Error("Malformed JSON");

const MAX_DEPTH = 1000;
const MAX_DIGITS = 1000;
const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };
const SPACE = /[ \t\r\n]*/y;
const SPACE_AND_COMMENTS = /(?:[ \t\r\n]|\/\/[^\r\n]*|\/\*[^]*?\*\/)*/y;
const NUMBER = /-?(\d*)(\.\d*)?([eE][+-]?\d*)?/y;
const WORD = /[\p{ID_Continue}$]*/uy;
const NON_NUMBER = /(?:NaN|[+-]?Infinity|[+-]INF)(?!\w)/y;

interface Scope {
  readonly closer: "}" | "]" | undefined;
  count: number;
  name?: string;
}

export class JsonTokens {
  token: Token = "end";
  private at = 0;
  private readonly scopes: Scope[] = [{ closer: undefined, count: 0 }];
  /** A field's value is read with its name. */
  private pending: Token = "end";
  /** The quote of a string that has not been read to its end. */
  private openQuote = "";
  private lastText = "";

  constructor(
    private readonly source: string,
    private readonly syntax: JsonSyntax,
  ) {}

  /** The name of the field that the token is in. */
  get name(): string | undefined {
    return this.scopes.at(this.token === "{" || this.token === "[" ? -2 : -1)?.name;
  }

  /** The text of a string or a number. */
  text(): string {
    const quote = this.openQuote;
    this.openQuote = "";
    return quote ? (this.lastText = this.quoted(quote)) : this.lastText;
  }

  next(): Token {
    if (this.token === "name") {
      const { pending } = this;
      this.pending = "end";
      return this.enter(pending);
    }
    this.text();
    const scope = this.scopes.at(-1)!;
    let first = this.significant();
    if (first === "" && !scope.closer) return (this.token = "end");
    if (first === "}" || first === "]") {
      if (first !== scope.closer) throw MALFORMED;
      this.scopes.pop();
      return (this.token = first);
    }
    if (scope.closer && scope.count++ > 0) {
      if (first !== ",") throw MALFORMED;
      first = this.significant();
    }
    if (scope.closer !== "}") return this.enter(this.value(first));
    scope.name = this.isQuote(first) ? this.quoted(first) : this.bareName(first);
    this.token = "name";
    if (this.significant() !== ":") throw MALFORMED;
    this.pending = this.value(this.significant());
    return this.token;
  }

  /** Moves on, and says whether the object or array goes on. */
  nextBefore(closer: Token): boolean {
    return this.next() !== closer && this.token !== "end";
  }

  /** From the start of an object or an array, moves to its end. */
  skipChildren(): void {
    if (this.token !== "{" && this.token !== "[") return;
    const depth = this.scopes.length;
    while (this.scopes.length >= depth) if (this.next() === "end") throw MALFORMED;
  }

  private enter(token: Token): Token {
    if (token === "{" || token === "[") this.scopes.push({ closer: token === "{" ? "}" : "]", count: 0 });
    if (this.scopes.length > MAX_DEPTH + 1) throw MALFORMED;
    return (this.token = token);
  }

  private take(form: RegExp, from = this.at): RegExpExecArray | null {
    form.lastIndex = from;
    const match = form.exec(this.source);
    if (match) this.at = form.lastIndex;
    return match;
  }

  private character(): string {
    return this.at < this.source.length ? this.source[this.at++] : "";
  }

  private significant(): string {
    if (this.source[this.at] <= "/") this.take(this.syntax.comments ? SPACE_AND_COMMENTS : SPACE);
    return this.character();
  }

  private isQuote(character: string): boolean {
    return character === '"' || (character === "'" && this.syntax.singleQuotes === true);
  }

  private bareName(first: string): string {
    const name = first && this.syntax.bareNames && this.take(/[\p{ID_Continue}$@#*+-]+/uy, this.at - 1)?.[0];
    if (!name) throw MALFORMED;
    return name;
  }

  private quoted(quote: string): string {
    let [text, from] = ["", this.at];
    for (let next = this.character(); next !== quote; next = this.character()) {
      if (next === "" || (next < " " && !this.syntax.controlCharacters)) throw MALFORMED;
      if (next !== "\\") continue;
      text += this.source.slice(from, this.at - 1) + this.escaped();
      from = this.at;
    }
    return text + this.source.slice(from, this.at - 1);
  }

  private escaped(): string {
    const letter = this.character();
    if (letter === "u") {
      const digits = this.take(/[\da-f]{0,3}[^]?/iy)![0];
      if (!/^[\da-f]{4}$/i.test(digits)) throw MALFORMED;
      return String.fromCharCode(parseInt(digits, 16));
    }
    if (letter in ESCAPES) return ESCAPES[letter];
    if (letter && (letter === "\\" || letter === "/" || this.isQuote(letter) || this.syntax.anyEscape)) return letter;
    throw MALFORMED;
  }

  private value(first: string): Token {
    if (first === "{" || first === "[") return first;
    if (first === "") throw MALFORMED;
    if (this.isQuote(first)) {
      this.openQuote = first;
      if (first === "'") this.text();
      return "string";
    }
    const special = this.syntax.nonNumbers && "NI+-".includes(first) && this.take(NON_NUMBER, this.at - 1);
    if (special) {
      this.lastText = special[0].replace("INF", "Infinity");
      return "real";
    }
    if (first === "-" || (first >= "0" && first <= "9")) return this.number();
    const word = /[\p{L}_$]/u.test(first) ? first + this.take(WORD)![0] : "";
    if (word === "true" || word === "false" || word === "null") return word;
    throw MALFORMED;
  }

  private number(): Token {
    const start = this.at - 1;
    const [text, whole, fraction, exponent] = this.take(NUMBER, start)!;
    if (/^0\d/.test(whole) && !this.syntax.leadingZeros) {
      this.at = start + text.indexOf("0") + 1;
      throw MALFORMED;
    }
    if (whole === "" || fraction === "." || !/\d$/.test(text)) {
      this.character();
      throw MALFORMED;
    }
    const runsOn = this.scopes.length === 1 && /[^ \t\r\n]/.test(this.character());
    if (runsOn || text.replace(/\D/g, "").length > MAX_DIGITS) throw MALFORMED;
    this.lastText = text;
    return fraction || exponent ? "real" : "integer";
  }
}
