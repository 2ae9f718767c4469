import fs from "node:fs";
import { join, resolve } from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { readSettings } from "../config/settings.js";
import { Diagnostics, fail, failOnSystemError } from "../diagnostics.js";
import { discover } from "../files/discover.js";
import { isObject, parseJson } from "../files/document.js";
import { disk } from "../files/file-tree.js";
import { Repository } from "../files/git.js";
import { replaceFile } from "../files/replace-file.js";
import { Source } from "../files/source.js";
import { CONFIG_FILE, type Options } from "../options.js";
import { installHook, type HookOutcome } from "./hook.js";

export interface InitResult {
  /** The files that were made or changed. */
  readonly written: readonly string[];
  /** Undefined outside a git repository. */
  readonly hook: HookOutcome | undefined;
}

const SAMPLE_SCHEMA = `-- Replace this with your own: CREATE TABLE scripts, Spark's JSON, JSON Schema or Parquet files.
CREATE TABLE users (
  id BIGINT NOT NULL PRIMARY KEY,
  name STRING NOT NULL,
  email STRING COMMENT 'Absent until it is confirmed.',
  score INT NOT NULL,
  joined DATE
);
`;

/** Sets a project up, and keeps whatever part of that is there already. */
export async function init(options: Pick<Options, "cwd" | "schemas" | "out">): Promise<InitResult> {
  const cwd = resolve(options.cwd ?? "");
  const configFile = join(cwd, CONFIG_FILE);
  const files = new Map<string, string>();

  if (!fs.existsSync(configFile)) {
    const { schemas = ["schemas"], out = "generated" } = options;
    const config = { $schema: "./node_modules/doric-gen/config.schema.json", schemas, out };
    files.set(configFile, `${JSON.stringify(config, null, 2)}\n`);
  } else if (options.schemas || options.out)
    fail("there is a config already; set the paths there", { file: configFile });

  const diagnostics = new Diagnostics();
  const { schemas, out } = readSettings(disk, options, diagnostics);
  diagnostics.throwErrors(cwd);
  const folder = resolve(schemas[0].base, schemas[0].text);
  const isEmpty = (await discover(disk, schemas, [out, configFile], new Diagnostics())).length === 0;
  if (isEmpty && !/[*?{[]|\.\w+$/.test(schemas[0].text)) files.set(join(folder, "users.sql"), SAMPLE_SCHEMA);

  const manifestFile = join(cwd, "package.json");
  const manifest = withScript(manifestFile);
  if (manifest !== undefined) files.set(manifestFile, manifest);

  let hook: HookOutcome | undefined;
  try {
    for (const [file, text] of files) replaceFile(file, text);
    const repository = Repository.find(cwd);
    hook = repository && installHook(repository, cwd);
  } catch (error) {
    failOnSystemError(error, "set the project up", cwd);
  }
  return { written: [...files.keys()], hook };
}

/** The text of package.json with a script that generates, in the file's own layout. Undefined if it has one. */
function withScript(file: string): string | undefined {
  if (!fs.existsSync(file)) {
    return `${JSON.stringify({ private: true, type: "module", scripts: { generate: "doric-gen" } }, null, 2)}\n`;
  }
  const bytes = disk.read(file);
  const source = new Source(file, bytes);
  const { value, placeOf } = parseJson(source);
  const scripts = isObject(value) ? (value.scripts ?? {}) : undefined;
  if (!isObject(scripts)) return fail('expected an object with "scripts"', placeOf(["scripts"]));
  if (Object.values(scripts).some((script) => /\bdoric-gen\s*($|&|--(?!check|watch))/.test(String(script))))
    return undefined;
  const name = ["generate", "generate:tables", "doric-gen"].find((free) => !(free in scripts));
  if (name === undefined) return undefined;

  const indent = /^[ \t]+/m.exec(source.text)?.[0] ?? "  ";
  const formattingOptions = {
    insertSpaces: indent[0] === " ",
    tabSize: indent[0] === " " ? indent.length : 2,
    eol: "\n",
  };
  const text = applyEdits(source.text, modify(source.text, ["scripts", name], "doric-gen", { formattingOptions }));
  return bytes.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text;
}
