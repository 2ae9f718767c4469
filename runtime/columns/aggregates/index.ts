export * from "./basic.js";
export * from "./custom.js";
export * from "./picks.js";
export * from "./sum.js";
