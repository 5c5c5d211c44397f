import { posix } from "node:path";
import { invalid } from "../../base/errors.ts";
import { dict, type FunctionGroup, fn, text } from "./define.ts";

/** RFC 3986, appendix B, with the user split from the host. */
const URL_PARTS = /^(?:([A-Za-z][A-Za-z\d+.-]*):)?(?:\/\/(?:([^/?#]*)@)?([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;

const clean = (path: string) => posix.normalize(path).replace(/(?<=.)\/$/s, "");

function parseUrl(url: string): Map<string, string> {
  const [, scheme = "", userinfo = "", host = "", path = "", query = "", fragment = ""] = URL_PARTS.exec(url) ?? [];
  const isOpaque = scheme !== "" && path !== "" && !path.startsWith("/");
  const hostname = host.replace(/:\d*$/, "").replace(/^\[(.*)\]$/, "$1");
  try {
    const decoded = { path: isOpaque ? "" : decodeURIComponent(path), fragment: decodeURIComponent(fragment) };
    const parts = { scheme: scheme.toLowerCase(), userinfo, host, hostname, query, opaque: isOpaque ? path : "" };
    return new Map(Object.entries({ ...parts, ...decoded }));
  } catch (error) {
    throw invalid("the URL has a % that starts no escape", error);
  }
}

function joinUrl(part: (name: string) => string): string {
  const around = (before: string, value: string, after = "") => value && before + value + after;
  const authority = around("", part("userinfo"), "@") + part("host");
  const path = encodeURI(part("path")).replace(/[?#]/g, encodeURIComponent);
  const slashes = authority || (part("scheme") && path) ? "//" : "";
  const rest = part("opaque") || slashes + authority + (authority && /^[^/]/.test(path) ? "/" : "") + path;
  return around("", part("scheme"), ":") + rest + around("?", part("query")) + around("#", encodeURI(part("fragment")));
}

const slashed: FunctionGroup = {
  base: fn([text], (path) => posix.basename(path) || (path ? "/" : ".")),
  dir: fn([text], (path) => clean(path.slice(0, path.lastIndexOf("/") + 1))),
  clean: fn([text], clean),
  ext: fn([text], (path) => (path.lastIndexOf(".") > path.lastIndexOf("/") ? path.slice(path.lastIndexOf(".")) : "")),
  isAbs: fn([text], (path) => path.startsWith("/")),
};

export const paths: FunctionGroup = {
  ...slashed,
  ...Object.fromEntries(
    Object.entries(slashed).map(([name, one]) => [`os${name[0]?.toUpperCase()}${name.slice(1)}`, one]),
  ),
  urlParse: fn([text], parseUrl),
  urlJoin: fn([dict], (parts) => joinUrl((name) => text(parts.get(name) ?? ""))),
};
