import { serve } from "./serve.ts";

/** An npm registry. `packages` is name → `{ latest, versions: { version: date } }`. */
export function startNpm(packages, { token, ...options } = {}) {
  return serve(({ path, headers }) => {
    if (token && headers.authorization !== `Bearer ${token}`) return { status: 401, json: { error: "unauthorized" } };
    const name = decodeURIComponent(path.slice(1));
    if (!Object.hasOwn(packages, name)) return { status: 404, json: { error: "Not found" } };
    const { latest, versions: time } = packages[name];
    const versions = Object.fromEntries(Object.keys(time).map((version) => [version, { name, version }]));
    const isAbbreviated = headers.accept?.includes("application/vnd.npm.install-v1+json");
    return { json: { name, "dist-tags": { latest }, versions, ...(!isAbbreviated && { time }) } };
  }, options);
}
