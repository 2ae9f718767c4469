export * from "./concat.js";
export * from "./digests.js";
import "./edits.js";
export * from "./encodings.js";
export * from "./format.js";
import "./letters.js";
import "./regex.js";
import "./search.js";
import "./slices.js";
