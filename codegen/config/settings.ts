import { dirname, join, resolve } from "node:path";
import { didYouMean } from "../../runtime/errors/suggest.js";
import { fail, type Diagnostics, type Place } from "../diagnostics.js";
import type { SchemaPath } from "../files/discover.js";
import { isObject, parseJson, type Document, type JsonObject, type Path } from "../files/document.js";
import type { FileTree } from "../files/file-tree.js";
import { Source } from "../files/source.js";
import { CONFIG_FILE, type Options } from "../options.js";

/** The options and the config file, put together. */
export interface Settings {
  readonly cwd: string;
  readonly schemas: readonly SchemaPath[];
  readonly out: string;
  readonly skipInvalid: boolean;
  readonly configFile: string;
  readonly tables: ConfigValue | undefined;
}

/** A value in the config file. Each getter reports a wrong kind of value at its place, and then gives nothing. */
export class ConfigValue {
  constructor(
    readonly document: Document,
    private readonly diagnostics: Diagnostics,
    private readonly value: unknown,
    private readonly path: Path = [],
  ) {}

  get place(): Place {
    return this.document.placeOf(this.path);
  }

  error(message: string, part?: "key"): undefined {
    this.diagnostics.error(message, this.document.placeOf(this.path, part));
  }

  warn(message: string, part?: "key"): void {
    this.diagnostics.warn(message, this.document.placeOf(this.path, part));
  }

  /** The entries of an object. With `allowed`, any other key is an error. */
  entries(allowed?: readonly string[]): Map<string, ConfigValue> {
    const object: JsonObject = isObject(this.value) ? this.value : (this.wrong("an object") ?? {});
    const entries = new Map(Object.entries(object).map(([key, value]) => [key, this.child(key, value)]));
    for (const [key, value] of entries) {
      if (allowed && !allowed.includes(key)) value.error(`"${key}" is no setting.${didYouMean(key, allowed)}`, "key");
    }
    return entries;
  }

  list({ nonEmpty = false } = {}): ConfigValue[] {
    if (nonEmpty && Array.isArray(this.value) && this.value.length === 0) this.wrong("a list of at least one item");
    const items = Array.isArray(this.value) ? this.value : (this.wrong("a list") ?? []);
    return items.map((item, index) => this.child(index, item));
  }

  string(): string | undefined {
    return typeof this.value === "string" ? this.value : this.wrong("a string");
  }

  filePath(): string | undefined {
    const text = this.string();
    return text === "" || text?.includes("\0") ? this.wrong("a path") : text;
  }

  boolean(): boolean | undefined {
    return typeof this.value === "boolean" ? this.value : this.wrong("true or false");
  }

  private child(step: string | number, value: unknown): ConfigValue {
    return new ConfigValue(this.document, this.diagnostics, value, [...this.path, step]);
  }

  private wrong(expected: string): undefined {
    const key = this.path.findLast((step) => typeof step === "string");
    const subject = key === undefined ? "the config" : key === this.path.at(-1) ? `"${key}"` : `each item of "${key}"`;
    return this.error(`${subject} must be ${expected}`);
  }
}

const SETTINGS = ["$schema", "schemas", "out", "skipInvalid", "tables"];

/** A path in the config is relative to that file; an option wins over it, and is relative to the current folder. */
export function readSettings(tree: FileTree, options: Options, diagnostics: Diagnostics): Settings {
  const cwd = resolve(options.cwd ?? "");
  const configFile = options.config === undefined ? join(cwd, CONFIG_FILE) : resolve(cwd, options.config);
  const exists = tree.kind(configFile) === "file";
  if (!exists && options.config !== undefined) fail("there is no such config file", { file: configFile });
  const document = exists ? parseJson(new Source(configFile, tree.read(configFile))) : undefined;
  const config = document && new ConfigValue(document, diagnostics, document.value).entries(SETTINGS);

  const base = dirname(configFile);
  const configured = config
    ?.get("schemas")
    ?.list({ nonEmpty: true })
    .flatMap((item): SchemaPath[] => {
      const text = item.filePath();
      return text === undefined ? [] : [{ text, base, place: item.place }];
    });
  const out = config?.get("out")?.filePath() ?? "generated";
  const skipInvalid = config?.get("skipInvalid")?.boolean() ?? false;
  return {
    cwd,
    schemas: options.schemas?.map((text) => ({ text, base: cwd })) ?? configured ?? [{ text: "schemas", base }],
    out: options.out === undefined ? resolve(base, out) : resolve(cwd, options.out),
    skipInvalid: options.skipInvalid ?? skipInvalid,
    configFile,
    tables: config?.get("tables"),
  };
}
