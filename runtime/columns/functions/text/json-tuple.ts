import { defineFunction } from "../../../ir/definitions.js";
import { arrayOf, STRING, structOf, withNullable } from "../../../types/data-type.js";
import type { StringType } from "../../../types/spark-types.js";
import type { Nullable } from "../../../types/typing.js";
import { jsonTuple } from "../../../values/records/json-path.js";
import { call } from "../../call.js";
import { defineMethods } from "../../column.js";
import { generate, type Generated } from "../../generator.js";
import type { Expr } from "../../kinds.js";
import * as p from "../../parameters.js";
import { suchAs } from "./arguments.js";

/** One column for one field; otherwise the columns `c0`, `c1` and so on. */
export type JsonColumns<Fields extends readonly unknown[], R> = Fields["length"] extends 1
  ? Generated<Nullable<StringType>, never, R>
  : Expr<StringType, null, `c${keyof Fields & `${number}`}`, R>;

declare module "../../kinds.js" {
  interface StringExpr<T, N, Name, R> {
    /**
     * The text of some fields of a JSON object, null where one is missing. It is a generator that gives one row for each
     * input row. In `select`, several fields become the columns `c0`, `c1` and so on.
     *
     * @example
     * frame.select(events.id, events.body.jsonTuple("user", "action"))
     * @spark json_tuple
     */
    jsonTuple<V extends [field: TextArg, ...fields: TextArg[]]>(...fields: V): JsonColumns<V, R | ReadsOf<V[number]>>;
  }
}

const field = suchAs(p.text, "a", "b", "");
/** The syntax that `json_tuple` reads. */
const SYNTAX = "map('allowUnquotedControlChars', 'true', 'allowNonNumericNumbers', 'false')";

/** An array of one struct, to be exploded. Spark's own function is a generator, and cannot stand in an expression. */
const JSON_TUPLE = defineFunction({
  name: "jsonTuple",
  takes: [suchAs(p.text, '{"a":1.50,"b":"x"}', '{"a":null,"b":{"a":[1]},"b":2}', "[1]", '{"a":'), field],
  rest: field,
  handlesNulls: true,
  infallible: true,
  returns: ({ args }) =>
    arrayOf(structOf(args.slice(1).map((_, index) => ({ name: `c${index}`, type: withNullable(STRING, true) })))),
  spark([json, ...names]) {
    const fields = names.map((_, index) => {
      const matches = `filter(j_row.col1, j_one -> j_one.key = j_row.col${index + 2} AND j_one.value IS NOT NULL)`;
      return `'c${index}', try_element_at(${matches}, -1).value`;
    });
    const entries = `map_entries(from_json(${json}, 'map<string,string>', ${SYNTAX}))`;
    const parts = [entries, ...names].map((part, index) => `'col${index + 1}', ${part}`);
    return `transform(array(named_struct(${parts.join(", ")})), j_row -> named_struct(${fields.join(", ")}))`;
  },
  evaluate: (json: string | null, ...names: (string | null)[]) => [jsonTuple(json, names)],
});

defineMethods("string", {
  jsonTuple: (...operands: unknown[]) => generate(call(JSON_TUPLE, operands), { spread: true }),
});
