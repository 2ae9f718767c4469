// Java's character classes, as JavaScript source for the `u` flag.
import { remembering } from "../remember.js";

/** Matches one code point. `items` is what goes between brackets, for a set that is a plain list. */
export interface CharacterSet {
  readonly source: string;
  readonly items?: string;
}

/** Which letters count as the same. */
export type Folding = "none" | "ascii" | "unicode";

export function listOf(items: string): CharacterSet {
  return { source: `[${items}]`, items };
}

export function complement({ source, items }: CharacterSet): CharacterSet {
  return { source: items === undefined ? `(?:(?!${source})[^])` : `[^${items}]` };
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  if (sets.length === 1) return sets[0];
  const list = listOf(sets.map(({ items }) => items ?? "").join(""));
  const others = sets.filter(({ items }) => items === undefined);
  // A lookahead, since alternatives that overlap would backtrack exponentially.
  return others.length === 0 ? list : { source: `(?:(?=${[list, ...others].map((set) => set.source).join("|")})[^])` };
}

export function intersection(sets: readonly CharacterSet[]): CharacterSet {
  return sets.length === 1 ? sets[0] : { source: `(?:${sets.map(({ source }) => `(?=${source})`).join("")}[^])` };
}

function escaped(code: number): string {
  return `\\u{${code.toString(16)}}`;
}

/** Java maps one code point to one. */
function simply(code: number, mapping: "toUpperCase" | "toLowerCase"): number {
  const mapped = [...String.fromCodePoint(code)[mapping]()];
  return mapped.length === 1 || code === 0x130 ? mapped[0].codePointAt(0)! : code;
}

export function folded(code: number, folding: Folding): number {
  if (folding === "unicode") return simply(simply(code, "toUpperCase"), "toLowerCase");
  return folding === "ascii" && code >= 65 && code <= 90 ? code + 32 : code;
}

const LAST_CASED = 0x1e943;

const casedLetters = remembering((folding: Folding) => {
  const letters: { code: number; upper: number; lower: number }[] = [];
  const last = { none: 0, ascii: 127, unicode: LAST_CASED }[folding];
  for (let code = 65; code <= last; code++) {
    if (!/\p{Cased}/u.test(String.fromCodePoint(code))) continue;
    letters.push({ code, upper: simply(code, "toUpperCase"), lower: folded(code, folding) });
  }
  return letters;
});

export function single(code: number, folding: Folding): CharacterSet {
  const wanted = folded(code, folding);
  const caseless = folding === "unicode" && simply(code, "toUpperCase") === wanted;
  const twins = caseless ? [] : casedLetters(folding).filter(({ lower }) => lower === wanted);
  return listOf(escaped(code) + twins.map((twin) => escaped(twin.code)).join(""));
}

export function range(from: number, to: number, folding: Folding): CharacterSet {
  const inside = (code: number): boolean => code >= from && code <= to;
  const twins = casedLetters(folding).filter(({ code, upper, lower }) => !inside(code) && [upper, lower].some(inside));
  return listOf(`${escaped(from)}-${escaped(to)}${twins.map((twin) => escaped(twin.code)).join("")}`);
}

const UNICODE_WORD = "\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}";
const UNICODE_GRAPH = "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}";
const CASED = "\\p{Lowercase}\\p{Uppercase}\\p{Lt}";
const PUNCTUATION = "!-\\/:-@\\[-`\\{-~";

/** Each POSIX class in ASCII, and under the flag `U`. */
const POSIX = new Map<string, readonly [ascii: string, unicode: string]>([
  ["Lower", ["a-z", "\\p{Lowercase}"]],
  ["Upper", ["A-Z", "\\p{Uppercase}"]],
  ["Alpha", ["a-zA-Z", "\\p{Alphabetic}"]],
  ["Digit", ["0-9", "\\p{Nd}"]],
  ["Alnum", ["a-zA-Z0-9", "\\p{Alphabetic}\\p{Nd}"]],
  ["Punct", [PUNCTUATION, "\\p{P}"]],
  ["Graph", ["!-~", UNICODE_GRAPH]],
  ["Print", [" -~", `${UNICODE_GRAPH}\\p{Zs}`]],
  ["Blank", [" \\t", "\\p{Zs}\\t"]],
  ["Cntrl", ["\\x00-\\x1f\\x7f", "\\p{Cc}"]],
  ["XDigit", ["0-9a-fA-F", "\\p{Nd}\\p{Hex_Digit}"]],
  ["Space", [" \\t-\\r", "\\p{White_Space}"]],
]);

