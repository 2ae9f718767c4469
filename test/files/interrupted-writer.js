// node interrupted-writer.js PATH MODE FAULT [STEP]: writes days b, c and d of version 2, and meets a fault on the way.
import fs from "node:fs";
import { IntegerType, openSession, StringType } from "doric-gen";

const [path, mode, fault, step] = process.argv.slice(2);
const NOBODY = 65534;

const session = await openSession();
const rows = ["b", "c", "d"].map((day) => ({ version: 2, text: "x".repeat(fault === "full" ? 100_000 : 1), day }));
const frame = session.createDataFrame({ version: IntegerType, text: StringType, day: StringType }, rows);

if (fault === "kill") {
  const rename = fs.renameSync;
  let renames = 0;
  fs.renameSync = (from, to) => (++renames === Number(step) ? process.kill(process.pid, "SIGKILL") : rename(from, to));
}
if (fault === "denied" && process.getuid() === 0) {
  // Permissions do not bind root. All the code is loaded first, since the other user may not be able to read it.
  await frame.write.json(path, { mode: "ignore" });
  process.seteuid(NOBODY);
}
await frame.write.json(path, { mode, partitionBy: ["day"] }).catch((error) => console.log(error.message));
