import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { parse, stringify } from "yaml";

const FOLDER = new URL("cases/", import.meta.url);

/**
 * Each file in cases/ maps a title to a manifest; titles that start with a dot only hold anchors. Beside the manifest's
 * own keys a case may have:
 *
 * - `text`: the manifest as text, for templates and spellings that a YAML writer would not keep.
 * - `input`: adds a source named `input` with this value.
 * - `files`: the folder that the tool runs in. `repository`: the first commit of `<remote>`, which is `<owner>/project`.
 * - `checkout`: makes the folder a clone of that repository. `env`: variables.
 * - `runs`: by default one `apply`. Each has options of `runInFolder`, and may follow what a person does: a commit
 *   (`before`), or closing a pull request (`close`).
 * - `exact`: compares the bytes of data files, not only their values, and commit messages with Bumpline's trailer.
 * - `differs`: a row of docs/migrating.md or docs/updatecli-differences.md → what Bumpline gives instead; null for something that it does not give.
 */
export function readCases() {
  return readdirSync(FOLDER).flatMap((file) => {
    const all = parse(readFileSync(new URL(file, FOLDER), "utf8"), { merge: true, maxAliasCount: -1 });
    const titles = Object.keys(all).filter((title) => !title.startsWith("."));
    return titles.map((title) => toCase(file.replace(".yaml", ""), title, all[title]));
  });
}

function toCase(topic, title, given) {
  const { text, input, files = {}, repository, checkout, runs = [{}], env = {}, exact, differs = {}, ...keys } = given;
  const manifest = { name: "case", ...keys };
  const all = { ...files };
  if (input !== undefined) {
    all["input.txt"] = input;
    manifest.sources = { input: { kind: "file", spec: { file: "input.txt" } }, ...manifest.sources };
  }
  if (text) all["updatecli.yaml"] = text;
  else if (Object.keys(keys).length > 0) {
    all["updatecli.yaml"] = stringify(manifest, { lineWidth: 0, aliasDuplicateObjects: false, version: "1.1" });
  }
  const setup = { files: all, repository, checkout, runs, env, exact };
  const fingerprint = createHash("sha256").update(JSON.stringify(setup)).digest("hex").slice(0, 12);
  return { topic, title, ...setup, fingerprint, differs, manifest };
}

/** What Bumpline must give: Updatecli's outcome, but for the differences that the case declares. */
export function expectedOf({ differs }, updatecli) {
  const entries = Object.entries(Object.assign({}, updatecli, ...Object.values(differs)));
  return Object.fromEntries(entries.filter(([, value]) => value !== null));
}
