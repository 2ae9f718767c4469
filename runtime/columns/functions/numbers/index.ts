export * from "./arithmetic.js";
export * from "./random.js";
