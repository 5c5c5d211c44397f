import { createHash } from "node:crypto";

/** Added to each upstream request. */
export const LATENCY_MS = 50;
/** As many as vim has. */
export const VIM_TAGS = 19_877;

/** Names in vim's style, lowest first. */
export function patchTags(length) {
  const line = (index) => Math.floor(index / 2000);
  const patch = (index) => String(index % 2000).padStart(4, "0");
  return Array.from({ length }, (_, index) => `v${7 + Math.floor(line(index) / 4)}.${line(index) % 4}.${patch(index)}`);
}

/** Annotated tags with distinct ids, the most that a tag can weigh. Real git would need minutes to make 200,000. */
export function lsRefsReply(names) {
  const id = (text) => createHash("sha1").update(text).digest("hex");
  const lines = names.toSorted().map((name) => `${id(name)} refs/tags/${name} peeled:${id(`${name}^{}`)}\n`);
  return `${lines.map((line) => (line.length + 4).toString(16).padStart(4, "0") + line).join("")}0000`;
}
