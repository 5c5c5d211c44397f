import type { ClientContext } from "../../clients/context.ts";
import { bearer, joinUrl, textOf } from "../../clients/http/reply.ts";
import type { HttpResponse } from "../../clients/http/types.ts";
import { basicAuth, displayUrl } from "../../clients/http/url.ts";
import type { Login } from "../../clients/oci/credentials.ts";
import type { Catalog, ListItem } from "../../model/catalog.ts";
import { documentAt, fetchDocument, parseDate } from "../document.ts";
import { type ChartIndex, openIndex } from "./chart-index.ts";

/** A chart's versions in a repository's `index.yaml`. The charts of one index share its download and its outline. */
export function helmCatalog(
  { url: base, name, username, password, token }: Login & { url: string; name: string },
  { http, shared }: Pick<ClientContext, "http" | "shared">,
): Catalog {
  const url = displayUrl(base).endsWith("index.yaml") ? base : joinUrl(base, "index.yaml");
  const login = username && password ? { authorization: basicAuth(username, password) } : bearer(token);
  const key = `helm index ${url} ${login.authorization}`;
  const send = (conditions: Record<string, string>) =>
    shared(`${key} ${JSON.stringify(conditions)}`, () => http({ url, headers: { ...login, ...conditions } }));

  async function parse(reply: HttpResponse) {
    const index = await shared(`${key} outline ${reply.headers.etag}`, async () => openIndex(textOf(reply), url));
    return { items: await versionsIn(index, name) };
  }

  const document = documentAt("helm", url, { url, name, username, password, token });
  return {
    ...document,
    subject: `${document.subject} ${name}`,
    list: "versions",
    label: `the repository ${displayUrl(base)}`,
    fetch: ({ previous }) => fetchDocument(previous, send, parse),
  };
}

/** Oldest first; none when the index has no such chart. */
export async function versionsIn(index: ChartIndex, chart: string): Promise<ListItem[]> {
  const entries = (await index(chart))?.toReversed() ?? [];
  const dates = new Map(entries.flatMap(({ version, created }) => (version ? [[version, created]] : [])));
  return Array.from(dates, ([name, created]) => ({ name, date: parseDate(created) }));
}
