export * from "./arithmetic.js";
import "./fields.js";
import "./instants.js";
export * from "./now.js";
import "./patterns.js";
import "./window.js";
