import { clean } from "@renovatebot/pep440";
import * as z from "zod";
import { badReply, joinUrl, jsonOf, textOf } from "../../clients/http/reply.ts";
import type { HttpRequest, HttpResponse } from "../../clients/http/types.ts";

const ACCEPT = "application/vnd.pypi.simple.v1+json, application/vnd.pypi.simple.v1+html; q=0.2, text/html; q=0.1";
const ARCHIVE = /\.(?:whl|egg|zip|tgz|tar(?:\.\w+)?)$/;

/** One file of a release. */
export interface Upload {
  version: string;
  isYanked: boolean;
  time?: string | null;
}

const file = z.object({
  filename: z.string(),
  yanked: z.union([z.boolean(), z.string()]).nullish(),
  "upload-time": z.string().nullish(),
});
const page = z.object({ files: z.array(file) });

/** Asks for a project's page of the simple repository API. */
export function simplePageRequest(index: string, name: string, headers: Record<string, string>): HttpRequest {
  return { url: joinUrl(index, normalised(name), ""), headers: { accept: ACCEPT, ...headers } };
}

/** The files on that page, which is JSON (PEP 691 and 700) or HTML (PEP 503 and 592). */
export function parseSimplePage(reply: HttpResponse, name: string): Upload[] {
  const project = normalised(name);
  const isJson = reply.headers["content-type"]?.includes("json");
  const files = isJson ? jsonOf(reply, page).files : linksIn(textOf(reply));
  const uploads = files.flatMap(({ filename, yanked, "upload-time": time }) => {
    const version = versionOf(filename, project);
    return version ? [{ version, isYanked: Boolean(yanked), time }] : [];
  });
  // A page that asks to sign in would otherwise pass for a project without releases.
  if (!isJson && uploads.length === 0) throw badReply(reply.url, `links to no file of ${name}`);
  return uploads;
}

function normalised(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

function linksIn(html: string): z.infer<typeof file>[] {
  const anchors = html.matchAll(/<a\s((?:"[^"]{0,4000}"|'[^']{0,4000}'|[^<>"']){0,1000})>([^<]*)/gi);
  return [...anchors].map(([, attributes = "", text = ""]) => ({
    filename: text.trim(),
    yanked: /(?:^|\s)data-yanked(?![\w-])/i.test(attributes.replace(/"[^"]*"|'[^']*'/g, "")),
  }));
}

/** A file is named `project-version…`, and older ones keep the hyphens of the project's name. */
function versionOf(filename: string, project: string): string | undefined {
  const parts = ARCHIVE.test(filename) ? filename.replace(ARCHIVE, "").split("-", 32) : [];
  const at = parts.findIndex((_, count) => normalised(parts.slice(0, count).join("-")) === project);
  if (at === -1) return undefined;
  const version = /\.(?:whl|egg)$/.test(filename) ? parts[at] : parts.slice(at).join("-");
  return clean(version ?? "") ?? undefined;
}
