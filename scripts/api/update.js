// Writes the snapshot of the public interface and the function reference, from the build.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readEntries, root } from "./declarations.js";
import { referenceText } from "./reference.js";
import { snapshotText } from "./snapshot.js";

const entries = readEntries();
writeFileSync(join(root, "test/fixtures/public-api.txt"), snapshotText(entries));
writeFileSync(join(root, "docs/functions.md"), referenceText(entries));
