/** Writes short texts into a pull request, where they must notify nobody, close nothing and break nothing. */

/** Invisible, yet GitHub no longer reads the text that it splits as an issue's number or a closing word. */
export const ZERO_WIDTH_SPACE = "\u200B";
/** A person, a team, or a package that looks like one, with its version. GitHub ignores all of them in code. */
export const MENTION = /(?<![a-z\d])@[a-z\d][\w-]*(?:\/[\w.-]*\w)?(?:@[\w.^~-]*\w)*/gi;

const ISSUE_NUMBER = /#(?=\d)|(?<![a-z\d])gh(?=-\d)/gi;
/** A URL goes into code too: GitHub would link it, with whatever follows, and might take it for an issue to close. */
const WEB_ADDRESS = /(?:(?:https?|ftp):\/\/|www\.)[^\s`|\\]*/;
const MARKUP = /[\\`*_[\]|~$<&]/;
const SPECIAL = new RegExp(`((?:${WEB_ADDRESS.source}|${MENTION.source})+)|${MARKUP.source}`, "gi");

export const withoutIssueNumbers = (text: string) => text.replace(ISSUE_NUMBER, `$&${ZERO_WIDTH_SPACE}`);

/** One line of plain text, also for a table's cell. */
export function plain(text: string): string {
  const line = text
    .replace(/\s+/g, " ")
    .replace(/\p{Cc}/gu, "")
    .trim();
  return withoutIssueNumbers(line).replace(SPECIAL, (found, isCode) => (isCode ? `\`${found}\`` : `\\${found}`));
}

/** A value as it is, where it can stand in a code span, also in a table's cell. */
export function code(text: string): string {
  return /[`|\\<\p{Cc}]|#\d/u.test(text) ? plain(text) : `\`${text}\``;
}

export function link(label: string, url: string): string {
  const escaped = url.replace(
    /[\s()<>\\|@]/g,
    (character) => `%${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  return /^https?:\/\//.test(url) ? `[${label}](${escaped})` : label;
}
