import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Gives the run its own folders for bundles and for temporary files, and removes them afterwards. */
export default function setup() {
  // Inside the project, so that bundles find their external packages.
  const cache = fileURLToPath(new URL("../../.cache", import.meta.url));
  mkdirSync(cache, { recursive: true });
  const folders = {
    BUMPLINE_TEST_BUNDLES: mkdtempSync(join(cache, "bundles-")),
    BUMPLINE_TEST_TEMP: mkdtempSync(join(tmpdir(), "bumpline-test-")),
  };
  Object.assign(process.env, folders);
  return () => {
    for (const folder of Object.values(folders)) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
}
