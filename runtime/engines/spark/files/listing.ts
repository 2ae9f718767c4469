// What the cluster finds at some paths.
import { partitionOf, partitionType, type Partition } from "../../../formats/folders/partitions.js";
import { placesOf } from "../../../formats/match-columns.js";
import { STRING, type Field } from "../../../types/data-type.js";
import { backticked, ddlOf } from "../../../types/print.js";
import type { TableField } from "../../../types/table-definition.js";
import type { Cluster } from "../cluster.js";
import type { RelationMessage } from "../connect/messages.js";

export type Options = Readonly<Record<string, string>>;

/** The name that a file's whole lines are read under. No folder can have it. */
export const LINE = "=line";

export const textField = (name: string): Field => ({ name, type: STRING });

export class Listing {
  private constructor(
    private readonly paths: readonly string[],
    private readonly options: Options,
    readonly files: readonly string[],
    /** The columns that are folders, outermost first. */
    readonly partitions: readonly string[],
  ) {}

  /** A folder above the paths counts too, if one of `wanted` is named like it. */
  static async of(
    cluster: Cluster,
    paths: readonly string[],
    wanted: readonly TableField[],
    signal: AbortSignal | undefined,
    options: Options = {},
  ): Promise<Listing> {
    const probe = new Listing(paths, options, [], []).relation("text", [textField(LINE)]);
    const [files, schema] = await Promise.all([cluster.inputFiles(probe, signal), cluster.schema(probe, signal)]);
    const partitions = schema.struct.fields.slice(1).map(({ name }) => name);
    const listing = new Listing(paths, options, files.map(decodeURIComponent).sort(), partitions);
    const folders = listing.files[0]?.split("/").slice(0, -1) ?? [];
    const isMissed = (name?: string): boolean =>
      name !== undefined && !partitions.includes(name) && placesOf(wanted, [name]).flat().length > 0;
    const outer = folders.findIndex((folder) => isMissed(partitionOf(folder)?.name));
    if (outer < 0 || options.basePath) return listing;
    return await Listing.of(cluster, paths, [], signal, { basePath: folders.slice(0, outer).join("/") });
  }

  /** With `stored`, the files have those columns, and the partitions are read as text. */
  relation(format: string, stored?: readonly Field[], options: Options = {}): RelationMessage {
    const schema =
      stored &&
      [...stored, ...this.partitions.map(textField)]
        .map(({ name, type }) => `${backticked(name)} ${ddlOf(type)}`)
        .join();
    return { read: { files: { format, schema, options: { ...this.options, ...options }, paths: this.paths } } };
  }

  /** Typed as on SQLite: Spark's own guess would make 7 of `007`. */
  partitionFields(): Field[] {
    const folders = this.files.map((file): Partition[] => file.split("/").flatMap((part) => partitionOf(part) ?? []));
    return this.partitions.map((name) => ({
      name,
      type: partitionType(folders.map((each) => each.findLast((folder) => folder.name === name)?.text ?? null)),
    }));
  }
}
