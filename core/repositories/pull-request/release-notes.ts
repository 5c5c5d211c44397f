import { cutToBytes } from "../../base/text/bytes.ts";
import type { ReleaseOrigin } from "../../model/kind.ts";
import type { Repository } from "../repository.ts";
import { link, plain } from "./markdown.ts";

const SHORTENED = "…";

/** The link that compares two releases, and the notes in between, in at most `room` bytes. */
export async function describeReleases(
  { forge, context }: Repository,
  origin: ReleaseOrigin,
  values: { from?: string; to?: string },
  room: number,
) {
  const { serverUrl, owner, repo, tag } = origin;
  const home = `${serverUrl}/${owner}/${repo}`;
  const oldTag = tagOf(values, tag);
  const path = (name: string) => name.split("/").map(encodeURIComponent).join("/");
  const heading = `### ${plain(`${owner}/${repo} ${tag}`)}`;
  const links = [
    ...(oldTag
      ? [link(`Compare ${plain(`${oldTag}...${tag}`)}`, `${home}/compare/${path(oldTag)}...${path(tag)}`)]
      : []),
    link("All releases", `${home}/releases`),
  ];
  let text = `${heading}\n\n${links.join(" · ")}`;
  // A pull request without notes is better than none.
  const notes = context.options.disableChangelog ? [] : await forge?.releaseNotes(origin, oldTag).catch(() => []);
  for (const note of notes ?? []) {
    const title = link(plain(cutToBytes(note.title, 200)), note.url ?? "");
    const frame = (body: string) =>
      `\n\n<details${note.tag === tag ? " open" : ""}>\n<summary>Release notes</summary>\n\n${body}\n\n</details>`;
    const left = room - Buffer.byteLength(text + title + frame("")) - 16;
    if (left < 200) break;
    const body = context.services.masker.mask(note.body);
    // Notes that nest deeper than the parser's stack are left out.
    const quoted = body.trim() && (await quoteWithin(body, { ...origin, tag: note.tag }, left).catch(() => ""));
    text += `\n\n#### ${title}${quoted && frame(quoted)}`;
  }
  return Buffer.byteLength(text) <= room ? text : "";
}

/** Quoting makes text longer by an amount that depends on the text. */
async function quoteWithin(body: string, origin: ReleaseOrigin, room: number): Promise<string> {
  const { quote } = await import("./quote/index.ts");
  for (let length = room; ; ) {
    const start = cutToBytes(body, length);
    // Half of a command is worse than none.
    const kept = start === body ? body : start.slice(0, start.lastIndexOf("\n") + 1 || undefined);
    const quoted = quote(kept, origin) + (kept === body ? "" : `\n\n${SHORTENED}`);
    const size = Buffer.byteLength(quoted);
    if (size <= room) return quoted;
    length = Math.floor(Buffer.byteLength(kept) * (room / size) * 0.95);
  }
}

/** A file may hold `1.2.0` or `app:1.2.0` for the tag `v1.2.0`; the old tag is what the old value makes of the new one. */
function tagOf({ from, to }: { from?: string; to?: string }, tag: string): string | undefined {
  if (!from || !to) return undefined;
  if (tag.includes(to)) return tag.replace(to, () => from.replace(/^v(?=\d)/, /^\d/.test(to) ? "" : "v"));
  const version = /\d.*/.exec(tag.slice(tag.lastIndexOf("/") + 1))?.[0];
  const at = version ? to.indexOf(version) : -1;
  if (!version || at === -1 || !from.startsWith(to.slice(0, at))) return undefined;
  const suffix = to.slice(at + version.length);
  const old = /^\d[\w.+-]*/.exec(from.slice(at, from.endsWith(suffix) ? from.length - suffix.length : undefined));
  return old ? tag.replace(version, old[0]) : undefined;
}
