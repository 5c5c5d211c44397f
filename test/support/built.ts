import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "../../scripts/bundle.ts";

const building = new Map();

/** The folder of a freshly built bundle. Test processes share one build per run. */
export function built(name) {
  if (!building.has(name)) building.set(name, build(name));
  return building.get(name);
}

async function build(name) {
  const folder = join(process.env.BUMPLINE_TEST_BUNDLES, name);
  if (existsSync(folder)) return folder;
  const draft = `${folder}-${process.pid}`;
  await bundle(name, draft);
  try {
    renameSync(draft, folder);
  } catch (error) {
    // Another test process finished the same bundle first.
    if (!existsSync(folder)) throw error;
  }
  return folder;
}
