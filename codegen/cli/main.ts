#!/usr/bin/env node
import { systemCode } from "../diagnostics.js";
import { reportFailure, runCheck } from "./report.js";

// As when the output is piped to `head`.
process.stdout.on("error", (error) => {
  if (systemCode(error) !== "EPIPE") throw error;
});

const args = process.argv.slice(2);
try {
  // These two run before every commit and build, and loading yargs would double the time that they take.
  if (/^--check( --staged)?$/.test(args.join(" "))) process.exitCode = await runCheck({ staged: args.length > 1 });
  else process.exitCode = await (await import("./commands.js")).runCommand(args);
} catch (error) {
  process.exitCode = reportFailure(error);
}
