import { DoricError, problem } from "../../../errors/errors.js";
import { matchColumns, placesOf } from "../../../formats/match-columns.js";
import { widening } from "../../../formats/parquet/widen.js";
import { childTypes, isNested, type DataType, type Field } from "../../../types/data-type.js";
import { backticked, displayName } from "../../../types/print.js";
import { sparkLiteral } from "../../../values/spark-literal.js";
import { fieldsOf } from "../connect/schema.js";
import type { ClusterFormat, Files } from "./format.js";

/** Whether `declared` holds every value of a file's column. Spark's reader does the widening. */
export function holds(stored: DataType, declared: DataType): boolean {
  if (!isNested(stored) || stored.kind !== declared.kind) return widening(stored, declared) !== undefined;
  if (stored.kind !== "struct" || declared.kind !== "struct")
    return childTypes(stored).every((child, index) => holds(child, childTypes(declared)[index]));
  return declared.fields.every(({ name, type }) => {
    const field = stored.fields.find((each) => each.name.toLowerCase() === name.toLowerCase());
    return field ? holds(field.type, type) : type.nullable;
  });
}

export async function storedFields({ cluster, listing, signal }: Files, merged: boolean): Promise<Field[]> {
  const schema = await cluster.schema(listing.relation("parquet", undefined, { mergeSchema: `${merged}` }), signal);
  return fieldsOf(schema).filter(({ name }) => !listing.partitions.includes(name));
}

export const parquet: ClusterFormat = {
  infer: (files) => storedFields(files, true),

  async scan(files, fields) {
    const { listing, path, options } = files;
    // Spark cannot merge an older file's int with a newer one's long, though it can read both as long.
    const stored = await storedFields(files, true).catch((error: unknown) => {
      if (error instanceof DoricError && /CANNOT_MERGE/.test(error.errorClass ?? "")) return storedFields(files, false);
      throw error;
    });
    const names = stored.map(({ name }) => name);
    const { problems } = matchColumns({ path, fields, options }, names);
    const own = new Set(fields.map(({ name }) => name));
    const read = new Map<string, Field>();
    const columns = placesOf(fields, names).map((places, index) => {
      const { name, type, formerNames = [] } = fields[index];
      // Each file has the column under one of these.
      const spellings = [...places.map((place) => names[place]), name, ...formerNames.filter((each) => !own.has(each))];
      for (const column of stored.filter((each) => spellings.includes(each.name) && !holds(each.type, type))) {
        const message = `In ${path}, \`${column.name}\` is ${displayName(column.type)}, which ${displayName(type)} cannot hold.`;
        problems.push(problem("PARQUET_COLUMN_DATA_TYPE_MISMATCH", message));
      }
      if (type.kind === "void") return sparkLiteral(null, type);
      const unread = spellings.filter(
        (each) => !read.has(each.toLowerCase()) && read.set(each.toLowerCase(), { name: each, type }),
      );
      return unread.length === 1 ? backticked(unread[0]) : `coalesce(${unread.map(backticked).join(", ")})`;
    });
    return { relation: listing.relation("parquet", [...read.values()]), columns, problems };
  },
};
