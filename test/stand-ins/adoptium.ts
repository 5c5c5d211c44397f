import { serve } from "./serve.ts";

const numbersOf = (text) => [...(/\d+(\.\d+)*/.exec(text)?.[0].split(".") ?? []), 0, 0].slice(0, 3).map(Number);
const rank = (text) => numbersOf(text).reduce((sum, part) => sum * 1000 + part);

/** The Adoptium API under /v3. `releases` are `{ name, date, platforms }`, newest first. */
export function startAdoptium({ releases, lts, features }, options) {
  function releaseNames(query) {
    const [low, high] = query.get("version").split(",").map(rank);
    const platform = `${query.get("os")}/${query.get("architecture")}`;
    // A build number puts a release above its bare version, so the range's open and closed ends swap.
    const found = releases
      .filter(({ name, platforms }) => rank(name) >= low && rank(name) < high && platforms.includes(platform))
      .filter(({ name }) => name.includes("-ea") === (query.get("release_type") === "ea"));
    const size = Math.min(Number(query.get("page_size") ?? 10), 20);
    const page = found.slice(size * Number(query.get("page"))).slice(0, size);
    return page.length > 0 ? { json: { releases: page.map(({ name }) => name) } } : undefined;
  }

  return serve(({ path, query }) => {
    const [route, ...rest] = path.replace("/v3/", "").split("/").map(decodeURIComponent);
    if (route === "types")
      return { json: rest[0] === "architectures" ? ["x64", "aarch64", "s390x"] : ["linux", "windows"] };
    if (rest[0] === "release_names") return releaseNames(query);
    if (rest[0] === "available_releases") {
      const newest = { most_recent_lts: lts.at(-1), most_recent_feature_release: features.at(-1) };
      return { json: { ...newest, available_lts_releases: lts, available_releases: features } };
    }
    if (route === "version") {
      const [major, minor, security] = numbersOf(rest[0]);
      return major
        ? { json: { major, minor, security } }
        : { status: 400, json: { errorMessage: "Failed to parse version" } };
    }
    const release = releases.find(({ name }) => rest.includes(name));
    if (!release) return undefined;
    if (route === "assets") return { json: { release_name: release.name, timestamp: release.date } };
    return { status: 307, headers: { location: `https://downloads.example/${route}/${rest.slice(1, 5).join("_")}` } };
  }, options);
}
