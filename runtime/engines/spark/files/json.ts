// JSON on a cluster. It is read as text and parsed in SQL: Spark's own reader drops what follows a first value.
import { unsupported } from "../../../errors/errors.js";
import { matchColumns, placesOf } from "../../../formats/match-columns.js";
import { arrayOf, mapOf, STRING, structOf, type DataType } from "../../../types/data-type.js";
import { backticked, ddlOf } from "../../../types/print.js";
import { sparkCheck } from "../../../values/constraints.js";
import { sparkString } from "../../../values/spark-literal.js";
import type { RelationMessage } from "../connect/messages.js";
import { fieldsOf } from "../connect/schema.js";
import { filtered, limited, projected } from "../connect/relations.js";
import { FILE, withOrigin, type ClusterFormat, type Files } from "./format.js";
import { fromJson, jsonCarrier, parseJson } from "./from-text.js";
import { LINE, textField } from "./listing.js";

const TEXT = backticked(LINE);
const STARTS_ARRAY = `${TEXT} RLIKE ${sparkString(String.raw`\A[\s\ufeff]*\[`)}`;
/** How many rows show which keys the files have. */
const SAMPLE_ROWS = 10_000;

function textsOf(files: Files, whole: boolean): RelationMessage {
  const { encoding = "utf-8" } = files.options;
  if (new TextDecoder(encoding).encoding !== "utf-8")
    throw unsupported("`encoding` for JSON on Spark", "the files must be UTF-8.");
  const texts = files.listing.relation("text", [textField(LINE)], { wholetext: `${whole}` });
  return filtered(withOrigin(files, texts, [TEXT]), `${TEXT} RLIKE ${sparkString(String.raw`\S`)}`);
}

/** Whether each file is one array, and not JSON Lines. In a mix of the two, a file fails to parse. */
async function holdsArrays(files: Files): Promise<boolean> {
  const [first] = await files.cluster.run(projected(limited(textsOf(files, false), 1), [STARTS_ARRAY]), files.signal);
  return first?.[0] === true;
}

/** A row `=row` for each object. In brackets, a second value on a line is a mistake and is not passed over. */
function objectsOf(files: Files, whole: boolean, type: DataType): RelationMessage {
  const text = `validate_utf8(ltrim('\ufeff', ${TEXT}))`;
  const objects = parseJson(`if(${STARTS_ARRAY}, ${text}, concat('[', ${text}, ']'))`, arrayOf(type));
  return projected(textsOf(files, whole), ["*", `explode(${objects}) AS \`=row\``]);
}

async function keysOf(files: Files, whole: boolean): Promise<string[]> {
  const sample = limited(objectsOf(files, whole, mapOf(STRING, STRING)), SAMPLE_ROWS);
  const distinct = "array_distinct(flatten(collect_list(map_keys(`=row`))))";
  return (await files.cluster.run(projected(sample, [distinct]), files.signal))[0][0] as string[];
}

export const json: ClusterFormat = {
  async infer(files) {
    const { cluster, listing, signal } = files;
    const whole = await holdsArrays(files);
    const options = { multiLine: `${whole}`, mode: "FAILFAST" };
    const fields = fieldsOf(await cluster.schema(listing.relation("json", undefined, options), signal));
    // Spark sorts them by name.
    const keys = await keysOf(files, whole);
    const place = (name: string): number => (keys.includes(name) ? keys.indexOf(name) : keys.length);
    return fields
      .filter(({ name }) => !listing.partitions.includes(name))
      .sort((a, b) => place(a.name) - place(b.name));
  },

  async scan(files, fields) {
    const { path, options } = files;
    const whole = await holdsArrays(files);
    const keys = await keysOf(files, whole);
    const own = new Set(fields.map(({ name }) => name));
    const loose = keys.filter((key) => !own.has(key));
    // A row may have a column under any of these.
    const spellings = placesOf(fields, loose).map((places, index) => {
      const { name, formerNames = [] } = fields[index];
      return [...new Set([name, ...formerNames.filter((each) => !own.has(each)), ...places.map((at) => loose[at])])];
    });
    const members = fields.flatMap(({ type }, index) =>
      spellings[index].map((name) => ({ name, type: jsonCarrier(type) })),
    );
    // Keys may differ only in case, so a cast names them by position.
    const numbered = members.map(({ type }, at) => ({ name: `m${at}`, type }));
    let next = 0;
    const values = fields.map(({ name, type }, index) => {
      const found = spellings[index].map(() => `\`=members\`.m${next++}`);
      const member = found.length === 1 ? found[0] : `coalesce(${found.join(", ")})`;
      return `${fromJson(member, type, { column: name, options, file: FILE })} AS \`=value${index}\``;
    });
    const objects = objectsOf(files, whole, structOf(members));
    const rows = projected(objects, ["*", `CAST(\`=row\` AS ${ddlOf(structOf(numbered))}) AS \`=members\``]);
    const { problems } = matchColumns({ path, fields, options }, keys);
    return {
      relation: projected(rows, ["*", ...values]),
      columns: fields.map(({ name, type }, index) => sparkCheck(`\`=value${index}\``, type, sparkString(name))),
      problems: keys.length === 0 ? [] : problems.filter(({ errorClass }) => errorClass !== "AMBIGUOUS_REFERENCE"),
    };
  },
};
