import { crawl } from "../../../core/discovery/crawl.ts";
import { EXPRESSIONS } from "../../../core/discovery/crawler.ts";
import { editSpecs, isUpdatable } from "../../../core/discovery/edit-specs.ts";
import { filterFor } from "../../../core/discovery/filter.ts";
import { withKnownVersion } from "../../../core/discovery/pipeline.ts";
import { applySplices } from "../../../core/formats/splice.ts";
import { locateEdit } from "../../../core/kinds/version/edit.ts";
import { fillPlaceholders } from "../../../core/model/placeholders.ts";
import { pickVersion } from "../../../core/versions/filter.ts";
import { folderTree } from "../../../core/workspace/folder.ts";
import { tempFolder } from "../../support/folders.ts";

export const DIGEST = `sha256:${"a".repeat(64)}`;
export const OLD_DIGEST = `sha256:${"b".repeat(64)}`;

/** Runs one crawler on `files` (path → text). */
export function discover(files, name, settings = {}, env = {}) {
  const host = { env, readSettings: async () => undefined, hide() {} };
  return crawl(folderTree(tempFolder(files)), [{ name, settings }], host);
}

/** Each finding as `file:line name current`, followed by ` (reason)` when it is skipped. */
export async function found(files, name, settings) {
  const { dependencies, problems } = await discover(files, name, settings);
  return [
    ...dependencies.map(({ file, line, name, current, skipped }) =>
      [`${file.path}:${line}`, name, current, skipped && `(${skipped})`].filter(Boolean).join(" "),
    ),
    ...problems.map(({ file, message }) => `${file}: ${message}`),
  ];
}

/** The files after every edit, one after another, when upstream has `versions` (one list, or name → list). */
export async function updated(files, name, { versions = [], digest = DIGEST }, settings) {
  const dependencies = (await discover(files, name, settings)).dependencies.filter(isUpdatable);
  const specOf = editSpecs(dependencies);
  const result = { ...files };
  for (const dependency of dependencies) {
    const { source, current } = dependency;
    const offered = Array.isArray(versions) ? versions : versions[dependency.name];
    const version =
      source && (await pickVersion(offered, filterFor(current, source, dependency.settings.versionfilter)));
    const spec = withKnownVersion(specOf(dependency), dependency);
    const values = { source: (id) => (id === "digest" ? digest : version.name) };
    const edits = await fillPlaceholders(spec.edits, { expressions: EXPRESSIONS }, values);
    const splices = await Promise.all(edits.map((edit) => locateEdit(result[spec.file], edit, async () => undefined)));
    result[spec.file] = applySplices(result[spec.file], splices.filter(Boolean));
  }
  return result;
}

/** Updatecli's names for the manifests. */
export async function titles(files, name, settings) {
  return (await discover(files, name, settings)).dependencies.map(({ title }) => title);
}
