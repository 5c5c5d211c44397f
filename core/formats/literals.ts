/** Whether every parser reads the text as a number and prints it back the same: `1.9` is one, `1.10` is not. */
export function isExactNumber(text: string): boolean {
  return /^-?\d+(\.\d+)?$/.test(text) && String(Number(text)) === text && Math.abs(Number(text)) < 2 ** 53;
}

/** Whether a value can take the place of a number or a boolean and stay one. */
export function keepsType(type: string, value: string): boolean {
  return type === "number" ? isExactNumber(value) : type === "boolean" && (value === "true" || value === "false");
}

/** Characters that some parser refuses, or takes for a line end, unless they are escaped. */
export const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\uFEFF\uFFFE\uFFFF]/u;

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** A string that JSON, YAML and TOML all read the same way. */
export function doubleQuoted(value: string): string {
  return JSON.stringify(value).replace(new RegExp(UNPRINTABLE, "gu"), unicodeEscape);
}
