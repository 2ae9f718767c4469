import { DoricError, problem, type Problem } from "../errors/errors.js";
import { didYouMean, editDistance } from "../errors/suggest.js";
import type { TableField } from "../types/table-definition.js";
import type { Value } from "../values/value.js";
import type { FileField, FileTask } from "./format.js";

/** `Full Name`, `full_name` and `fullName` are one name to the people who type headers. */
export function looseName(name: string): string {
  const folded = name.normalize("NFKC").toLowerCase();
  return folded.replace(/[\s_-]+/g, "") || folded;
}

/** Each field's places among a file's names: by its own name, else by a former one, else by either loosely. */
export function placesOf(fields: readonly TableField[], names: readonly string[]): number[][] {
  const places = fields.map((): number[] => []);
  const taken = new Set<number>();
  for (const spell of [(name: string) => name, looseName]) {
    const byName = new Map<string, number[]>();
    names.map(spell).forEach((name, place) => byName.set(name, [...(byName.get(name) ?? []), place]));
    for (const namesOf of [(field: TableField) => [field.name], (field: TableField) => field.formerNames ?? []]) {
      fields.forEach((field, index) => {
        for (const name of namesOf(field)) {
          if (places[index].length > 0) return;
          places[index] = (byName.get(spell(name)) ?? []).filter((place) => !taken.has(place));
          for (const place of places[index]) taken.add(place);
        }
      });
    }
  }
  return places;
}

function isTypoOf(name: string, other: string): boolean {
  const [a, b] = [looseName(name), looseName(other)];
  const digitsAlone = a.replace(/\d/g, "") === b.replace(/\d/g, "");
  if (digitsAlone || a.length < 4) return false;
  const distance = editDistance(a, b);
  const swapped = [...a].sort().join() === [...b].sort().join();
  return distance <= 1 || (distance === 2 && (swapped || a.length >= 8));
}

export interface ColumnMatch {
  /** Each field's place in the file, or -1 if its value is in `blankRow`. */
  readonly places: readonly number[];
  readonly problems: Problem[];
}

/** Finds the schema's columns among those of a file. */
export function matchColumns({ path, fields, options }: FileTask, names: readonly string[]): ColumnMatch {
  const found = placesOf(fields, names);
  const taken = new Set(found.flat());
  const unknown = names.filter((_, place) => !taken.has(place));
  const problems: Problem[] = [];
  const missing = (message: string): number => problems.push(problem("COLUMN_NOT_FOUND_IN_FILE", `${path} ${message}`));
  const advice = " Pass `allowMissingColumns: true` to read it as null.";

  fields.forEach(({ name, type, fixed, absent }, index) => {
    if (fixed !== undefined || found[index].length === 1) return;
    if (found[index].length > 1) {
      problems.push(problem("AMBIGUOUS_REFERENCE", `${path} has ${found[index].length} columns called \`${name}\`.`));
    } else if (absent !== undefined) {
      return;
    } else if (!type.nullable || options.allowMissingColumns === false) {
      missing(`has no column \`${name}\`${type.nullable ? "" : ", which cannot be null"}.${didYouMean(name, unknown)}`);
    } else if (!options.allowMissingColumns) {
      const near = unknown.find((other) => isTypoOf(name, other));
      if (near !== undefined) missing(`has no column \`${name}\`, but it has \`${near}\`.${advice}`);
      else if (taken.size === 0 && names.length > 0) {
        missing(`has no column \`${name}\`, nor any other of the schema.${didYouMean(name, unknown)}${advice}`);
      }
    }
  });
  return { places: found.map(([place = -1], index) => (fields[index].fixed === undefined ? place : -1)), problems };
}

/** A row that has all but what the file holds. */
export function blankRow(fields: readonly FileField[]): Value[] {
  return fields.map(({ fixed, absent }) => (fixed === undefined ? (absent ?? null) : fixed));
}

export function refuseProblems(problems: readonly Problem[]): void {
  if (problems.length === 0) return;
  throw new DoricError(problems.map(({ message }) => message).join("\n"), { errorClass: problems[0].errorClass });
}
