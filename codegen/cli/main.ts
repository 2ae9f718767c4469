#!/usr/bin/env node
import { parseArgs } from "node:util";
import { systemCode } from "../diagnostics.js";
import type { CheckOptions } from "../sync/check.js";
import { reportFailure, runCheck } from "./report.js";

// As when the output is piped to `head`.
process.stdout.on("error", (error) => {
  if (systemCode(error) !== "EPIPE") throw error;
});

/** A plain check runs before every commit and build, and loading yargs would double its time. */
function asPlainCheck(args: string[]): CheckOptions | undefined {
  const [on, text] = [{ type: "boolean" }, { type: "string" }] as const;
  const options = { check: on, staged: on, out: text, config: text, schemas: { ...text, multiple: true } } as const;
  try {
    const { check, ...values } = parseArgs({ args, options }).values;
    return check && !Object.values(values).flat().includes("") ? values : undefined;
  } catch {
    return undefined; // yargs takes it from here.
  }
}

const args = process.argv.slice(2);
try {
  const check = asPlainCheck(args);
  process.exitCode = check ? await runCheck(check) : await (await import("./commands.js")).runCommand(args);
} catch (error) {
  process.exitCode = reportFailure(error);
}
