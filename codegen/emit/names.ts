import type { Diagnostics } from "../diagnostics.js";
import { byCodeUnit, type TableModel } from "../model.js";

/** A table with the name of its constant, which is also that of its module. */
export interface NamedTable extends TableModel {
  readonly exportName: string;
}

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default defineTable delete do else enum eval export
  exports extends false finally for function globalThis if implements import in instanceof interface let new null
  package private protected public require return static super switch this throw true try typeof undefined var void
  while with yield`.split(/\s+/),
);
/** Our own index, and the names that Windows keeps for devices. */
const UNUSABLE_FILE = /^(index|con|prn|aux|nul|(com|lpt)\d)$/i;
const MAX_NAME_LENGTH = 64;

export function isExportName(name: string): boolean {
  const wellFormed = /^[\p{Ll}\p{Lo}\p{Lm}_][\p{ID_Continue}]*$/u.test(name) && name.length <= MAX_NAME_LENGTH;
  return wellFormed && !RESERVED.has(name) && !UNUSABLE_FILE.test(name);
}

/** Changes the case of the first letter, where that leaves it one letter. */
function recased(word: string, change: (letter: string) => string): string {
  const first = change(word.charAt(0));
  return first.length === 1 ? first + word.slice(1) : word;
}

export const capitalized = (word: string): string => recased(word, (letter) => letter.toUpperCase());

/** The letters and digits of a name, in PascalCase. Those past the first plane are dropped: compilers differ on them. */
export function pascalCase(name: string): string {
  const words = name.normalize("NFC").split(/(?:\P{ID_Continue}|[^\p{L}\p{Nd}\p{Mn}\p{Mc}]|[\u{10000}-\u{10ffff}])+/u);
  const joined = words.map((word) => capitalized(word === word.toUpperCase() ? word.toLowerCase() : word)).join("");
  return joined.slice(0, MAX_NAME_LENGTH - 10);
}

function identifierOf(name: string): string {
  const pascal = pascalCase(name);
  if (!/^\p{L}/u.test(pascal)) return `table${pascal}`;
  const camel = recased(pascal, (letter) => letter.toLowerCase());
  return RESERVED.has(camel) || UNUSABLE_FILE.test(camel) ? `${camel}Table` : camel;
}

/** Hands out names that differ by more than case, as file names must on macOS and Windows. */
export class Namespace {
  private readonly counts = new Map<string, number>();

  /** `stem` followed by `suffix`, with a number between them if that is taken. */
  claim(stem: string, suffix = ""): string {
    const folded = (name: string): string => name.normalize("NFC").toUpperCase().toLowerCase();
    const wanted = folded(stem + suffix);
    let count = this.counts.get(wanted);
    let name = stem + suffix;
    if (count !== undefined) {
      do name = `${stem}${++count}${suffix}`;
      while (this.counts.has(folded(name)) || UNUSABLE_FILE.test(name));
      this.counts.set(wanted, count);
    }
    this.counts.set(folded(name), 1);
    return name;
  }
}

/** Names every table. The result does not depend on the order that they were found in. */
export function nameTables(tables: readonly TableModel[], diagnostics: Diagnostics): NamedTable[] {
  const namespace = new Namespace();
  const wishes = tables.map((table) => {
    const wish = table.exportName ?? identifierOf(table.name);
    return { table, wish, rank: table.exportName ? 0 : wish === table.name ? 1 : 2 };
  });
  return wishes
    .sort((a, b) => a.rank - b.rank || byCodeUnit(a.table.name, b.table.name))
    .map(({ table, wish }) => {
      const exportName = namespace.claim(wish);
      if (exportName !== wish) {
        const advice = 'Set its "exportName" in the config to choose.';
        diagnostics.warn(
          `"${table.name}" is exported as ${exportName}, since ${wish} is taken. ${advice}`,
          table.place,
        );
      }
      return { ...table, exportName };
    })
    .sort((a, b) => byCodeUnit(a.exportName, b.exportName));
}
