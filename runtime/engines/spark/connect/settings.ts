// The settings of a session.
import { DoricError, preview, sparkError } from "../../../errors/errors.js";
import type { SessionOptions } from "../../../frame/options.js";

/** What expressions mean, how our SQL is read, and how results arrive. A server's own defaults may differ. */
const PINNED = {
  "ansi.enabled": true,
  "session.timeZone": "UTC",
  "variable.substitute": false,
  caseSensitive: false,
  groupByOrdinal: true,
  "ansi.enforceReservedKeywords": false,
  "parser.escapedStringLiterals": false,
  "parser.quotedRegexColumnNames": false,
  timestampType: "TIMESTAMP_LTZ",
  storeAssignmentPolicy: "ANSI",
  mapKeyDedupPolicy: "EXCEPTION",
  "legacy.timeParserPolicy": "CORRECTED",
  "decimalOperations.allowPrecisionLoss": true,
  "sources.partitionOverwriteMode": "STATIC",
  "files.ignoreCorruptFiles": false,
  "files.ignoreMissingFiles": false,
  "csv.parser.columnPruning.enabled": false,
  "execution.arrow.useLargeVarTypes": false,
  "execution.arrow.compression.codec": "none",
};

const DEFAULTS = {
  "analyzer.maxIterations": 10_000,
  "parquet.outputTimestampType": "TIMESTAMP_MICROS",
};

const FAULTY_RULES = [
  // It loses the columns that a correlated subquery reads, and the query fails with "key not found".
  "PushProjectionThroughUnion",
  // It drops the sort under an OFFSET that is then joined, so other rows are skipped. We write no needless sorts.
  "EliminateSorts",
].map((rule) => `org.apache.spark.sql.catalyst.optimizer.${rule}`);
const EXCLUDED_RULES = "spark.sql.optimizer.excludedRules";

const prefixed = (settings: object): [string, string][] =>
  Object.entries(settings).map(([key, value]) => [`spark.sql.${key}`, String(value)]);

export function settingsFor(given: SessionOptions["spark"] = {}): { key: string; value: string }[] {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw new DoricError(`The option \`spark\` must be an object of settings, but got ${preview(given)}.`);
  const pinned = new Map(prefixed(PINNED));
  const settings = new Map(prefixed(DEFAULTS));
  for (const [key, value] of Object.entries(given)) {
    if (!["string", "number", "boolean"].includes(typeof value))
      throw new DoricError(`The Spark setting ${key} must be a string, a number or a boolean.`);
    const required = pinned.get(key);
    if (required !== undefined && required.toLowerCase() !== String(value).toLowerCase()) {
      const reason = "so that a program gives the same answers on every engine";
      throw sparkError("CANNOT_MODIFY_CONFIG", `${key} is always ${required}, ${reason}.`);
    }
    settings.set(key, String(value));
  }
  settings.set(EXCLUDED_RULES, [FAULTY_RULES, settings.get(EXCLUDED_RULES) ?? []].flat().join());
  return [...new Map([...settings, ...pinned])].map(([key, value]) => ({ key, value }));
}
