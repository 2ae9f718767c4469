// Spark counts characters by code point, where JavaScript counts UTF-16 units.

const SURROGATE = /[\ud800-\udfff]/;

/** Something with a string's `length` and `slice`, by code point. */
function indexable(text: string): string | string[] {
  return SURROGATE.test(text) ? [...text] : text;
}

export function codePointCount(text: string): number {
  return indexable(text).length;
}

/** Positions count from 0, and may lie outside the text. */
export function codePointSlice(text: string, start: number, end = Infinity): string {
  const slice = indexable(text).slice(Math.max(start, 0), Math.max(end, 0));
  return typeof slice === "string" ? slice : slice.join("");
}

/** SQL's substring: 1 is the first character, as is 0, and -1 the last. */
export function substring(text: string, position: number, length = 2 ** 31 - 1): string {
  const start = position > 0 ? position - 1 : position < 0 ? codePointCount(text) + position : 0;
  return codePointSlice(text, start, start + length);
}

/** Java writes half a surrogate pair as a question mark. */
export function withoutHalfPairs(text: string): string {
  return text.isWellFormed() ? text : text.replace(/\p{Surrogate}/gu, "?");
}
