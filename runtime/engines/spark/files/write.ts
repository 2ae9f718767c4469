// Files that the cluster writes.
import { DoricError, sparkError, unsupported } from "../../../errors/errors.js";
import type { AnyWriteOptions, FileFormat } from "../../../ir/files.js";
import { containsType, structOf, type Field } from "../../../types/data-type.js";
import { backticked, simpleString } from "../../../types/print.js";
import { sparkString } from "../../../values/spark-literal.js";
import type { Cluster } from "../cluster.js";
import type { RelationMessage } from "../connect/messages.js";
import { projected, sqlRelation } from "../connect/relations.js";
import type { Options } from "./listing.js";
import { holds, storedFields } from "./parquet.js";
import { filesOf } from "./read.js";
import { forJson, omitsNulls, toText } from "./to-text.js";

const MODES = { append: 1, overwrite: 2, overwritePartitions: 2, error: 3, ignore: 4 };
/** A whole file system or bucket, or a folder that the server runs in. */
const TOP = /^(?:[a-z][\w+.-]+:(?:\/\/[^/]*)?)?(?:\/|\.\.?(?=\/|$))*$/i;

function refuseOptions({ singleFile, spreadsheet, onProgress }: AnyWriteOptions, fields: readonly Field[]): void {
  if (singleFile) throw unsupported("`singleFile` on Spark", "a cluster writes a folder of files.");
  if (spreadsheet) throw unsupported("`spreadsheet` on Spark", "its writer adds no byte-order mark.");
  if (onProgress) throw unsupported("`onProgress` for files on Spark", "the rows are written on the cluster.");
  if (containsType(structOf(fields), ({ kind }) => kind === "calendarInterval"))
    throw unsupported("Writing a calendar interval", "files have no form for it.");
}

function guarded(sql: string, condition: string, errorClass: string, column: string, reason: string): string {
  const message = `[${errorClass}] A value does not fit the column \`${column}\`: ${reason}`;
  return `if(${condition}, raise_error(${sparkString(message)}), ${sql})`;
}

function partitionColumn(sql: string, { name, type }: Field): string {
  if (type.kind !== "string") return sql;
  const reason = "as a partition, Spark would read it back as null. Replace empty strings first.";
  return guarded(sql, `${sql} IN ('', '__HIVE_DEFAULT_PARTITION__')`, "INVALID_PARTITION_VALUE", name, reason);
}

function csvColumn(sql: string, { name, type }: Field, alone: boolean, { nullValue }: AnyWriteOptions): string {
  const text = toText(sql, type);
  const refuse = (condition: string, reason: string): string =>
    guarded(text, condition, "TASK_WRITE_FAILED", name, reason);
  if (nullValue) return refuse(`${text} = ${sparkString(nullValue)}`, "it is also the `nullValue`. Choose another.");
  if (!alone) return text;
  // Spark drops a row that would be an empty line. Outside text, `""` is null too.
  if (type.kind !== "string" && type.kind !== "binary") return `coalesce(${text}, '')`;
  return refuse(`${sql} IS NULL`, "a null that is alone in its row needs a `nullValue`.");
}

function writerOptions(format: FileFormat, stored: readonly Field[], options: AnyWriteOptions): Options {
  const { compression = format === "parquet" ? "snappy" : "none", header = true, delimiter = ",", nullValue } = options;
  if (format === "parquet") return { compression };
  if (format === "json") return { compression, ignoreNullFields: `${omitsNulls(structOf(stored))}` };
  return {
    compression,
    header: `${header}`,
    sep: delimiter.replaceAll("\\", "\\\\"),
    escape: '"',
    ignoreLeadingWhiteSpace: "false",
    ignoreTrailingWhiteSpace: "false",
    ...(nullValue && { nullValue }),
  };
}

/** Spark adds files to a folder whatever it holds. */
async function refuseMixing(
  cluster: Cluster,
  format: FileFormat,
  path: string,
  stored: readonly Field[],
  { partitionBy = [], signal }: AnyWriteOptions,
): Promise<void> {
  const refuse = (reason: string): never => {
    throw sparkError("INCOMPATIBLE_DATA_FOR_PATH", `Cannot add to ${path}: ${reason}.`);
  };
  const literally = path.replace(/[\\*?[\]{}]/g, "\\$&");
  const files = await filesOf(cluster, { paths: [literally], fields: [], options: { signal } }).catch(
    (error: unknown) => {
      if (!(error instanceof DoricError) || error.errorClass !== "PATH_NOT_FOUND") throw error;
    },
  );
  const last = files?.listing.files.at(-1);
  if (!files || last === undefined) return;
  const [existing, wanted] = [files.listing.partitions.join(", "), partitionBy.join(", ")];
  if (existing !== wanted) refuse(`it is partitioned by [${existing}], but \`partitionBy\` is [${wanted}]`);
  const existingFormat = /\.(parquet|csv|json)l?(?:\.gz)?$/i.exec(last)?.[1].toLowerCase() ?? format;
  if (existingFormat !== format) refuse(`it holds ${existingFormat} files`);
  for (const old of format === "parquet" ? await storedFields(files, false) : []) {
    const type = stored.find(({ name }) => name === old.name)?.type ?? old.type;
    if (!holds(old.type, type) && !holds(type, old.type))
      refuse(`\`${old.name}\` is ${simpleString(old.type)} there, and ${simpleString(type)} in the rows to write`);
  }
}

/** `prepare` gives a query with these fields, as `r1`, `r2` and so on. */
export async function writeFiles(
  cluster: Cluster,
  format: FileFormat,
  path: string,
  fields: readonly Field[],
  prepare: () => Promise<string>,
  options: AnyWriteOptions,
): Promise<void> {
  const { mode = "error", partitionBy = [], signal } = options;
  refuseOptions(options, fields);
  const stored = fields.filter(({ name }) => !partitionBy.includes(name));
  const byPartition = mode === "overwritePartitions" && partitionBy.length > 0;
  const replacesAll = MODES[mode] === MODES.overwrite && !byPartition;
  if (replacesAll && TOP.test(path))
    throw sparkError("UNSUPPORTED_OVERWRITE.PATH", `Cannot overwrite ${path}: name a folder inside it.`);
  if (mode === "append" || byPartition) await refuseMixing(cluster, format, path, stored, options);

  const columns = fields.map((field, index) => {
    const sql = `r${index + 1}`;
    if (partitionBy.includes(field.name)) return partitionColumn(sql, field);
    if (format === "csv") return csvColumn(sql, field, stored.length === 1, options);
    return format === "json" ? forJson(sql, field.type) : sql;
  });
  const named = columns.map((sql, index) => `${sql} AS ${backticked(fields[index].name)}`);
  const rows = projected(sqlRelation(await prepare()), named);
  const all = { ...writerOptions(format, stored, options), ...(byPartition && { partitionOverwriteMode: "dynamic" }) };
  const write = (input: RelationMessage, until?: AbortSignal): Promise<unknown> =>
    cluster.command({ write: { input, format, path, mode: MODES[mode], partitionBy, options: all } }, until);
  if (!replacesAll) return void (await write(rows, signal));

  // Spark empties the folder before it computes a row. So the rows come first, and after that nothing stops the write.
  const staged = await cluster.checkpoint(rows, signal);
  try {
    signal?.throwIfAborted();
    await write(staged);
  } finally {
    await cluster.command({ forget: staged }).catch(() => {});
  }
}
