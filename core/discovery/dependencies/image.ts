/** Turns a reference to a container image into a dependency, for every crawler that finds images. */

import { canonicalHost, DOCKER_HUB, isDigest } from "../../clients/oci/reference.ts";
import { flag, texts } from "../../model/fields.ts";
import { type Dependency, DIGEST, type Edit, type Finding, VERSION } from "../crawler.ts";
import { editOf, hasVariable, IS_ESCAPED, IS_VARIABLE, joined, type Located, slicePieces } from "../parsing/located.ts";
import { type Auths, auths, isListed } from "../settings.ts";
import { tagForm } from "./tag-form.ts";

export const imageSettings = {
  auths,
  digest: flag("Pins each tag to its digest. A digest that is there already is always kept in step. Default: true."),
};

export const imageRules = { images: texts("Images, without their tags.") };

/** What Updatecli would update, which is part of its name for the manifest. */
export type Followed = "tag" | "both" | "digest";

export interface ImageOptions {
  /** Default: true. */
  digest?: boolean | undefined;
  auths?: Auths;
  title(name: string, followed: Followed): string;
  /** Default: `images`, by the image's name. */
  matchers?(name: string, tag: string): Finding["matchers"];
}

/** An image whose parts are found already. Each may be put together from several places. */
export interface ImageParts {
  name: string;
  /** Where the image is named. */
  offset: number;
  tag: Located[];
  /** Without its `@`. */
  digest: Located[];
  /** The end of a reference that has no tag, where one can be added. */
  end?: Located | undefined;
}

const NAME = /^(?:[a-zA-Z\d][\w.-]*(?::\d+)?\/)?[a-z\d][a-z\d._-]*(?:\/[a-z\d][a-z\d._-]*)*$/;
const TAG = /^\w[\w.-]{0,127}$/;

/** Updatecli's titles for most crawlers, such as `deps(dockerfile): bump "nginx" tag`. */
export const usualTitle = (scope: string) => (name: string, followed: Followed) =>
  `deps(${scope}): bump ${followed === "digest" ? "image " : ""}"${name}" ${followed === "tag" ? "tag" : "digest"}`;

/** For `[host[:port]/]name[:tag][@digest]`. */
export function imageDependency(reference: Located | Located[], options: ImageOptions): Dependency {
  return imageFromParts(splitReference([reference].flat()), options);
}

/** Under a pull policy of never, an image without a version is one that was built on the machine. */
export function unlessLocal(image: Dependency, pullPolicy: string): Dependency {
  if ("skipped" in image || image.source || pullPolicy.toLowerCase() !== "never") return image;
  return { ...image, skipped: "it is never pulled from a registry" };
}

export function splitReference(pieces: Located[]): ImageParts {
  const text = joined(pieces);
  // A colon inside `${TAG:?message}` or a template separates nothing.
  const masked = text.replace(/\$?\{\{.*?\}\}|\$\{[^}]*\}/g, (variable) => "$".repeat(variable.length));
  const atSign = masked.includes("@") ? masked.indexOf("@") : text.length;
  const colon = masked.lastIndexOf(":", atSign - 1);
  const nameEnd = colon > masked.lastIndexOf("/", atSign) ? colon : atSign;
  return {
    name: text.slice(0, nameEnd),
    offset: pieces[0]?.offset ?? 0,
    tag: slicePieces(pieces, nameEnd + 1, atSign),
    digest: slicePieces(pieces, atSign + 1, text.length),
    end: nameEnd === text.length ? pieces.at(-1) : undefined,
  };
}

