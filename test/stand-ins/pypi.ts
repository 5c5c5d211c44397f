import { serve } from "./serve.ts";

/** PyPI's JSON API. `projects` is name → `{ latest, versions: { version: date, or null for no files }, yanked }`. */
export function startPypi(projects, options) {
  return serve(({ path }) => {
    const [, name] = /^\/pypi\/([^/]+)\/json$/.exec(path) ?? [];
    if (!Object.hasOwn(projects, name)) return undefined;
    const { latest, versions, yanked = [] } = projects[name];
    const releases = Object.entries(versions).map(([version, date]) => [
      version,
      date ? [{ yanked: yanked.includes(version), upload_time_iso_8601: date }] : [],
    ]);
    return { json: { info: { name, version: latest }, releases: Object.fromEntries(releases) } };
  }, options);
}
