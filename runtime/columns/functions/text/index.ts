export * from "./concat.js";
import "./edits.js";
import "./letters.js";
import "./regex.js";
import "./search.js";
import "./slices.js";
