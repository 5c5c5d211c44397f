import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** A new folder holding `files` (path → text or bytes). It is removed when the run ends. */
export function tempFolder(files = {}) {
  const folder = realpathSync(mkdtempSync(join(process.env.BUMPLINE_TEST_TEMP, "t-")));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}
