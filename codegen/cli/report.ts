import {
  counted,
  displayPath,
  formatDiagnostic,
  GeneratorError,
  printable,
  shellWord,
  type Diagnostic,
} from "../diagnostics.js";
import { check, type CheckOptions } from "../sync/check.js";
import type { Difference } from "../sync/compare.js";

export const EXIT = { fine: 0, finding: 1, badInput: 2 } as const;

const cwd = process.cwd();

export const shown = (file: string): string => printable(displayPath(file, cwd));

export function reportWarnings(warnings: readonly Diagnostic[]): void {
  for (const warning of warnings) console.error(formatDiagnostic(warning, "warning", cwd));
}

/** Prints bad input without a stack trace. Any other error is a fault of ours, and keeps it. */
export function reportFailure(error: unknown): number {
  if (!(error instanceof GeneratorError)) console.error(error);
  else {
    for (const each of error.errors) console.error(formatDiagnostic(each, "error", cwd));
    if (error.errors.length > 1) console.error(`Found ${counted(error.errors.length, "error")}.`);
  }
  return EXIT.badInput;
}

const EXPLANATIONS: Record<Difference["state"], string> = {
  stale: "its schema has changed, or it was edited",
  missing: "it should be there",
  leftover: "its table is gone",
  foreign: "doric-gen did not write it, and needs its name; move it",
};

function commandFor({ schemas = [], out, config, skipInvalid }: CheckOptions): string {
  const flags = Object.entries({ config, out }).flatMap(([flag, value]) => (value ? [`--${flag}`, value] : []));
  if (schemas.length > 0) flags.push("--schemas", ...schemas);
  if (skipInvalid) flags.push("--skip-invalid");
  return ["npx doric-gen", ...flags.map(shellWord)].join(" ");
}

export async function runCheck(options: CheckOptions): Promise<number> {
  const { differences, tables, warnings } = await check(options);
  const subject = options.staged ? "The staged generated code" : "The generated code";
  reportWarnings(warnings);
  if (differences.length === 0) {
    console.log(`${subject} is up to date (${counted(tables.length, "table")}).`);
    return EXIT.fine;
  }
  console.log(`${subject} does not match the ${options.staged ? "staged " : ""}schemas:`);
  for (const { file, state } of differences) {
    const reason = options.staged && state === "missing" ? "it is not staged" : EXPLANATIONS[state];
    console.log(`  ${state.padEnd(8)} ${shown(file)}: ${reason}`);
  }
  console.log(
    `Run \`${commandFor(options)}\`${options.staged ? ", then `git add` the schemas and these files together" : ""}.`,
  );
  return EXIT.finding;
}
