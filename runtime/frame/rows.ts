import { DoricMultiError, problem } from "../errors/errors.js";
import type { Field } from "../types/data-type.js";
import { blankRecord, decoderOf } from "../values/decode.js";
import { explainMisfit, inside } from "../values/misfit.js";

/** What a user gets for each row: an object, an array, or the value of its one column. */
export type RowForm = "object" | "tuple" | "value";

/** Takes one argument for each column. */
export type RowBuilder = (...cells: never[]) => unknown;

/** A filter keeps its input's list of columns, so a repeated lookup brings the same one each time. */
let lastDistinct: readonly Field[] | undefined;

/** Refuses rows as objects where one column would hide another. */
export function checkDistinctNames(verb: string, fields: readonly Field[]): void {
  if (fields === lastDistinct) return;
  const names = new Set(fields.map((field) => field.name));
  if (names.size === fields.length) return void (lastDistinct = fields);
  const repeated = new Set(fields.map((field) => field.name).filter((name) => !names.delete(name)));
  const advice = "Select, drop or rename one, or use collectCols.";
  throw new DoricMultiError(
    verb,
    [...repeated].map((name) => problem("AMBIGUOUS_REFERENCE", `Two columns are called \`${name}\`. ${advice}`)),
  );
}

/** Past this many columns, a loop is as quick as generated code, and needs no long parameter list. */
const WIDEST_GENERATED = 200;

/**
 * Makes the function that turns a row's cells into a user's row. `decoders` default to those of internal values.
 * It is generated so that each column has its own call site and store, which V8 then specialises.
 * The code holds only positions: names and decoders reach it as values.
 */
export function rowBuilder(
  fields: readonly Field[],
  form: RowForm,
  decoders: readonly ((cell: never) => unknown)[] = fields.map((field) => decoderOf(field.type)),
): RowBuilder {
  const names = fields.map((field) => field.name);
  const blank = form === "object" ? blankRecord(names) : undefined;
  const explain = (error: unknown, index: number): unknown =>
    explainMisfit(inside(`.${names[index]}`, error), (path) => `The column \`${path}\` cannot be collected`);
  const each = (line: (index: number) => string, separator = "\n"): string =>
    names.map((_, index) => line(index)).join(separator);
  const start = form === "object" ? "{ ...blank }" : "[]";
  const body =
    names.length > WIDEST_GENERATED
      ? `return (...cells) => {
          const row = ${start};
          let at = 0;
          try { for (; at < names.length; at++) row[${form === "object" ? "names[at]" : "at"}] = decoders[at](cells[at]); }
          catch (error) { throw explain(error, at); }
          return row;
        };`
      : `${each((index) => `const name${index} = names[${index}], decode${index} = decoders[${index}];`)}
        return (${each((index) => `cell${index}`, ", ")}) => {
          let at = 0;
          try {
            ${each((index) => `at = ${index}; const value${index} = decode${index}(cell${index});`)}
            ${form === "object" ? `const row = ${start}; ${each((index) => `row[name${index}] = value${index};`)} return row;` : ""}
            ${form === "tuple" ? `return [${each((index) => `value${index}`, ", ")}];` : ""}
            ${form === "value" ? "return value0;" : ""}
          } catch (error) { throw explain(error, at); }
        };`;
  return new Function("names", "decoders", "blank", "explain", body)(names, decoders, blank, explain);
}
