// CSV on a cluster: Spark splits the cells, and SQL gives them their types.
import { unsupported } from "../../../errors/errors.js";
import { holdsJson } from "../../../formats/json/from-json.js";
import { matchColumns } from "../../../formats/match-columns.js";
import type { AnyReadOptions } from "../../../ir/files.js";
import * as t from "../../../types/data-type.js";
import { backticked } from "../../../types/print.js";
import { sparkCheck } from "../../../values/constraints.js";
import { sparkLiteral, sparkString } from "../../../values/spark-literal.js";
import type { RelationMessage } from "../connect/messages.js";
import { filtered, limited, projected } from "../connect/relations.js";
import { FILE, withOrigin, type ClusterFormat, type Files } from "./format.js";
import { fromText, ISO_DATE, ISO_TIMESTAMP, matches, misfit, PLAIN_NUMBER, withPoint } from "./from-text.js";
import { textField, type Options } from "./listing.js";

/** With a text for null that never occurs, Spark tells an empty cell from `""`. */
const NEVER = "\u0001\uffff";
const DOUBLE_DIGITS = 17;

function readerOptions({ options, listing }: Files): Options {
  const { header = true, delimiter = ",", quote = '"', escape = quote || "\\", encoding, trim = false } = options;
  if (options.skipLines) throw unsupported("`skipLines` on Spark", "its reader cannot pass over lines.");
  return {
    header: `${header}`,
    // Spark reads a backslash here as an escape.
    sep: delimiter.replaceAll("\\", "\\\\"),
    quote,
    escape,
    ...(encoding && { encoding }),
    multiLine: "true",
    mode: "FAILFAST",
    unescapedQuoteHandling: "RAISE_ERROR",
    nullValue: NEVER,
    ignoreLeadingWhiteSpace: `${trim}`,
    ignoreTrailingWhiteSpace: `${trim}`,
    // Columns go by position, so each further file must have the header of the first.
    enforceSchema: `${listing.files.length === 1}`,
  };
}

/** Spark's names for the columns, in which a repeated or missing title has a number. */
async function namesOf(files: Files): Promise<string[]> {
  const { cluster, listing, signal } = files;
  const { struct } = await cluster.schema(listing.relation("csv", undefined, readerOptions(files)), signal);
  return struct.fields.map(({ name }) => name).filter((name) => !listing.partitions.includes(name));
}

async function titlesOf(files: Files, names: readonly string[]): Promise<string[]> {
  const { cluster, listing, signal } = files;
  if (!names.some((name, place) => name.endsWith(`${place}`))) return names.map(withoutMark);
  const rows = listing.relation("csv", names.map(textField), { ...readerOptions(files), header: "false" });
  const [titles] = await cluster.run(limited(rows, 1), signal);
  return names.map((name, place) => withoutMark(String(titles[place] ?? name)));
}

const withoutMark = (title: string): string => title.replace(/^\ufeff"(.*)"$|^\ufeff/, "$1").trim();

/** The cells of each row, as `=0`, `=1` and so on. */
function cellsOf(files: Files, names: readonly string[]): RelationMessage {
  const rows = files.listing.relation("csv", names.map(textField), readerOptions(files));
  return withOrigin(
    files,
    rows,
    names.map((name, place) => `${backticked(name)} AS \`=${place}\``),
  );
}

/** A cell's text, or null. Outside text, spaces do not count and `""` is null. */
function cellAt(place: number, isText: boolean, { nullValues = [] }: AnyReadOptions): string {
  const cell = isText ? `\`=${place}\`` : `trim(\`=${place}\`)`;
  const nulls = isText ? nullValues : ["", ...nullValues];
  return nulls.length === 0 ? cell : `if(${cell} IN (${nulls.map(sparkString).join(", ")}), NULL, ${cell})`;
}

