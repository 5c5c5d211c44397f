/** A pattern that matches just this text, in JavaScript's syntax and in Go's. It is apart from `regex.ts`, which loads RE2. */
export const escapeRegex = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
