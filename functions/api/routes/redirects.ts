import { OPEN_TO_ALL, type Route, searchOf } from "../reply.ts";

function redirect(path: string, subject: string, added: string[] = []): Route {
  return {
    path,
    answer(call) {
      const { owner = "", file = "", all = "" } = call.params();
      const given = new URLSearchParams(searchOf(call));
      const query = [...added.filter((pair) => !given.has(pair.replace(/=.*/, ""))), `${given}`].filter(Boolean);
      const name = [owner, file + all.slice("all".length)].map(encodeURIComponent).join("/");
      const location = `/github/v/${subject}/${name}${query.length > 0 ? "?" : ""}${query.join("&")}`;
      return {
        status: 301,
        headers: { ...OPEN_TO_ALL, location, "cache-control": "public, max-age=86400" },
        body: null,
      };
    },
  };
}

/** shields.io's older addresses, which many READMEs still hold. */
export const redirectRoutes = [
  redirect("/github/tag/:owner/:file", "tag", ["sort=semver"]),
  redirect("/github/tag-pre/:owner/:file", "tag", ["include_prereleases", "sort=semver"]),
  redirect("/github/tag-date/:owner/:file", "tag"),
  redirect("/github/release/:owner/:file", "release"),
  redirect("/github/release-pre/:owner/:file", "release", ["include_prereleases"]),
  redirect("/github/release/:owner/:file/:all{all(?:\\.svg|\\.json|\\.png)?}", "release", ["include_prereleases"]),
];
