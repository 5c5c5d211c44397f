import { messageOf } from "../../core/base/errors.ts";
import { createLists } from "../../core/catalogs/github/lists.ts";
import { createHttpClient } from "../../core/clients/http/client.ts";
import { NoMatchError } from "../../core/lookup/no-match.ts";
import { resolveLatest } from "../../core/lookup/resolver.ts";
import { githubSource } from "../../core/lookup/source.ts";
import { readInputs } from "./inputs.ts";
import { annotate, setOutput } from "./runner.ts";

const { env } = process;

try {
  const { target, query, token } = readInputs(env);
  const http = createHttpClient({ env });
  const source =
    "type" in target
      ? (await (await import("../library/package.ts")).openPackage(target, env, http)).source
      : githubSource(createLists({ http, env, token }), target);
  const { tag, version, hint, assets: [asset] = [] } = await resolveLatest(source, query, { hint: true });
  setOutput(env, "tag", tag);
  setOutput(env, "version", version);
  if (asset) setOutput(env, "asset-url", asset.url);
  if (asset?.digest) setOutput(env, "asset-digest", asset.digest);
  if (hint) annotate("notice", hint);
} catch (error) {
  // Workflows may look for find-latest-tag's own words, so the detail goes beside them.
  if (error instanceof NoMatchError && error.message !== error.summary) annotate("notice", error.message);
  annotate("error", error instanceof NoMatchError ? error.summary : messageOf(error));
  process.exitCode = 1;
}
