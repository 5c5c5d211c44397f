import type { Output } from "./output.ts";

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
const CLEAR_LINE = "\r\x1b[2K";

export type Colour = keyof typeof COLOURS;

export interface Terminal {
  /** Whether to print logs and values whole. */
  verbose: boolean;
  /** In characters. Off a terminal there is no limit. */
  width: number;
  print(text: string): void;
  /** Makes outside text safe to print, and colours it on a terminal. */
  paint(colour: Colour | undefined, text: string): string;
  /** Shows one temporary line under the output; `""` removes it. Off a terminal it does nothing. */
  status(text: string): void;
}

/** Control characters in a tag or a log could rewrite the screen or reverse a line, so they are shown, not sent. */
function escapeControls(text: string): string {
  return text.replace(/\r(?=\n|$)/g, "").replace(/[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu, (control) => {
    const code = control.charCodeAt(0).toString(16).padStart(2, "0");
    return code.length > 2 ? `\\u${code}` : `\\x${code}`;
  });
}

export function openTerminal(output: Output, { verbose = false } = {}): Terminal {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const screen = TERM === "dumb" ? undefined : output.tty;
  const coloured = FORCE_COLOR ? FORCE_COLOR !== "0" : screen && !NO_COLOR;
  let status = "";
  return {
    verbose,
    width: screen?.columns || Infinity,
    print: (text) => output.write(`${status && CLEAR_LINE}${text}\n${status}`),
    paint: (colour, text) =>
      coloured && colour ? `\x1b[${COLOURS[colour]}m${escapeControls(text)}\x1b[0m` : escapeControls(text),
    status(text) {
      if (!screen || (!status && !text)) return;
      status = escapeControls(text)
        .replace(/\s+/g, " ")
        .slice(0, (screen.columns || 80) - 1);
      output.write(CLEAR_LINE + status);
    },
  };
}
