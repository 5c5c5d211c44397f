/** The `.tool-versions` file of asdf and mise: on each line a tool, one or more versions, and perhaps a comment. */
import { invalid } from "../base/errors.ts";
import { lineEndOf } from "../base/text/encoding.ts";
import { applySplices, type Edit, type Splice } from "./splice.ts";

const ENTRY = /^([ \t]*([^\s#]+)[ \t]+)([^\s#]+)/gm;

/** The tool's first version, which is the one in use. The others are fall-backs. */
export function findTool(text: string, tool: string): Splice | undefined {
  for (const { 1: lead = "", 2: name, 3: version = "", index } of text.matchAll(ENTRY)) {
    const start = index + lead.length;
    if (name === tool) return { text: version, start, end: start + version.length };
  }
  return undefined;
}

/** Adds a line for a tool that the file lacks. */
export function setTool(text: string, tool: string, to: string): Edit {
  const wrong = [tool, to].find((word) => !/^[^\s#]+$/.test(word));
  if (wrong !== undefined) throw invalid(`a tool and its version are one word each, without #, and "${wrong}" is not`);
  const old = findTool(text, tool);
  if (old?.text === to) return { text, changes: [] };
  if (old) return { text: applySplices(text, [{ ...old, text: to }]), changes: [{ at: tool, from: old.text, to }] };
  const lineEnd = lineEndOf(text);
  const gap = text === "" || text.endsWith("\n") ? "" : lineEnd;
  return { text: `${text}${gap}${tool} ${to}${lineEnd}`, changes: [{ at: tool, to }] };
}
