/** Puts text that others wrote into a pull request, where it must notify nobody, close nothing and break nothing. */

/** Invisible, yet GitHub no longer reads the text that it splits as a mention, a reference or a tag. */
const ZERO_WIDTH_SPACE = "\u200B";
const CLOSING_WORD =
  /\b(clos|fi|resolv)(?=(?:e[sd]?|x(?:e[sd])?)\b[^\w\n]{1,12}(?:https?:|www\.|gh-|[\w.-]{1,100}\/[\w.-]{1,100}#|(?<=#)\d))/gi;
const ISSUE_LINK = /\b(?:www\.)?github\.com(?=\/[\w.-]+\/[\w.-]+\/(?:issues|pull|discussions)\/\d)/gi;
const FENCE = /^ {0,3}(`{3,}|~{3,})(.*)$/;

function neutralize(text: string): string {
  return (
    text
      .replace(/[^\P{Cc}\n\t]/gu, "")
      .replace(CLOSING_WORD, `$1${ZERO_WIDTH_SPACE}`)
      // The same page, by a name that leaves no cross-reference in the other project's issue.
      .replace(ISSUE_LINK, "redirect.github.com")
      .replace(/[@<]|#(?=\\?\d)|\bgh(?=\\?-\d)|&(?=#|[a-z]+;)|!(?=\[)/gi, `$&${ZERO_WIDTH_SPACE}`)
  );
}

/** A block quote, which also ends whatever its text leaves open. */
export function quote(markdown: string): string {
  const lines = neutralize(markdown.replace(/\r\n?/g, "\n")).trim().split("\n");
  let fence: string | undefined;
  for (const line of lines) {
    const [, marks, rest] = FENCE.exec(line) ?? [];
    if (!fence) fence = marks;
    else if (marks?.startsWith(fence) && !rest?.trim()) fence = undefined;
  }
  return [...lines, ...(fence ? [fence] : [])].map((line) => `> ${line}`.trimEnd()).join("\n");
}

/** One line of plain text, also for a table's cell. */
export function plain(text: string): string {
  return neutralize(text.replace(/\s+/g, " ").trim()).replace(/[\\`*_[\]|~$]/g, "\\$&");
}

/** Code is shown as it is, and GitHub reads no mention or reference in it. */
export function code(text: string): string {
  if (/[`|\\<]|(^|\W)[@#]/.test(text)) return plain(text);
  return `\`${text}\``;
}

export function link(label: string, url: string): string {
  const escaped = url.replace(
    /[\s()<>\\|@]/g,
    (character) => `%${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  return /^https?:\/\//.test(url) ? `[${label}](${escaped})` : label;
}
