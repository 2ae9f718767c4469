import { DoricError, preview } from "./errors.js";
import { didYouMean } from "./suggest.js";

/** Refuses an option that would otherwise be passed over in silence. */
export function checkOptionNames(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new DoricError(`The options of ${owner} must be an object, but got ${preview(options)}.`);
  }
  for (const name in options) {
    if (!known.includes(name)) throw new DoricError(`${owner} has no option \`${name}\`.${didYouMean(name, known)}`);
  }
}
