import { createRequire } from "node:module";
import yargs from "yargs";
import { fail } from "../diagnostics.js";
import type { Options } from "../options.js";
import { runDiff, runGenerate, runInit, runPull, runWatch } from "./actions.js";
import { EXIT, runCheck } from "./report.js";

const PROJECT_FLAGS = {
  schemas: {
    type: "string",
    array: true,
    requiresArg: true,
    describe: "Files, folders or globs",
    defaultDescription: "schemas",
  },
  out: { type: "string", requiresArg: true, describe: "The folder to generate into", defaultDescription: "generated" },
  config: {
    type: "string",
    requiresArg: true,
    describe: "The config file",
    defaultDescription: "doric-gen.config.json",
  },
  "skip-invalid": { type: "boolean", describe: "Warn about bad schemas and leave their tables out" },
} as const;

function optionsOf({ schemas, out, config, skipInvalid }: Options): Options {
  for (const [flag, value] of Object.entries({ out, config })) {
    if (Array.isArray(value)) fail(`--${flag} can be given only once`);
  }
  if ([...(schemas ?? []), out, config].includes("")) fail("a path cannot be empty");
  return { schemas, out, config, skipInvalid };
}

/** Parses the arguments, runs the command and returns its exit code. */
export async function runCommand(args: readonly string[]): Promise<number> {
  let exitCode: number = EXIT.fine;
  const { version } = createRequire(import.meta.url)("../../../package.json");
  await yargs(args)
    .scriptName("doric-gen")
    .locale("en")
    .parserConfiguration({ "dot-notation": false, "boolean-negation": false })
    .command(
      "$0",
      "Generate typed modules from Spark, JSON Schema and Parquet schemas",
      (command) =>
        command
          .options(PROJECT_FLAGS)
          .option("check", { type: "boolean", describe: "Write nothing; exit 1 if the output is out of date" })
          .option("staged", { type: "boolean", describe: "With --check, judge what is about to be committed" })
          .option("watch", { type: "boolean", describe: "Generate again whenever a schema changes" })
          .conflicts("watch", "check"),
      async (argv) => {
        const options = optionsOf(argv);
        if (argv.staged && !argv.check) fail("--staged goes with --check");
        if (argv.check) exitCode = await runCheck({ ...options, staged: argv.staged });
        else await (argv.watch ? runWatch : runGenerate)(options);
      },
    )
    .command(
      "init",
      "Add a config, a sample schema, an npm script and a git hook",
      (command) => command.options({ schemas: PROJECT_FLAGS.schemas, out: PROJECT_FLAGS.out }),
      (argv) => runInit(optionsOf({ schemas: argv.schemas, out: argv.out })),
    )
    .command(
      "diff [ref]",
      "List schema changes since a commit and the lines that they affect; exit 1 if any is breaking",
      (command) =>
        command
          .positional("ref", { type: "string", default: "HEAD", describe: "A commit, branch or tag" })
          .options(PROJECT_FLAGS)
          .option("json", { type: "boolean", describe: "Print JSON" })
          .example("$0 diff origin/main", "Review a branch"),
      async (argv) => {
        exitCode = await runDiff({ ...optionsOf(argv), ref: argv.ref }, argv.json);
      },
    )
    .command(
      "pull <url>",
      "Write schema files from an SQLite file or a Spark catalog",
      (command) =>
        command
          .positional("url", { type: "string", demandOption: true, describe: "An SQLite file, or sc://host:port" })
          .option("tables", { type: "string", array: true, requiresArg: true, describe: "Only these tables" })
          .option("schemas", { ...PROJECT_FLAGS.schemas, describe: "The folder to write to" })
          .option("config", PROJECT_FLAGS.config),
      ({ url, tables, schemas, config }) => runPull({ ...optionsOf({ schemas, config }), url, tables }),
    )
    .completion("completion", "Print a script that completes commands in bash or zsh")
    .epilogue("Exit codes: 0 fine, 1 a finding (stale, breaking), 2 bad input or usage.")
    .version(version)
    .alias("help", "h")
    .strict()
    .fail((message, error) => {
      if (!message) throw error;
      fail(`${message}. See \`doric-gen --help\`.`);
    })
    .parseAsync();
  return exitCode;
}
