// Builds the package. On a fresh clone, and when npm installs it from git, it installs the dependencies first.
import { execFileSync, execSync } from "node:child_process";
import { chmodSync, existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const compiler = "node_modules/typescript/bin/tsc";
const here = { cwd: root, stdio: ["ignore", 2, 2] };
process.chdir(root);

if (!existsSync(compiler)) {
  // A global install from git runs this without the dev dependencies, and passes its own flags down.
  const forPacking = process.env.npm_lifecycle_event === "prepare";
  execSync(
    `npm ci --global=false --prefix . --include=dev --dry-run=false${forPacking ? " --ignore-scripts" : ""}`,
    here,
  );
}
try {
  execFileSync(process.execPath, [compiler], here);
} catch {
  process.exit(1);
}
chmodSync("dist/codegen/cli/main.js", 0o755);
