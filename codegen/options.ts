export const CONFIG_FILE = "doric-gen.config.json";

/** The command's flags. Each wins over the config file. */
export interface Options {
  /** The folder that paths are relative to, and where the config file is looked for. The current one by default. */
  readonly cwd?: string | undefined;
  /** Files, folders or globs. `["schemas"]` by default. */
  readonly schemas?: readonly string[] | undefined;
  /** The folder of the generated modules. `"generated"` by default. */
  readonly out?: string | undefined;
  /** The config file. `"doric-gen.config.json"` by default, if there is one. */
  readonly config?: string | undefined;
  /** Warn about a schema that has an error and leave its table out, instead of failing. */
  readonly skipInvalid?: boolean | undefined;
}
