import { serve } from "./serve.ts";

/** Go's download page. `releases` is a name such as "go1.22.1" → date. */
export function startGoDownloads(releases, options) {
  return serve(({ path, query }) => {
    const date = releases[/^\/dl\/(.+)\.src\.tar\.gz$/.exec(path)?.[1]];
    if (date) return { headers: { "last-modified": new Date(date).toUTCString() } };
    if (path !== "/dl/" || query.get("mode") !== "json") return undefined;
    const all = Object.keys(releases).map((version) => ({ version, stable: !/rc|beta/.test(version), files: [] }));
    return { json: query.get("include") === "all" ? all : all.slice(0, 2) };
  }, options);
}

/** A module proxy. `modules` is path → version → date. Pseudo-versions are not listed. */
export function startGoProxy(modules, options) {
  return serve(({ path }) => {
    if (/[A-Z]/.test(path)) return { status: 400 };
    const [name, file] = path
      .slice(1)
      .replace(/!(.)/g, (_, letter) => letter.toUpperCase())
      .split("/@");
    if (!Object.hasOwn(modules, name)) return { status: 404, body: "not found" };
    const versions = Object.keys(modules[name]);
    if (file === "v/list") return { body: versions.flatMap((v) => (/\d{14}-/.test(v) ? [] : `${v}\n`)).join("") };
    const Version = file === "latest" ? versions.at(-1) : decodeURIComponent(file).replace(/^v\/|\.info$/g, "");
    return versions.includes(Version) ? { json: { Version, Time: modules[name][Version] } } : { status: 410 };
  }, options);
}
