// Files that the cluster reads.
import { DoricMultiError, sparkError, unsupported } from "../../../errors/errors.js";
import { placesOf } from "../../../formats/match-columns.js";
import type { AnyReadOptions, FileFormat, FileSource } from "../../../ir/files.js";
import type { Field } from "../../../types/data-type.js";
import { backticked } from "../../../types/print.js";
import { sparkLiteral } from "../../../values/spark-literal.js";
import type { Cluster } from "../cluster.js";
import type { RelationMessage } from "../connect/messages.js";
import { projected } from "../connect/relations.js";
import { csv } from "./csv.js";
import type { Files } from "./format.js";
import { fromText } from "./from-text.js";
import { json } from "./json.js";
import { Listing } from "./listing.js";
import { parquet } from "./parquet.js";

const FORMATS = { parquet, csv, json };

export async function filesOf(
  cluster: Cluster,
  { paths, fields, options }: Omit<FileSource, "format">,
  signal = options.signal,
): Promise<Files> {
  if (options.onBadRow) throw unsupported("`onBadRow` on Spark", "the rows are read on the cluster.");
  if (options.onProgress) throw unsupported("`onProgress` for files on Spark", "the rows are read on the cluster.");
  return {
    cluster,
    listing: await Listing.of(cluster, paths, fields, signal),
    path: paths.join(", "),
    options,
    signal,
  };
}

export async function inferFields(
  cluster: Cluster,
  format: FileFormat,
  paths: readonly string[],
  options: AnyReadOptions,
): Promise<Field[]> {
  const files = await filesOf(cluster, { paths, fields: [], options });
  const stored = files.listing.files.length > 0 ? await FORMATS[format].infer(files) : [];
  if (stored.length > 0) return [...stored, ...files.listing.partitionFields()];
  throw sparkError("UNABLE_TO_INFER_SCHEMA", `${files.path} is empty, so its columns are unknown. Give a \`schema\`.`);
}

/** The rows of the files that are there now, as `r1`, `r2` and so on. It throws if they do not fit the schema. */
export async function scanFiles(cluster: Cluster, source: FileSource, signal?: AbortSignal): Promise<RelationMessage> {
  const { format, fields } = source;
  const files = await filesOf(cluster, source, signal);
  const { partitions } = files.listing;
  const numbered = (columns: readonly string[]): string[] => columns.map((sql, index) => `${sql} AS r${index + 1}`);
  if (files.listing.files.length === 0)
    return projected(
      { local: { schema: "nothing int" } },
      numbered(fields.map(({ type }) => sparkLiteral(null, type))),
    );

  const folders = placesOf(fields, partitions).map((places) => partitions[places.at(-1) ?? -1]);
  const stored = fields.filter((_, index) => folders[index] === undefined);
  const { relation, columns, problems } = await FORMATS[format].scan(files, stored);
  if (problems.length > 0) throw new DoricMultiError(`read.${format}`, problems);
  // A partition's value reads nothing else, so Spark can still pass over whole folders.
  const all = fields.map((field, index) =>
    folders[index] === undefined
      ? columns[stored.indexOf(field)]
      : fromText(backticked(folders[index]), field.type, { column: field.name, options: {} }),
  );
  return projected(relation, numbered(all));
}
