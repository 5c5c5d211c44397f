import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { messageOf } from "../base/errors.ts";
import { badReply, joinUrl, lastModified, textOf } from "../clients/http/reply.ts";
import type { Catalog } from "../model/catalog.ts";
import { documentAt, fetchDocument, type HttpContext, type Listing, parseDate } from "./document.ts";

export const MAVEN_CENTRAL = "https://repo1.maven.org/maven2";

interface Settings {
  url: string;
  group: string;
  id: string;
  /** A snapshot is never the latest. Updatecli's manifests expect that it can be. */
  skipsSnapshots?: boolean;
}

/** An artifact's versions in the order of its `maven-metadata.xml`, which is that of publishing. */
export function mavenCatalog(settings: Settings, { http }: HttpContext): Catalog {
  const { group, id } = settings;
  const folder = joinUrl(settings.url, ...group.split("."), id);
  const url = joinUrl(folder, "maven-metadata.xml");
  return {
    ...documentAt("maven", url, settings),
    list: "versions",
    label: `the artifact ${group}:${id}`,
    fetch: ({ previous }) =>
      fetchDocument(
        previous,
        (headers) => http({ url, headers }),
        (reply) => parseMetadata(textOf(reply), url, settings),
      ),
    dateOf: async (name) => parseDate(await lastModified(http, joinUrl(folder, name, `${id}-${name}.pom`))),
  };
}

function parseMetadata(text: string, url: string, { skipsSnapshots }: Settings): Listing {
  const root = parseRoot(text, url);
  if (root?.name !== "metadata") throw badReply(url, "is not Maven metadata");
  const versions = textsAt(root, "versioning", "versions", "version");
  // Both are optional, and Maven itself writes <latest> only for plugins.
  const named = ["latest", "release"].flatMap((element) => textsAt(root, "versioning", element));
  return {
    items: versions.map((name) => ({ name })),
    latest: named.find((name) => !(skipsSnapshots && name.endsWith("-SNAPSHOT"))),
  };
}

function parseRoot(text: string, url: string): XmlElement | null {
  try {
    return parseXml(text).root;
  } catch (error) {
    throw badReply(url, `is not XML: ${messageOf(error).split("\n")[0]}`);
  }
}

function textsAt(element: XmlElement, ...[name, ...rest]: string[]): string[] {
  if (name === undefined) return [element.text.trim()].filter(Boolean);
  return element.children.flatMap((child) =>
    child instanceof XmlElement && child.name === name ? textsAt(child, ...rest) : [],
  );
}
