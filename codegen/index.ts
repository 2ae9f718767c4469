// The generator as functions, for build scripts. Each takes the command's flags as options.
export { GeneratorError, type Diagnostic, type Place } from "./diagnostics.js";
export type { Options } from "./options.js";
export { check, type CheckOptions, type CheckResult } from "./sync/check.js";
export type { Difference } from "./sync/compare.js";
export { generate, type GenerateResult } from "./sync/generate.js";
export { pull, type PullOptions, type PullResult } from "./sync/pull.js";
export { watch, type WatchOptions } from "./sync/watch.js";
export type { ChangeKind, SchemaChange } from "./diff/changes.js";
export { diff, type Change, type DiffOptions, type DiffResult } from "./diff/diff.js";
export type { Use } from "./diff/uses.js";
