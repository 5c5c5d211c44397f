export function trimLineEnds(text: string): string {
  let end = text.length;
  while (text[end - 1] === "\n" || text[end - 1] === "\r") end--;
  return text.slice(0, end);
}

/**
 * A value of one line, such as a `VERSION` file's, without its line end and the blanks around that.
 * A value of several lines stays whole.
 */
export function withoutLineEnd(text: string): string {
  const trimmed = text.trimEnd();
  return trimmed.includes("\n") || !/[\r\n]/.test(text.slice(trimmed.length)) ? text : trimmed;
}

/** Parsers and patterns would take a file whose lines end in a bare carriage return for one long line. */
export function withoutBareCr(text: string): string {
  return text.includes("\n") ? text : text.replaceAll("\r", "\n");
}
