import { createHash } from "node:crypto";
import type { Environment } from "../../../core/base/environment.ts";
import { endpointsFor } from "../../../core/clients/github/endpoints.ts";
import type { Extension } from "../extension.ts";
import { problem } from "../problem.ts";
import compiled from "./compiled.ts";

const METHODS = ["GET", "HEAD"];
const digest = (text: string) => createHash("sha256").update(text).digest("base64");

/** Only the page's own script and style run, and no string can become markup. */
const POLICY = [
  "default-src 'none'",
  `script-src 'sha256-${digest(compiled.script)}'`,
  `style-src 'sha256-${digest(compiled.style)}'`,
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join("; ");

/** The page is one reply, so a cache can never pair its markup with another version's script. */
export function webPage(env: Environment): Extension {
  const server = endpointsFor(env).serverUrl.replace(/[&"<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  const body = compiled.html
    .replace("</head>", () => `<meta name="github-server" content="${server}"><style>${compiled.style}</style></head>`)
    .replace(/<\/body>\s*<\/html>\s*$/, (end) => `<script>${compiled.script}</script>${end}`);
  const etag = `"${digest(body).slice(0, 22)}"`;
  const headers = {
    "cache-control": "public, max-age=60",
    "content-security-policy": POLICY,
    "content-type": "text/html; charset=utf-8",
    "cross-origin-opener-policy": "same-origin",
    "referrer-policy": "no-referrer",
    "x-content-type-options": "nosniff",
    etag,
  };
  return {
    fetch(request) {
      if (!METHODS.includes(request.method))
        return problem(405, "The page is read-only.", { allow: METHODS.join(", ") });
      const isKnown = request.headers.get("if-none-match")?.includes(etag);
      return new Response(isKnown ? null : body, { status: isKnown ? 304 : 200, headers });
    },
  };
}
