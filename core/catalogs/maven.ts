import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { messageOf } from "../base/errors.ts";
import { badReply, joinUrl, lastModified, textOf } from "../clients/http/reply.ts";
import type { HttpClient } from "../clients/http/types.ts";
import type { Catalog } from "../kinds/remote/choose.ts";

export interface Artifact extends Catalog {
  latest: string | undefined;
}

/** Reads an artifact's `maven-metadata.xml`. Versions keep the file's order, which is that of publishing. */
export async function readArtifact(http: HttpClient, repository: string, group: string, id: string): Promise<Artifact> {
  const folder = joinUrl(repository, ...group.split("."), id);
  const url = joinUrl(folder, "maven-metadata.xml");
  const root = parseRoot(textOf(await http({ url })), url);
  if (root?.name !== "metadata") throw badReply(url, "is not Maven metadata");
  const versions = textsAt(root, "versioning", "versions", "version");
  return {
    name: `${group}:${id}`,
    versions,
    // Both are optional, and Maven itself writes <latest> only for plugins.
    latest: textsAt(root, "versioning", "latest")[0] ?? textsAt(root, "versioning", "release")[0] ?? versions.at(-1),
    dateOf: (version) => lastModified(http, joinUrl(folder, version, `${id}-${version}.pom`)),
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
