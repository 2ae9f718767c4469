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

/** Each segment takes its first place, so a match never backtracks. */
export const likeMatcher = remembering((pattern: string): ((text: string) => boolean) => {
  const steps = parseLike(pattern).map((segment, index, all) => {
    const source = segment.map((each) => (each === null ? "." : `\\u{${each.codePointAt(0)!.toString(16)}}`)).join("");
    return new RegExp(source + (index === all.length - 1 ? "$" : ""), index === 0 ? "suy" : "sug");
  });
  return (text) => {
    let at = 0;
    for (const step of steps) {
      step.lastIndex = at;
      if (!step.test(text)) return false;
      at = step.lastIndex;
    }
    return true;
  };
});