/** Each type that a column may get, narrowest first, and the test that all its cells must pass. */
function guesses(
  cell: string,
  { decimalSeparator, dateFormat, timestampFormat }: AnyReadOptions,
): [t.DataType, string][] {
  const number = withPoint(cell, decimalSeparator);
  const plain = `${matches(number, `${PLAIN_NUMBER}|NaN|[+-]?Inf(inity)?`)} AND NOT ${matches(number, String.raw`-?0\d.*|\+\d+`)}`;
  const digits = `length(regexp_replace(${number}, '^[-+0.]+|[.]|[eE].*', ''))`;
  const exact = `if(${number} RLIKE '[.eEN]|Inf', ${digits} <= ${DOUBLE_DIGITS}, abs(try_cast(${number} AS double)) < ${2 ** 53}D)`;
  const written = (pattern: string | undefined, usual: string): string =>
    pattern === undefined
      ? `${matches(cell, usual)} AND try_cast(${cell} AS timestamp) IS NOT NULL`
      : `try_to_timestamp(${cell}, ${sparkString(pattern)}) IS NOT NULL`;
  const times: [t.DataType, string][] = [
    [t.DATE, written(dateFormat, ISO_DATE)],
    [t.TIMESTAMP, written(timestampFormat, ISO_TIMESTAMP)],
  ];
  return [
    ...times,
    [t.INT, `${plain} AND try_cast(${number} AS int) IS NOT NULL`],
    [t.LONG, `${plain} AND try_cast(${number} AS bigint) IS NOT NULL`],
    [t.DOUBLE, `${plain} AND ${exact}`],
    [t.BOOLEAN, matches(cell, "(?i)true|false")],
  ];
}

export const csv: ClusterFormat = {
  async infer(files) {
    const { cluster, options, signal } = files;
    const names = await namesOf(files);
    if (names.length === 0) return [];
    const cells = names.map((_, place) => cellAt(place, false, options));
    const tests = cells.map((cell) =>
      guesses(cell, options).map(([, test]) => `bool_and(if(${cell} IS NULL, NULL, ${test}))`),
    );
    const [passed] = await cluster.run(
      projected(
        cellsOf(files, names),
        tests.map((each) => `array(${each.join(", ")})`),
      ),
      signal,
    );
    const types = guesses("", options).map(([type]) => type);
    return names.map((name, place) => {
      const type = types[(passed[place] as boolean[]).indexOf(true)] ?? t.STRING;
      return { name: withoutMark(name), type: t.withNullable(type, true) };
    });
  },

  async scan(files, fields) {
    const { path, options } = files;
    const positional = options.header === false;
    const names = positional ? fields.map((_, place) => `_c${place}`) : await namesOf(files);
    const known = new Set(fields.map(({ name }) => name));
    const titles = positional
      ? [...known]
      : (await titlesOf(files, names)).map((title, at) => (known.has(names[at]) ? names[at] : title));
    const { places, problems } = matchColumns({ path, fields, options }, titles);
    const values = fields.map(({ name, type }, index) => {
      if (places[index] < 0) return sparkLiteral(null, type);
      const isText = (type.kind === "string" && !holdsJson(type)) || type.kind === "binary";
      const cell = cellAt(places[index], isText, options);
      const value = fromText(cell, type, { column: name, options, file: FILE });
      if (options.encoding !== undefined || !t.containsType(type, ({ kind }) => kind === "string")) return value;
      // Spark puts this character in place of bytes that it cannot decode.
      const refusal = misfit(name, `${FILE}, ' is not UTF-8, or has U+FFFD. Set \`encoding\`.'`);
      return `if(contains(${cell}, '\ufffd'), ${refusal}, ${value})`;
    });
    // A row of bare delimiters is all nulls where the schema allows that, and otherwise only a blank line.
    const filled = `concat_ws('', ${["''", ...names.map((_, place) => `\`=${place}\``)].join(", ")}) <> ''`;
    const skipsBlanks = names.length > 1 && fields.some(({ type }) => !type.nullable && type.kind !== "string");
    const rows = skipsBlanks ? filtered(cellsOf(files, names), filled) : cellsOf(files, names);
    return {
      relation: projected(rows, ["*", ...values.map((value, index) => `${value} AS \`=value${index}\``)]),
      columns: fields.map(({ name, type }, index) => sparkCheck(`\`=value${index}\``, type, sparkString(name))),
      problems,
    };
  },
};
