// What each command does and prints. Each loads its own code, so that none waits for another's.
import { counted, GeneratorError } from "../diagnostics.js";
import type { DiffOptions } from "../diff/diff.js";
import type { Options } from "../options.js";
import type { GenerateResult } from "../sync/generate.js";
import type { PullOptions } from "../sync/pull.js";
import { diffJson, diffText } from "./diff-report.js";
import { EXIT, reportFailure, reportWarnings, shown } from "./report.js";

function reportGenerated({ out, tables, written, removed, warnings }: GenerateResult): void {
  reportWarnings(warnings);
  const changes = [
    ...(written.length > 0 ? [`${counted(written.length, "file")} written`] : []),
    ...(removed.length > 0 ? [`${removed.length} removed`] : []),
  ];
  console.log(`${counted(tables.length, "table")} in ${shown(out)}: ${changes.join(", ") || "already up to date"}.`);
}

export async function runGenerate(options: Options): Promise<void> {
  const { generate } = await import("../sync/generate.js");
  reportGenerated(await generate(options));
}

export async function runWatch(options: Options): Promise<void> {
  const { watch } = await import("../sync/watch.js");
  const onRun = (result: GenerateResult | GeneratorError): void => {
    if (result instanceof GeneratorError) reportFailure(result);
    else reportGenerated(result);
    console.log("Watching for changes.");
  };
  await watch({ ...options, onRun });
}

export async function runInit(options: Options): Promise<void> {
  const { init } = await import("../sync/init.js");
  const { written, hook } = await init(options);
  for (const file of written) console.log(`Wrote ${shown(file)}.`);
  if (!hook) console.log("This is not a git repository. Run this again after `git init` to add the hook.");
  else if (hook.state === "manual") {
    console.log(
      `To check each commit, add this to ${shown(hook.file)}, which is not ours to edit:\n\n${hook.addition}\n`,
    );
  } else
    console.log(`${hook.state === "present" ? "The check is already in" : "Added the check to"} ${shown(hook.file)}.`);
  await runGenerate({});
}

export async function runDiff(options: DiffOptions, json = false): Promise<number> {
  const { diff } = await import("../diff/diff.js");
  const result = await diff(options);
  reportWarnings(result.warnings);
  console.log((json ? diffJson : diffText)(result, process.cwd()));
  return result.breaking ? EXIT.finding : EXIT.fine;
}

export async function runPull(options: PullOptions): Promise<void> {
  const { pull } = await import("../sync/pull.js");
  const { tables, written, warnings } = await pull(options);
  reportWarnings(warnings);
  for (const file of written) console.log(`Wrote ${shown(file)}.`);
  const next = written.length > 0 ? "Run `npx doric-gen` to generate" : "No schema file changed";
  console.log(`Read ${counted(tables.length, "table")}. ${next}.`);
}
