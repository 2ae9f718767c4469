import { preview, sparkError } from "../errors/errors.js";
import { remembering } from "./remember.js";

/** The text between two `%`. Null stands for `_`. */
export type LikeSegment = readonly (string | null)[];

export function parseLike(pattern: string): LikeSegment[] {
  const segments: (string | null)[][] = [[]];
  for (const [token, escaped] of pattern.matchAll(/\\(.?)|./gsu)) {
    if (escaped !== undefined && !/[%_\\]/.test(escaped)) {
      throw sparkError(
        `INVALID_FORMAT.${escaped ? "ESC_IN_THE_MIDDLE" : "ESC_AT_THE_END"}`,
        `In the pattern ${preview(pattern)}, a backslash must be followed by %, _ or another backslash.`,
      );
    }
    if (token === "%") segments.push([]);
    else segments.at(-1)!.push(token === "_" ? null : (escaped ?? token));
  }
  return segments;
}

/** Where a segment that starts at a position ends, or -1. */
function endOf(segment: LikeSegment, text: string, start: number): number {
  let at = start;
  for (const part of segment) {
    if (part === null ? at >= text.length : !text.startsWith(part, at)) return -1;
    at += part?.length ?? widthAt(text, at);
  }
  return at;
}

function widthAt(text: string, at: number): number {
  return text.codePointAt(at)! > 0xffff ? 2 : 1;
}

/** Each segment takes its first place, so a match never backtracks. */
export const likeMatcher = remembering((pattern: string): ((text: string) => boolean) => {
  const segments = parseLike(pattern);
  return (text) => {
    let at = 0;
    return segments.every((segment, index) => {
      for (let start = at; start <= (index === 0 ? 0 : text.length); start += widthAt(text, start)) {
        at = endOf(segment, text, start);
        if (index === segments.length - 1 ? at === text.length : at >= 0) return true;
      }
      return false;
    });
  };
});
