// What each file format provides on a cluster.
import type { Problem } from "../../../errors/errors.js";
import type { AnyReadOptions } from "../../../ir/files.js";
import type { Field } from "../../../types/data-type.js";
import { backticked } from "../../../types/print.js";
import type { TableField } from "../../../types/table-definition.js";
import type { Cluster } from "../cluster.js";
import type { RelationMessage } from "../connect/messages.js";
import { projected } from "../connect/relations.js";
import type { Listing } from "./listing.js";

export interface Files {
  readonly cluster: Cluster;
  readonly listing: Listing;
  /** The paths as the user gave them, for messages. */
  readonly path: string;
  readonly options: AnyReadOptions;
  readonly signal: AbortSignal | undefined;
}

/** The rows of some files. */
export interface Scan {
  /** It has the partition columns too, under their own names. */
  readonly relation: RelationMessage;
  /** SQL over it for each field that was asked for. */
  readonly columns: readonly string[];
  readonly problems: readonly Problem[];
}

export interface ClusterFormat {
  infer(files: Files): Promise<Field[]>;
  scan(files: Files, fields: readonly TableField[]): Promise<Scan>;
}

/** Where the steps of a scan keep the path of each row's file. */
export const FILE = "`=file`";

/** The first step of a scan: these columns, with the file's path and its partitions. */
export function withOrigin({ listing }: Files, input: RelationMessage, columns: readonly string[]): RelationMessage {
  return projected(input, [...columns, `_metadata.file_path AS ${FILE}`, ...listing.partitions.map(backticked)]);
}
