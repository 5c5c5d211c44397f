import { serve } from "./serve.ts";

/** A Maven repository under any base path. `artifacts` is "group:id" → `{ latest, release, versions: { version: date } }`. */
export function startMaven(artifacts, options) {
  const element = (name, text) => (text ? `<${name}>${text}</${name}>` : "");
  return serve(({ path }) => {
    for (const [name, { latest, release, versions }] of Object.entries(artifacts)) {
      const [group, id] = name.split(":");
      const [, file] = path.split(`/${group.replaceAll(".", "/")}/${id}/`);
      const date = versions[file?.split("/")[0]];
      if (date && file.endsWith(".pom")) return { headers: { "last-modified": new Date(date).toUTCString() } };
      if (file !== "maven-metadata.xml") continue;
      const list = Object.keys(versions)
        .map((version) => element("version", version))
        .join("\n");
      const versioning = element("latest", latest) + element("release", release) + element("versions", list);
      const metadata = element("groupId", group) + element("artifactId", id) + element("versioning", versioning);
      return { body: `<?xml version="1.0" encoding="UTF-8"?>\n${element("metadata", metadata)}` };
    }
  }, options);
}