/** What follows `Is`, in any case. */
const BINARY_PROPERTIES = new Map(
  Object.entries({
    alphabetic: "\\p{Alphabetic}",
    assigned: "\\p{Assigned}",
    control: "\\p{Cc}",
    hexdigit: "\\p{Nd}\\p{Hex_Digit}",
    hex_digit: "\\p{Nd}\\p{Hex_Digit}",
    ideographic: "\\p{Ideographic}",
    joincontrol: "\\p{Join_Control}",
    join_control: "\\p{Join_Control}",
    letter: "\\p{L}",
    lowercase: "\\p{Lowercase}",
    uppercase: "\\p{Uppercase}",
    titlecase: "\\p{Lt}",
    punctuation: "\\p{P}",
    whitespace: "\\p{White_Space}",
    white_space: "\\p{White_Space}",
    word: UNICODE_WORD,
    ...Object.fromEntries([...POSIX].map(([name, [, unicode]]) => [name.toLowerCase(), unicode])),
  }),
);

const OTHER_PROPERTIES = new Map(
  Object.entries({
    ASCII: "\\x00-\\x7f",
    L1: "\\x00-\\xff",
    LD: "\\p{L}\\p{Nd}",
    all: "\\p{Any}",
    javaLowerCase: "\\p{Lowercase}",
    javaUpperCase: "\\p{Uppercase}",
    javaTitleCase: "\\p{Lt}",
    javaAlphabetic: "\\p{Alphabetic}",
    javaIdeographic: "\\p{Ideographic}",
    javaDigit: "\\p{Nd}",
    javaDefined: "\\p{Assigned}",
    javaLetter: "\\p{L}",
    javaLetterOrDigit: "\\p{L}\\p{Nd}",
    javaSpaceChar: "\\p{Z}",
    javaISOControl: "\\p{Cc}",
    javaWhitespace: "\\t-\\r\\x1c- \\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000",
  }),
);

const CATEGORY = /^(?:L[ultmoC]?|M[nec]?|N[dlo]?|Z[slp]?|C[cfosn]?|P[dsecoif]?|S[mcko]?)$/;

function category(name: string, ignoreCase: boolean): string | undefined {
  if (!CATEGORY.test(name)) return OTHER_PROPERTIES.get(name) ?? POSIX.get(name)?.[0];
  return ignoreCase && /^L[ult]$/.test(name) ? "\\p{LC}" : `\\p{${name}}`;
}

function script(name: string): string | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const items = `\\p{Script=${name.toLowerCase().replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase())}}`;
  try {
    return new RegExp(items, "u").source;
  } catch {
    return undefined;
  }
}

function propertyItems(name: string, ignoreCase: boolean, unicode: boolean): string | undefined {
  const [, key, value] = /^(\w+)=(.*)$/.exec(name) ?? [];
  if (/^(sc|script)$/i.test(key)) return script(value);
  if (/^(gc|general_category)$/i.test(key)) return category(value, ignoreCase);
  if (name.startsWith("Is")) {
    const rest = name.slice(2);
    return BINARY_PROPERTIES.get(rest.toLowerCase()) ?? category(rest, ignoreCase) ?? script(rest);
  }
  const posix = unicode ? [...POSIX].find(([each]) => each.toLowerCase() === name.toLowerCase()) : undefined;
  return posix?.[1][1] ?? category(name, ignoreCase);
}

/** The set of `\p{name}`. */
export function property(name: string, ignoreCase: boolean, unicode: boolean): CharacterSet | undefined {
  const items = propertyItems(name, ignoreCase, unicode);
  if (items === undefined) return undefined;
  if (ignoreCase && /^(a-z|A-Z)$/.test(items)) return listOf("a-zA-Z");
  return listOf(ignoreCase && /^\\p\{(Lowercase|Uppercase|Lt)\}$/.test(items) ? CASED : items);
}

/** The set of `\d`, `\W` and their kin. */
export function shorthand(letter: string, unicode: boolean): CharacterSet | undefined {
  const items = {
    d: unicode ? "\\p{Nd}" : "0-9",
    s: unicode ? "\\p{White_Space}" : " \\t-\\r",
    w: unicode ? UNICODE_WORD : "\\w",
    h: " \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000",
    v: "\\n-\\r\\x85\\u2028\\u2029",
  }[letter.toLowerCase()];
  if (items === undefined) return undefined;
  return letter === letter.toLowerCase() ? listOf(items) : complement(listOf(items));
}

/** `\b` or `\B`, as in Java 17: letters and digits of any script make words, with the marks on them. */
export function wordBoundary(unicode: boolean, negated: boolean): string {
  const word = unicode ? `[${UNICODE_WORD}]` : "[\\p{L}\\p{Nd}_]";
  const base = "[\\p{L}\\p{Nd}]\\p{Mn}*";
  const [before, after] = [`${word}|${base}`, `${word}|\\p{Mn}(?<=${base})`];
  const [ifInside, ifOutside] = negated ? ["=", "!"] : ["!", "="];
  return `(?:(?<=${before})(?${ifInside}${after})|(?<!${before})(?${ifOutside}${after}))`;
}
