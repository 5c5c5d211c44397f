import type { ZodType } from "zod";
import { invalid } from "../../../core/base/errors.ts";
import { decodeText } from "../../../core/base/text/encoding.ts";

export function validated<T>(schema: ZodType<T>, value: unknown): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const issues = parsed.error.issues.slice(0, 10);
  throw invalid(
    issues.map(({ path, message }) => `${path.join(".") || "the body"}: ${message}`.slice(0, 300)).join("; "),
  );
}

export function parseJson(bytes: Uint8Array): unknown {
  const { text } = decodeText(bytes, "the body");
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text, which can hold a secret.
    const position = /at position (\d+)/.exec(String(error))?.[1];
    throw invalid(`the body is not JSON${position ? ` at character ${position}` : ""}`);
  }
}
