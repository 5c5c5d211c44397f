/** Finds what GitHub would act on in a release's notes, and points their links at the repository that they came from. */
import type { ReleaseOrigin } from "../../../model/kind.ts";
import { MENTION, withoutIssueNumbers, ZERO_WIDTH_SPACE } from "../markdown.ts";

const ISSUE_PATH = /^\/([\w.-]+\/[\w.-]+)\/(?:issues|pull|discussions)\/(\d+)/;
const ISSUE = /(?:(?<![\w./-])(?<repository>[\w.-]{1,100}\/[\w.-]{1,100})#|(?<![a-z\d])(?:#|gh-))(?<number>\d+)\b/;
const URL_IN_TEXT = /(?<url>(?:https?:\/\/|\bwww\.)[^\s<>]*[\w/])/;
const REFERENCE = new RegExp(`${URL_IN_TEXT.source}|(?:${MENTION.source})+|${ISSUE.source}`, "i");
/** The next run of text could finish it, where the tag between the two is dropped or ignored. */
const UNFINISHED = /(?<![a-z\d])(@|#|gh-?)$/i;
const CLOSING_WORD_AT_END = /\b(clos|fi|resolv)(?=(?:e[sd]?|x(?:e[sd])?)\W{0,12}$)/i;
/** Under the name redirect.github.com, a link leaves no cross-reference in the issue. */
const ISSUE_ON_GITHUB = /^https?:\/\/(?:www\.)?github\.com(?=\/[\w.-]+\/[\w.-]+\/(?:issues|pull|discussions)\/\d)/;

/** A run of text, of code, or of text that links to `url`. */
export interface Piece {
  text: string;
  isCode?: boolean;
  url?: string;
}

/** The elements that a run of text stands in. */
export interface Place {
  isInLink: boolean;
  isInCode: boolean;
}

/** Mentions become code, and issue numbers and URLs become links, unless the text is a link's already. */
export function piecesOf(text: string, origin: ReleaseOrigin, { isInLink, isInCode }: Place): Piece[] {
  // Marked as code once more where that matters, in case a browser ends the element sooner than our parser does.
  if (isInCode) return text ? [{ text, isCode: /[@#]|gh-/i.test(text) }] : [];
  const pieces: Piece[] = [];
  // The rest is searched by itself, as GitHub will see it once a link or code comes before it.
  let rest = text;
  for (let match = REFERENCE.exec(rest); match; match = REFERENCE.exec(rest)) {
    const { 0: found, index, groups = {} } = match;
    pieces.push({ text: withoutIssueNumbers(rest.slice(0, index)) });
    rest = rest.slice(index + found.length);
    const { url, number, repository = `${origin.owner}/${origin.repo}` } = groups;
    const target = number
      ? `${origin.serverUrl}/${repository}/issues/${number}`
      : url?.replace(/^www\./i, "https://$&");
    if (target === undefined) pieces.push({ text: found, isCode: true });
    else {
      const issue = url ? issueLabel(target, origin) : found;
      const link = isInLink ? undefined : upstreamUrl(target, origin);
      pieces.push({ text: issue ? withoutIssueNumbers(issue) : found, url: link, isCode: !link && !isInLink });
    }
  }
  pieces.push({ text: withoutIssueNumbers(rest).replace(UNFINISHED, `$&${ZERO_WIDTH_SPACE}`) });
  return pieces.filter((piece) => piece.text !== "");
}

/** As GitHub shows an issue's URL: `#12` for the release's own repository. */
function issueLabel(url: string, { serverUrl, owner, repo }: ReleaseOrigin): string | undefined {
  const parsed = URL.parse(url);
  const [, repository, number] = ISSUE_PATH.exec(parsed?.pathname ?? "") ?? [];
  if (!number || ![new URL(serverUrl).host, "github.com"].includes(parsed?.host.replace(/^www\./, "") ?? ""))
    return undefined;
  return `${repository?.toLowerCase() === `${owner}/${repo}`.toLowerCase() ? "" : repository}#${number}`;
}

export const isIssueUrl = (url: string) => ISSUE_PATH.test(URL.parse(url)?.pathname ?? "");

/** For the text just before a link to an issue, which "fixes" would close. */
export const withoutClosingWord = (text: string) => text.replace(CLOSING_WORD_AT_END, `$1${ZERO_WIDTH_SPACE}`);

/** A path is a file at the release's tag. Undefined for what is no web or mail address. */
export function upstreamUrl(given: string, origin: ReleaseOrigin, view: "blob" | "raw" = "blob"): string | undefined {
  const { serverUrl, owner, repo } = origin;
  const home = `${serverUrl}/${owner}/${repo}`;
  const tag = origin.tag.split("/").map(encodeURIComponent).join("/");
  const isFromRoot = /^\/(?!\/)/.test(given) && !given.toLowerCase().startsWith(`/${owner}/${repo}/`.toLowerCase());
  const base = /^(#|$)/.test(given) ? `${home}/releases/tag/${tag}` : `${home}/${view}/${tag}/`;
  const url = URL.parse(isFromRoot ? `.${given}` : given, base);
  return url && /^(https?|mailto):$/.test(url.protocol)
    ? url.href.replace(ISSUE_ON_GITHUB, "https://redirect.github.com")
    : undefined;
}
