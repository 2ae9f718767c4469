// docs/functions.md, from the JSDoc of everything under runtime/columns that builds a column.
import { ts } from "ts-morph";

/** A function's subject is that of the first pattern that its file matches. */
const SUBJECTS = [
  ["References and literals", /core\/(references|raw-sql)/],
  ["Comparisons and logic", /core\/(comparison|logic)/],
  ["Conditions", /core\/(when|choices|match-to-type)|numbers\/(choices|assertions)/],
  ["Casts", /core\/casts/],
  ["Sort keys", /core\/sort-keys/],
  ["Numbers", /numbers\/(?!hashes)/],
  ["Hashes and encodings", /numbers\/hashes|text\/(digests|encodings)/],
  ["JSON and CSV", /text\/(json|csv)/],
  ["Text", /functions\/text/],
  ["Dates and times", /functions\/time/],
  ["Maps", /collections\/map/],
  ["Generators", /collections\/generators|columns\/generator\./],
  ["Arrays and structs", /functions\/collections|core\/nested/],
  ["Windows", /aggregates\/windows|columns\/aggregate\./],
  ["Aggregates", /aggregates\/|core\/grouping/],
  ["Subqueries", /core\/subqueries/],
];

/** What stands before the dot of each interface's methods. */
const RECEIVERS = {
  AnyExpr: "any",
  OrderedExpr: "ordered",
  BooleanExpr: "boolean",
  NumberExpr: "number",
  WholeExpr: "whole",
  BinaryExpr: "binary",
  StringExpr: "string",
  DateExpr: "date",
  DateTimeExpr: "dateTime",
  TimestampExpr: "timestamp",
  ArrayExpr: "array",
  MapExpr: "map",
  StructExpr: "struct",
  Generated: "generator",
  RawSql: "sql…",
  Branches: "when(…)",
  When: "when(…)",
  Match: "matches(…)",
  TypeMatcher: "matchToType(…)",
};

const INTRODUCTION = `# Functions

<!-- \`npm run api\` writes this page from the JSDoc. -->

Each function means what its Spark counterpart means, on every engine. One without a dot is imported from
\`doric-gen\`. The others are methods of a column, and the word before the dot says which columns have them:

| Before the dot | Columns |
| --- | --- |
| \`any\` | all |
| \`ordered\` | all but maps and \`NullType\` |
| \`number\`, \`whole\` | all numbers; byte, short, int and long |
| \`binary\` | bytes, and strings as their UTF-8 |
| \`date\`, \`dateTime\`, \`timestamp\` | dates and both kinds of timestamp; both kinds of timestamp; \`TimestampType\` |
| \`boolean\`, \`string\`, \`array\`, \`map\`, \`struct\` | that type |
`;

const isCallable = (node) => ts.isFunctionDeclaration(node) || ts.isMethodSignature(node);
const callsOf = ({ nodes, calls = [] }) => [...nodes.filter(isCallable), ...calls];
const isFunction = (item) => callsOf(item).length > 0;
const nameOf = ({ name, dotDotDotToken, questionToken }) =>
  `${dotDotDotToken ? "..." : ""}${ts.isIdentifier(name) ? name.text : "options"}${questionToken ? "?" : ""}`;

/** `...range: V`, where `V extends [start: A, length: B]`, is shown as `start, length`. */
function parametersOf(node) {
  return node.parameters.flatMap((parameter) => {
    if (parameter.name.text === "this") return [];
    const variable = node.typeParameters?.find(({ name }) => name.text === parameter.type?.getText());
    const bound = variable?.constraint ?? parameter.type;
    const { elements } = ts.isTypeOperatorNode(bound) ? bound.type : bound;
    return parameter.dotDotDotToken && elements?.every(ts.isNamedTupleMember)
      ? elements.map(nameOf)
      : nameOf(parameter);
  });
}

/** Text outside code spans stays text, whatever it looks like to Markdown. */
function cell(text) {
  return text
    .replace(/\{@link (\w+) ?\}/g, "`$1`")
    .replace(/(`+).*?\1|[\\*_<[]/g, (match, code) => (code ? match : `\\${match}`))
    .replaceAll("|", "\\|");
}

function row(item) {
  const { receiver, name, summary, spark } = item;
  const calls = new Set(
    callsOf(item).map((node) => `\`${receiver ? `${receiver}.` : ""}${name}(${parametersOf(node).join(", ")})\``),
  );
  const cells = [[...calls].join(", "), spark.map((text) => `\`${text}\``).join(", "), summary];
  return `| ${cells.map(cell).join(" | ")} |`;
}

export function referenceText([{ exports }]) {
  const functions = exports
    // Its methods are for the user to write.
    .filter(({ name }) => name !== "AggregateSteps")
    .flatMap((item) => [
      ...(isFunction(item) ? [item] : []),
      ...item.members.filter(isFunction).map((member) => ({ ...member, receiver: RECEIVERS[item.name] ?? "f(…)" })),
    ])
    .filter(({ file }) => file.startsWith("runtime/columns/") && !/columns\/(table|kinds)\./.test(file))
    .sort((a, b) => a.name.localeCompare(b.name, "en"));
  const sections = new Map(SUBJECTS.map(([title]) => [title, []]));
  for (const item of functions) {
    const subject = SUBJECTS.find(([, pattern]) => pattern.test(item.file));
    if (!subject) throw new Error(`No subject of the function reference takes ${item.name}, from ${item.file}.`);
    sections.get(subject[0]).push(row(item));
  }
  const contents = SUBJECTS.map(([title]) => `[${title}](#${title.toLowerCase().replaceAll(" ", "-")})`).join(" · ");
  const tables = [...sections].map(
    ([title, rows]) => `## ${title}\n\n| Function | Spark | Meaning |\n| --- | --- | --- |\n${rows.join("\n")}\n`,
  );
  return [INTRODUCTION, `${contents}\n`, ...tables].join("\n");
}
