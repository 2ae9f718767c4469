// Runs the engine-neutral tests and Spark's own on a real server. Arguments go to ava.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { withSpark } from "./spark-server.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const ava = fileURLToPath(new URL("cli.mjs", import.meta.resolve("ava")));

async function runTests(url) {
  const env = { ...process.env, DORIC_TEST_ENGINE: url };
  const tests = spawn(process.execPath, [ava, ...process.argv.slice(2)], { cwd: root, env, stdio: "inherit" });
  process.once("exit", () => tests.kill());
  const [code] = await once(tests, "exit");
  return code ?? 1;
}

try {
  process.exitCode = await withSpark(runTests);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
