/** Sorts the outcomes of a generated case. A difference without a message must be one that the manual lists. */
import { isDeepStrictEqual } from "node:util";
import { meaningOf } from "./files.ts";

export function flat({ steps, files }) {
  return {
    ...steps,
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [name, meaningOf(name, text)])),
  };
}

function withoutLineEnds(outcome) {
  const trim = (text) => text.replaceAll("\r\n", "\n").replace(/[\r\n]+$/, "");
  return Object.fromEntries(Object.entries(flat(outcome)).map(([key, text]) => [key, trim(text)]));
}

const hasFailed = ({ steps }) => Object.keys(steps).length === 0 || Object.values(steps).includes("failed");

/**
 * A row of the manual's differences → whether it explains a case. In each, Updatecli's result is not what the manifest
 * asks for. `differing` holds the steps and files that differ, with line ends set aside.
 */
export const DOCUMENTED = {
  "Targets with nothing to change": ({ differing, ours }) =>
    differing.join() === "target t" && ours["target t"] === "success",
  "A source's value in a template": ({ text, ours }) =>
    /\{\{ ?source/.test(text) && /: | #|'|\n|^= {2}/.test(ours["source s"] ?? ""),
  "The line end of a one-line value": ({ value, clean }) =>
    !value.includes("\n") && /\n|\\n/.test(clean.steps["source s"] ?? ""),
  "The rest of an edited file": ({ clean }) => /\{name: app, tag: \|/.test(clean.files["f.yaml"] ?? ""),
  "dockerfile instructions with several pairs": ({ text, value }) =>
    text.includes('"dockerfile"') && value.includes(" "),
  // Updatecli's shell splits the input at blanks.
  "A shell step's input": ({ manifest, value }) => {
    const { kind, disablesourceinput } = manifest.conditions?.c ?? manifest.targets?.t ?? {};
    return kind === "shell" && !disablesourceinput && /\s/.test(value);
  },
  "dockerfile sources": ({ manifest, ours, theirs }) =>
    manifest.sources?.s.kind === "dockerfile" &&
    /^= v*(abc)?(-alpine)*$/.test(theirs["source s"].replaceAll(/["\\]/g, "")) &&
    ours["source s"] !== theirs["source s"],
  "dockerfile values": ({ differing, ours }) => differing.includes("Dockerfile") && ours.Dockerfile.includes("\\"),
  "dockerfile quotes": ({ manifest, value, differing }) =>
    manifest.sources?.s.kind === "dockerfile" && /["\\]/.test(value) && differing.includes("source s"),
  "hcl escapes and ${…}": ({ text, value }) => text.includes('"hcl"') && /["\\\n]/.test(value),
  "Reading numbers and dates": ({ text, value }) =>
    /kind: "(yaml|toml)"/.test(text) && /^(010|1\.10|2024-01-02|null)$/.test(value),
  "yaml key syntax": ({ text, theirs }) => /app.*\.io.*\n.*yamlpath/.test(text) && theirs["target t"] !== "changed",
  "yaml sources with several matches": ({ manifest, ours, theirs }) =>
    manifest.sources?.s.spec.key?.includes("[*]") &&
    ours["source s"].replaceAll(" ", "") === theirs["source s"].replaceAll(" ", ""),
  "Computed results in Dasel 3": ({ text }) => /\.\.v\[0\]/.test(text),
  "file on CRLF text": ({ files, name, differing }) =>
    differing.join() === "target t" && files[`${name}/VERSION`]?.includes("\r"),
  "file targets that put several lines in a line": ({ manifest: { targets }, value }) =>
    targets?.t?.spec.line && (targets.t.spec.content?.yaml?.startsWith("|\n") || value.includes("\n")),
  "Equal versions": ({ differing, ours, theirs }) =>
    differing.join() === "source s" && ours["source s"].endsWith("+11") && theirs["source s"].endsWith("+7"),
  "Numbers and dates in a values file": ({ text, ours, theirs }) =>
    text.includes(".zero") &&
    ours["marker.txt"].replaceAll("1.10", "1.1") === theirs["marker.txt"].replaceAll("1.10", "1.1"),
};

/** Comparisons set line ends aside, so they are checked here: an edit neither mixes nor switches them. */
export function damagesLineEnds({ name, files }, outcome) {
  const stylesOf = (text = "") => [...new Set(text.match(/\r?\n/g))].sort().join();
  return Object.entries(outcome.files).some(([file, text]) => {
    const [before, after] = [stylesOf(files[`${name}/${file}`]), stylesOf(text)];
    return before !== "" && after !== "" && before !== after;
  });
}

/** `clean` is Updatecli's outcome for the case's clean twin. Undefined when that is needed and not given. */
export function classify(testCase, updatecli, bumpline, clean) {
  if (isDeepStrictEqual(flat(updatecli), flat(bumpline))) return "the same";
  if (hasFailed(updatecli)) return "fails in Updatecli";
  if (bumpline.messages.length > 0) return "differs, with an error or a warning";
  if (!clean) return undefined;
  if (hasFailed(clean)) return "fails in Updatecli";
  const [ours, theirs] = [withoutLineEnds(bumpline), withoutLineEnds(clean)];
  const differing = Object.keys({ ...ours, ...theirs }).filter((key) => ours[key] !== theirs[key]);
  if (differing.length === 0) return "the same but for line ends";
  const facts = { ...testCase, differing, ours, theirs, clean };
  return Object.keys(DOCUMENTED).find((row) => DOCUMENTED[row](facts)) ?? "silent";
}
