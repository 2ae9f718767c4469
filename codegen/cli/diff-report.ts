import { counted, displayPath, formatPlace, printable } from "../diagnostics.js";
import type { Change, DiffResult } from "../diff/diff.js";

const MAX_LINE_LENGTH = 120;

function linesOf({ table, path, description, kind, renamedTo, breaking, uses }: Change, cwd: string): string[] {
  const subject = [table, ...path.map((name) => (/^[\p{L}\p{N}_]+$/u.test(name) ? name : JSON.stringify(name)))].join(
    ".",
  );
  const lines = [`  ${subject}: ${description}`];
  if (renamedTo !== undefined && kind !== "renamed") {
    const advice =
      path.length === 1 ? ` If so, list ${JSON.stringify(path[0])} in its "formerNames" to keep stored data.` : "";
    lines.push(`    Renamed to ${renamedTo}?${advice}`);
  }
  const places = uses.map((use) => formatPlace(use, cwd));
  const width = places.reduce((widest, place) => Math.max(widest, place.length), 0);
  for (const [index, { text }] of uses.entries()) {
    const code = text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}...` : text;
    lines.push(`    ${places[index].padEnd(width)}  ${code}`);
  }
  return breaking && uses.length === 0 ? [...lines, "    No use found in the source."] : lines;
}

export function diffText({ ref, changes }: DiffResult, cwd: string): string {
  if (changes.length === 0) return printable(`No schema has changed since ${ref}.`);
  const [breaking, safe] = [true, false].map((wanted) => changes.filter((change) => change.breaking === wanted));
  const section = (title: string, list: readonly Change[]): string[] =>
    list.length === 0 ? [] : [title, ...list.flatMap((change) => linesOf(change, cwd)), ""];
  const affected = new Set(changes.flatMap(({ uses }) => uses.map(({ file, line }) => `${line}:${file}`))).size;
  const summary = `Since ${ref}: ${counted(breaking.length, "breaking change")}, ${safe.length} safe`;
  const lines = [...section("Breaking", breaking), ...section("Safe", safe)];
  return [...lines, `${summary}${affected > 0 ? `; ${counted(affected, "line")} to review` : ""}.`]
    .map(printable)
    .join("\n");
}

export function diffJson({ ref, breaking, changes }: DiffResult, cwd: string): string {
  const portable = changes.map((change) => {
    return { ...change, uses: change.uses.map((use) => ({ ...use, file: displayPath(use.file, cwd) })) };
  });
  return JSON.stringify({ ref, breaking, changes: portable }, null, 2);
}
