// Looking for plain text and LIKE patterns.
import { defineFunction, type SqliteTools } from "../../../ir/definitions.js";
import { BINARY, BOOLEAN, INT, STRING, withNullable } from "../../../types/data-type.js";
import type { IntegerType } from "../../../types/spark-types.js";
import { codePointCount, codePointSlice } from "../../../values/code-points.js";
import { likeMatcher, parseLike, type LikeSegment } from "../../../values/like-pattern.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { constantText, readAs, suchAs } from "./arguments.js";
import { unlessNul } from "./sqlite-guards.js";

declare module "../../kinds.js" {
  interface StringExpr<T, N, Name, R> {
    /**
     * Whether `text` occurs in it.
     * @spark contains
     */
    contains<V extends TextArg>(text: V): Test<N, R, V>;
    /**
     * Whether it starts with `prefix`.
     * @spark startswith
     */
    startsWith<V extends TextArg>(prefix: V): Test<N, R, V>;
    /**
     * Whether it ends with `suffix`.
     * @spark endswith
     */
    endsWith<V extends TextArg>(suffix: V): Test<N, R, V>;
    /**
     * Whether all of it fits a pattern, where `%` is any text, `_` any one character, and a backslash escapes. Case counts.
     *
     * @example
     * users.email.like("%@example.___")
     * @spark LIKE
     */
    like<V extends TextArg>(pattern: V): Test<N, R, V>;
    /**
     * `like`, ignoring case.
     * @spark ILIKE
     */
    ilike<V extends TextArg>(pattern: V): Test<N, R, V>;
    /**
     * Where `text` first occurs, counting from 1; 0 if it does not.
     * @spark instr
     */
    inStr<V extends TextArg>(text: V): Result<IntegerType, N, R, V>;
    /**
     * Where `text` first occurs at or after a position, counting from 1; 0 if it does not.
     * @spark locate
     */
    locate<V extends [text: TextArg, from?: IntArg]>(
      ...args: V
    ): Result<IntegerType, N | NullOf<V[0]>, R | ReadsOf<V[number]>>;
  }
}

const TEST = { takes: [p.text, suchAs(p.text, "", "a", "b", " ", "é")], returns: BOOLEAN, infallible: true };

function containsSql(text: string, part: string): string {
  return `(instr(${text}, ${part}) > 0)`;
}

function startsWithSql(text: string, prefix: string, { bind }: SqliteTools): string | undefined {
  if (prefix.includes("\0")) return undefined;
  return `(substr(${text}, 1, ${codePointCount(prefix)}) = ${bind(prefix, STRING)})`;
}

/** On bytes, which a NUL does not stop. SQLite's `substr` of no bytes is null. */
function endsWithSql(text: string, suffix: string, { bind }: SqliteTools): string | undefined {
  const bytes = Buffer.from(suffix);
  if (bytes.length === 0) return undefined;
  return `(${text} <> '' AND substr(CAST(${text} AS BLOB), -${bytes.length}) = ${bind(bytes, BINARY)})`;
}

const CONTAINS = defineFunction({
  ...TEST,
  name: "contains",
  spark: "contains",
  evaluate: (text: string, part: string) => text.includes(part),
  sqlite: ([text, part]) => containsSql(text, part),
});

const STARTS_WITH = defineFunction({
  ...TEST,
  name: "startsWith",
  spark: "startswith",
  evaluate: (text: string, prefix: string) => text.startsWith(prefix),
  sqlite([text, prefix], { args }, tools) {
    const known = constantText(args[1]);
    return (known && startsWithSql(text, known, tools)) || `(instr(${text}, ${prefix}) = 1)`;
  },
});

const ENDS_WITH = defineFunction({
  ...TEST,
  name: "endsWith",
  spark: "endswith",
  evaluate: (text: string, suffix: string) => text.endsWith(suffix),
  sqlite: ([text], { args }, tools) => endsWithSql(text, constantText(args[1]) ?? "", tools),
});

function likeSql(text: string, segments: readonly LikeSegment[], tools: SqliteTools): string | undefined {
  if (!segments.some((segment) => segment.includes(null))) {
    const [first, second, third] = segments.map((segment) => segment.join(""));
    if (segments.length === 1) return `(${text} = ${tools.bind(first, STRING)})`;
    if (segments.length === 2 && second === "") return startsWithSql(text, first, tools);
    if (segments.length === 2 && first === "") return endsWithSql(text, second, tools);
    if (segments.length === 3 && first + third === "") return containsSql(text, tools.bind(second, STRING));
  }
  const glob = segments
    .map((segment) => segment.map((each) => each?.replace(/[*?[]/, "[$&]") ?? "?").join(""))
    .join("*");
  // GLOB limits a pattern's length, and reads these three characters as one.
  if (glob.length > 1000 || /[\0\ufffd-\uffff]/.test(glob)) return undefined;
  return unlessNul(text, `(${text} GLOB ${tools.bind(glob, STRING)})`, tools);
}

const likePattern = readAs(1, parseLike);
const LIKE_SIGNATURE = {
  takes: [p.text, suchAs(p.text, "%", "a%", "%a", "%a%", "_", "%a%b%", "_%_", "A_c", "%\\%%", "%[a]*?%", "%É%", "")],
  returns: BOOLEAN,
  prepare: likePattern.prepare,
  infallible: likePattern.isSound,
};

const LIKE = defineFunction({
  ...LIKE_SIGNATURE,
  name: "like",
  spark: ([text, pattern]) => `(${text} LIKE ${pattern})`,
  evaluate: (text: string, pattern: string) => likeMatcher(pattern)(text),
  sqlite: ([text], application, tools) =>
    likePattern.isSound(application) ? likeSql(text, parseLike(constantText(application.args[1])!), tools) : undefined,
});

const ILIKE = defineFunction({
  ...LIKE_SIGNATURE,
  name: "ilike",
  spark: ([text, pattern]) => `(${text} ILIKE ${pattern})`,
  evaluate: (text: string, pattern: string) => likeMatcher(pattern.toLowerCase())(text.toLowerCase()),
});

function locate(text: string, part: string, from = 1): number {
  if (from < 1) return 0;
  if (part === "") return 1;
  const at = text.indexOf(part, codePointSlice(text, 0, from - 1).length);
  return at < 0 ? 0 : codePointCount(text.slice(0, at)) + 1;
}

const IN_STR = defineFunction({
  ...TEST,
  name: "inStr",
  returns: INT,
  spark: "instr",
  evaluate: locate,
  sqlite: ([text, part]) => `instr(${text}, ${part})`,
});

const LOCATE = defineFunction({
  name: "locate",
  takes: [...TEST.takes, suchAs(p.int, 0, 1, 2, 5, -1)],
  optional: 1,
  handlesNulls: true,
  returns: ({ args }) => withNullable(INT, p.anyNullable(args.slice(0, 2))),
  infallible: true,
  spark: ([text, part, ...from]) => `locate(${[part, text, ...from].join(", ")})`,
  lazy:
    ([subject, sought, start = () => 1]) =>
    (slots) => {
      const from = start(slots) as number | null;
      if (from === null) return 0;
      const part = sought(slots) as string | null;
      const text = part === null ? null : (subject(slots) as string | null);
      return text === null ? null : locate(text, part!, from);
    },
});

defineMethods("string", {
  contains: method(CONTAINS),
  startsWith: method(STARTS_WITH),
  endsWith: method(ENDS_WITH),
  like: method(LIKE),
  ilike: method(ILIKE),
  inStr: method(IN_STR),
  locate: method(LOCATE),
});