export function imageFromParts(parts: ImageParts, options: ImageOptions): Dependency {
  const { name } = parts;
  const [written, oldDigest] = [joined(parts.tag), joined(parts.digest)];
  const tag = written || (oldDigest || hasVariable(name) ? "" : "latest");
  const form = tagForm(tag);
  const holder = form && slicePieces(parts.tag, form.prefix.length, tag.length - form.suffix.length);
  const finding: Finding = {
    name,
    current: tag || oldDigest,
    offset: (holder ?? parts.tag)[0]?.offset ?? parts.offset,
    matchers: options.matchers?.(name, tag) ?? { images: isListed(name) },
  };
  const pins = options.digest ?? true;
  const problem = problemOf(parts, tag, oldDigest);
  if (problem) return { ...finding, skipped: problem };
  if (holder && holder.length > 1) return { ...finding, skipped: "its version is put together from several places" };

  const edits = editsOf(parts, holder?.[0], pins);
  if (edits.length === 0) {
    return { ...finding, skipped: `"${tag}" is no version` };
  }
  const spec = { image: name, ...loginFor(name, options.auths) };
  const isVersionToUpdatecli = /^v?\d*(\.\d*){0,2}([+-].*)?$/.test(tag);
  const digest = { kind: "dockerdigest", spec: { ...spec, tag: VERSION, hidetag: true } };
  return {
    ...finding,
    title: options.title(name, !pins ? "tag" : isVersionToUpdatecli ? "both" : "digest"),
    ...(form && { source: { kind: "dockerimage", spec, versionfilter: form.filter } }),
    ...(edits.some(({ to }) => to?.includes(DIGEST)) && { digest: { ...digest, transformers: [{ trimprefix: "@" }] } }),
    edits,
  };
}

function problemOf({ name, ...parts }: ImageParts, tag: string, digest: string): string | undefined {
  if (hasVariable(name)) return "its name comes from a variable or a template";
  if (hasVariable(tag + digest)) return IS_VARIABLE;
  if ([...parts.tag, ...parts.digest, parts.end].some((piece) => piece?.escaped)) return IS_ESCAPED;
  if (!NAME.test(name) || (tag && !TAG.test(tag)) || (digest && !isDigest(digest)))
    return "it is not an image reference";
  if (!tag) return "it has a digest and no tag to follow";
  return undefined;
}

/** `version` is the piece of the tag that holds its version, if it has one. */
function editsOf({ tag, digest, end }: ImageParts, version: Located | undefined, pins: boolean): Edit[] {
  const [wholeTag] = tag.length === 1 ? tag : [];
  const tagEdits: Edit[] = [];
  if (version) {
    const at = tag.findIndex(({ offset, text }) => offset <= version.offset && version.offset < offset + text.length);
    const [trimprefix, trimsuffix] = [joined(tag.slice(0, at)), joined(tag.slice(at + 1))];
    tagEdits.push(editOf(tag[at] ?? version, { ...(trimprefix && { trimprefix }), ...(trimsuffix && { trimsuffix }) }));
  }
  const oldDigest = digest.at(-1);
  if (oldDigest) {
    const trimprefix = joined(digest.slice(0, -1));
    const isAdjacent = wholeTag && oldDigest.offset === wholeTag.offset + wholeTag.text.length + 1 && !trimprefix;
    if (isAdjacent) return [{ start: wholeTag.offset, end: editOf(oldDigest).end, to: `${VERSION}@${DIGEST}` }];
    return [...tagEdits, editOf(oldDigest, { to: DIGEST, ...(trimprefix && { trimprefix }) })];
  }
  // A digest after a variable or an anchored tag would be wrong for its other uses, and would defeat overriding it.
  if (!pins || (wholeTag ?? end)?.variable || wholeTag?.anchored) return tagEdits;
  if (wholeTag) return [editOf(wholeTag, { to: `${VERSION}@${DIGEST}` })];
  return end ? [editOf(end, { to: `${end.text}:latest@${DIGEST}` })] : tagEdits;
}

function loginFor(image: string, logins: Auths = {}) {
  const [first = "", ...rest] = image.split("/");
  const host = rest.length > 0 && /[.:]|^localhost$/.test(first) ? canonicalHost(first) : DOCKER_HUB;
  return Object.entries(logins).find(([key]) => canonicalHost(key) === host)?.[1];
}
