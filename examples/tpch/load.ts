import { resolve } from "node:path";
import { nameOf, type Session } from "doric-gen";
import * as generated from "./generated/index.js";

export const tables = Object.values(generated);

/** Stores each `<table>.parquet` of a folder as a table. On Spark, the cluster must see that folder. */
export async function load(session: Session, folder: string): Promise<void> {
  for (const table of tables) {
    const file = resolve(folder, `${nameOf(table).replace("tpch_", "")}.parquet`);
    const rows = await session.read.parquet(file, { schema: table });
    await rows.write.table(table, { mode: "overwrite" });
  }
}
