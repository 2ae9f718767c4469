// npm run bench -- [NAME...] [--tpch FOLDER] [--chart FILE]
// BENCH_DETAIL=1 also prints each join and each TPC-H query.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { chart } from "./chart.js";

/** Each benchmark is the export of its name in this file. */
const FILES = {
  lookup: "rows",
  collect: "rows",
  insert: "rows",
  group: "rows",
  tpch: "tpch",
  joins: "joins",
  customAgg: "rows",
  generate: "generator",
  types: "type-cost",
  scale: "scale",
};

const string = { type: "string" };
const { values, positionals } = parseArgs({
  options: { tpch: string, chart: string, scratch: string },
  allowPositionals: true,
});
const given = (path) => path && resolve(process.env.INIT_CWD ?? ".", path);
const unknown = positionals.find((name) => !Object.hasOwn(FILES, name));
if (unknown) throw new Error(`There is no benchmark ${unknown}. Choose from ${Object.keys(FILES).join(", ")}.`);

if (values.scratch) {
  const [name] = positionals;
  const lines = await (
    await import(`./${FILES[name]}.js`)
  )[name]({ scratch: values.scratch, tpch: given(values.tpch) });
  writeFileSync(join(values.scratch, "lines.json"), JSON.stringify([lines].flat()));
} else {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
  console.log("| Work | Ratio | Target | Beside |\n| --- | --: | --: | --- |");
  const all = [];
  for (const name of positionals.length > 0 ? positionals : Object.keys(FILES)) {
    const scratch = mkdtempSync(join(tmpdir(), "doric-gen-bench-"));
    try {
      // A process for each, so that one's heap and compiled code do not colour the next.
      const args = [
        "--expose-gc",
        process.argv[1],
        name,
        "--scratch",
        scratch,
        ...(values.tpch ? ["--tpch", values.tpch] : []),
      ];
      execFileSync(process.execPath, args, { stdio: "inherit" });
      for (const line of JSON.parse(readFileSync(join(scratch, "lines.json"), "utf8"))) {
        console.log(
          `| ${line.work} | ${line.ratio.toFixed(2)} | ${line.target}${line.ratio <= line.target ? "" : " (missed)"} | ${line.notes} |`,
        );
        all.push(line);
      }
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }
  if (values.chart) writeFileSync(given(values.chart), chart(all));
}
