// All that users depend on, as text in which a change shows as a few lines of a diff.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { manifest, root } from "./declarations.js";

function entryLines({ name: entry, exports }, seen) {
  const lines = exports.flatMap(({ name, nodes, signatures, members }) => {
    if (seen.has(nodes[0])) return `${name}, as in ${seen.get(nodes[0])}`;
    seen.set(nodes[0], entry);
    return [...signatures, ...members.flatMap((member) => member.signatures.map((text) => `  ${text}`))];
  });
  return [`== ${entry}`, ...lines, ""];
}

function commandLines(...command) {
  const args = [join(root, manifest.bin["doric-gen"]), ...command, "--help"];
  const help = execFileSync(process.execPath, args, { encoding: "utf8" });
  const commands = command.length > 0 ? [] : [...help.matchAll(/^ {2}doric-gen (\w+)/gm)].map(([, name]) => name);
  const flags = [...help.matchAll(/^ +((?:-\w, )?--[\w-]+)[^]*?\[(boolean|string|array|number)\]/gm)];
  return [
    `== ${help.split("\n")[0]}`,
    ...flags.map(([, flag, type]) => `${flag}: ${type}`),
    "",
    ...commands.filter((name) => name !== "completion").flatMap((name) => commandLines(name)),
  ];
}

function configLines() {
  const schema = JSON.parse(readFileSync(join(root, "config.schema.json"), "utf8"));
  const resolve = (node) => {
    const reference = (node.allOf?.[0] ?? node).$ref;
    return reference ? schema.definitions[reference.split("/").at(-1)] : node;
  };
  const typeOf = (node) => (node.items ? `${typeOf(resolve(node.items))}[]` : node.type);
  const keysOf = ({ properties = {}, additionalProperties: others }, prefix) =>
    Object.entries({ ...properties, ...(others && { "*": others }) }).flatMap(([key, child]) => {
      const node = resolve(child);
      const fallback = "default" in node ? ` = ${JSON.stringify(node.default)}` : "";
      return node.type === "object" ? keysOf(node, `${prefix}${key}.`) : `${prefix}${key}: ${typeOf(node)}${fallback}`;
    });
  return ["== doric-gen.config.json", ...keysOf(schema, ""), ""];
}

export function snapshotText(entries) {
  const seen = new Map();
  return [
    "The public interface. `npm run api` writes this file, and a test compares it.",
    "",
    ...entries.flatMap((entry) => entryLines(entry, seen)),
    ...commandLines(),
    ...configLines(),
  ].join("\n");
}
