export * from "./array-access.js";
export * from "./array-building.js";
export * from "./array-lambdas.js";
export * from "./array-order.js";
export * from "./array-sets.js";
export * from "./generators.js";
export * from "./map-building.js";
export * from "./maps.js";
export type * from "./typing.js";
