// Checks the paths and options of file reads and writes, the same way for every engine.
import { DoricError, preview } from "../errors/errors.js";
import { checkOptionNames } from "../errors/options.js";
import type { AnyReadOptions, AnyWriteOptions, FileFormat } from "../ir/files.js";
import { readPattern } from "../values/datetime-pattern.js";

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];
type Rules<Options> = { readonly [Name in keyof Options]?: Rule };

const text = (expected: string, form: RegExp): Rule => [
  expected,
  (value) => typeof value === "string" && form.test(value),
];
const oneOf = (...choices: string[]): Rule => [
  `one of ${choices.map((choice) => `"${choice}"`).join(", ")}`,
  (value) => choices.includes(value as string),
];

function isEncoding(name: unknown): boolean {
  try {
    return typeof name === "string" && new TextDecoder(name).encoding !== "";
  } catch {
    return false;
  }
}

const FLAG: Rule = ["true or false", (value) => typeof value === "boolean"];
const CALLBACK: Rule = ["a function", (value) => typeof value === "function"];
const TEXTS: Rule = [
  "an array of strings",
  (value) => Array.isArray(value) && value.every((item) => typeof item === "string"),
];
/** An invalid pattern throws Spark's own error. */
const PATTERN: Rule = [
  "a datetime pattern",
  (value) => typeof value === "string" && readPattern(value, "parse").length > 0,
];
const DELIMITER = text("text without a quote or a line end", /^[^"\r\n]+$/);

const TRANSFER = {
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  onProgress: CALLBACK,
} satisfies Rules<AnyReadOptions>;
const READ_PARQUET: Rules<AnyReadOptions & { schema: unknown }> = {
  ...TRANSFER,
  schema: ["a table or a shape", (value) => typeof value === "object" && value !== null],
  allowMissingColumns: FLAG,
};
const READ_JSON: Rules<AnyReadOptions> = {
  ...READ_PARQUET,
  encoding: ['the name of an encoding, such as "windows-1251"', isEncoding],
  dateFormat: PATTERN,
  timestampFormat: PATTERN,
  onBadRow: CALLBACK,
};
const READ: Record<FileFormat, Rules<AnyReadOptions>> = {
  parquet: READ_PARQUET,
  json: READ_JSON,
  csv: {
    ...READ_JSON,
    header: FLAG,
    delimiter: DELIMITER,
    quote: text("one ASCII character, or none", /^[!-~]?$/),
    escape: text("one ASCII character", /^[!-~]$/),
    skipLines: ["a whole number, 0 or more", (value) => Number.isSafeInteger(value) && (value as number) >= 0],
    nullValues: TEXTS,
    decimalSeparator: oneOf(".", ","),
    trim: FLAG,
  },
};

const WRITE_JSON: Rules<AnyWriteOptions> = {
  ...TRANSFER,
  mode: oneOf("error", "ignore", "append", "overwrite", "overwritePartitions"),
  partitionBy: TEXTS,
  singleFile: FLAG,
  compression: oneOf("gzip", "none"),
};
const WRITE: Record<FileFormat, Rules<AnyWriteOptions>> = {
  json: WRITE_JSON,
  parquet: { ...WRITE_JSON, compression: oneOf("snappy", "gzip", "none") },
  csv: {
    ...WRITE_JSON,
    header: FLAG,
    delimiter: DELIMITER,
    nullValue: text("text without a line end or spaces around it", /^(?:\S(?:.*\S)?)?$/),
    spreadsheet: FLAG,
  },
};

function check(verb: string, paths: readonly unknown[], options: object, rules: Partial<Record<string, Rule>>): void {
  if (paths.length === 0 || paths.some((path) => typeof path !== "string" || path === "" || path.includes("\0"))) {
    throw new DoricError(`${verb} needs a path, but got ${preview(paths.length === 1 ? paths[0] : paths)}.`);
  }
  checkOptionNames(verb, options, Object.keys(rules));
  for (const [name, value] of Object.entries(options)) {
    const [expected, holds] = rules[name]!;
    if (value === undefined || holds(value)) continue;
    throw new DoricError(`The option \`${name}\` of ${verb} must be ${expected}, but got ${preview(value)}.`);
  }
}

export function checkRead(format: FileFormat, paths: readonly string[], options: AnyReadOptions): void {
  check(`read.${format}`, paths, options, READ[format]);
  if (options.quote && options.delimiter?.includes(options.quote)) {
    throw new DoricError("The options `quote` and `delimiter` of read.csv must differ.");
  }
}

export function checkWrite(format: FileFormat, path: string, options: AnyWriteOptions): void {
  check(`write.${format}`, [path], options, WRITE[format]);
  if (options.singleFile && (options.partitionBy?.length || options.mode === "append")) {
    throw new DoricError(`\`singleFile\` cannot go with \`partitionBy\` or the mode "append", which need a folder.`);
  }
}
