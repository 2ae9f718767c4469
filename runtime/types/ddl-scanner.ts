import { DoricError } from "../errors/errors.js";

/** A mistake in DDL text, with its position. */
export class DdlError extends DoricError {
  constructor(
    readonly reason: string,
    readonly offset: number,
  ) {
    super(`[PARSE_SYNTAX_ERROR] ${reason} (at character ${offset + 1})`, { errorClass: "PARSE_SYNTAX_ERROR" });
  }
}

const BLANK = /\s+|--[^\n]*/y;
const WORD = /[\p{L}\p{N}\p{M}_$]+/uy;
const RAW_STRING = /[rR](?:'[^']*'|"[^"]*")/y;
const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  t: "\t",
  r: "\r",
  b: "\b",
  0: "\0",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

/** Reads the tokens of Spark's DDL, passing over blanks and comments. */
export class DdlScanner {
  constructor(
    readonly text: string,
    public offset = 0,
  ) {}

  /** The next character that is not blank; empty at the end. */
  peek(): string {
    for (;;) {
      if (this.text.startsWith("/*", this.offset)) this.skipComment();
      else if (this.match(BLANK) === undefined) return this.text.charAt(this.offset);
    }
  }

  fail(reason: string, offset = this.offset): never {
    throw new DdlError(reason, offset);
  }

  /** Fails by saying what should have come next, and what did. */
  expected(what: string): never {
    const found = this.peek() === "" ? "the end" : JSON.stringify(/^\w+|^./su.exec(this.text.slice(this.offset))?.[0]);
    return this.fail(`expected ${what} but found ${found}`);
  }

  /** Consumes a punctuation mark if it is next. */
  accept(mark: string): boolean {
    if (this.peek() !== mark) return false;
    this.offset++;
    return true;
  }

  expect(mark: string): void {
    if (!this.accept(mark)) this.expected(`"${mark}"`);
  }

  /** Consumes a bare word if one is next. */
  word(): string | undefined {
    this.peek();
    return this.match(WORD);
  }

  /** Consumes these lower-case keywords if all of them are next, in any case. */
  keywords(...words: string[]): boolean {
    const start = this.offset;
    if (words.every((word) => this.word()?.toLowerCase() === word)) return true;
    this.offset = start;
    return false;
  }

  /** A bare or backticked name. */
  identifier(): string {
    if (this.peek() !== "`") return this.word() ?? this.expected("a name");
    let end = this.text.indexOf("`", this.offset + 1);
    while (end >= 0 && this.text[end + 1] === "`") end = this.text.indexOf("`", end + 2);
    if (end < 0) this.fail("this quoted name never ends");
    const name = this.text.slice(this.offset + 1, end).replaceAll("``", "`");
    this.offset = end + 1;
    return name;
  }

  integer(): number {
    this.peek();
    return Number(this.match(/\d+/y) ?? this.expected("a whole number"));
  }

  /** A string literal. Adjacent ones are joined, as in Spark. */
  string(): string {
    let value: string | undefined;
    for (;;) {
      const quote = this.peek();
      const part = quote === "'" || quote === '"' ? this.quoted(quote) : this.match(RAW_STRING)?.slice(2, -1);
      if (part === undefined) break;
      value = (value ?? "") + part;
    }
    return value ?? this.expected("a quoted string");
  }

  private quoted(quote: string): string {
    const start = this.offset++;
    let value = "";
    for (;;) {
      const character = this.text[this.offset++] ?? this.fail("this string never ends", start);
      if (character === "\\") value += this.escape();
      else if (character !== quote) value += character;
      else if (this.text[this.offset] === quote) value += this.text[this.offset++];
      else return value;
    }
  }

  private escape(): string {
    const code = this.match(/u[0-9a-fA-F]{4}/y);
    if (code) return String.fromCharCode(parseInt(code.slice(1), 16));
    const character = this.text.charAt(this.offset++);
    return ESCAPES[character] ?? character;
  }

  private skipComment(): void {
    const start = this.offset;
    const marks = /\/\*|\*\//g;
    marks.lastIndex = start;
    let depth = 0;
    do {
      const mark = marks.exec(this.text) ?? this.fail("this comment never ends", start);
      depth += mark[0] === "/*" ? 1 : -1;
    } while (depth > 0);
    this.offset = marks.lastIndex;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.text)?.[0];
    if (found !== undefined) this.offset += found.length;
    return found;
  }
}
