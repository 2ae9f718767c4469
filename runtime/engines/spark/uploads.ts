// Rows of the client, as a view on the server.
import { BOOLEAN, structOf, type Field } from "../../types/data-type.js";
import { ddlOf } from "../../types/print.js";
import type { Row } from "../../values/value.js";
import { carrierOf, fromCarrier, sizeOf, writeRows } from "./arrow/write.js";
import type { Cluster } from "./cluster.js";
import { sqlRelation } from "./connect/relations.js";

/** Well under the 128 MiB that a server takes in one request. */
const PART_BYTES = 16 * 2 ** 20;

export interface Rows {
  readonly length: number;
  rowAt(index: number): Row;
}

/** Reads a column of the view that `upload` makes. */
export function uploadedColumn(alias: string, position: number, { type }: Field): string {
  return fromCarrier(`${alias}.r${position + 1}`, type);
}

function* partsOf(rows: Rows): Generator<Row[]> {
  let [part, size]: [Row[], number] = [[], 0];
  for (let index = 0; index < rows.length; index++) {
    part.push(rows.rowAt(index));
    size += sizeOf(part[part.length - 1]);
    if (size < PART_BYTES && index < rows.length - 1) continue;
    yield part;
    [part, size] = [[], 0];
  }
}

/** Makes the view `views[0]`. Large rows need more views, whose names are added to the list. */
export async function upload(
  cluster: Cluster,
  views: string[],
  fields: readonly Field[],
  rows: Rows,
  signal: AbortSignal | undefined,
): Promise<void> {
  const [name] = views;
  // Arrow counts rows by their columns, so there must be one.
  const types = fields.length > 0 ? fields.map(({ type }) => carrierOf(type)) : [BOOLEAN];
  const carriers = types.map((type, index) => ({ name: `r${index + 1}`, type }));
  if (rows.length === 0)
    return await cluster.createView(name, { local: { schema: ddlOf(structOf(carriers)) } }, signal);
  const parts: string[] = [];
  for (const part of partsOf(rows)) {
    const local = { data: writeRows(part, carriers) };
    if (part.length === rows.length) return await cluster.createView(name, { local }, signal);
    parts.push(`${name}_${parts.length + 1}`);
    views.push(parts[parts.length - 1]);
    await cluster.createView(parts[parts.length - 1], { local }, signal);
  }
  await cluster.createView(name, sqlRelation(parts.map((part) => `SELECT * FROM ${part}`).join(" UNION ALL ")), signal);
}
