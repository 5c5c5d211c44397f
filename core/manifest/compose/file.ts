/** Reads one compose file. */
import { posix } from "node:path";
import * as z from "zod";
import { messageOf } from "../../base/errors.ts";
import type { Masker } from "../../base/text/masker.ts";
import type { InputFile, Place, Problem } from "../../model/pipeline.ts";
import { TemplateError } from "../../template/syntax/tree.ts";
import { isNull, parseYaml } from "../../template/yaml.ts";
import { type Part, partAt, Reader } from "../reader/index.ts";
import { SourceText } from "../source-map.ts";
import { NO_SOPS } from "../unsupported.ts";
import type { ParsedValues } from "../values.ts";

const paths = z.array(z.string().min(1)).optional();
const valuesKeys = { values: paths, valuesinline: z.unknown().optional().meta({ part: true }), secrets: paths };
const entryKeys = z.object({
  name: z.string().optional(),
  id: z.string().optional(),
  policy: z.string().optional(),
  config: paths,
  ...valuesKeys,
});
const composeKeys = z.object({
  name: z.string().optional(),
  policies: z.array(entryKeys).optional(),
  environments: z.record(z.string(), z.string()).optional(),
  env_files: paths,
  include: paths,
  ...valuesKeys,
});

/** A path from the working directory, or a policy's name, with the line that names it. */
export interface Reference {
  target: string;
  place: Place;
}

interface Values {
  values: Reference[];
  inlineValues: ParsedValues[];
}

export interface ComposeEntry extends Values {
  id: string | undefined;
  policy: Reference | undefined;
  config: Reference[];
}

export interface ComposeFile extends Values {
  entries: ComposeEntry[];
  environments: Record<string, string>;
  envFiles: Reference[];
  include: Reference[];
}

/** Undefined when the file has an error, which is then among `problems`. */
export function readComposeFile(file: InputFile, masker: Masker): { compose?: ComposeFile; problems: Problem[] } {
  let source: SourceText | undefined;
  try {
    const text = new SourceText([file]);
    source = text;
    const reader = new Reader((at) => text.placeOf(at), masker, new Map());
    const [node, second] = parseYaml(text.text, (message, at) => reader.warn({ label: "", at }, message));
    if (second && !isNull(second)) reader.warn({ label: "", at: second.at }, "only the first document is read");
    const root: Part = { node: isNull(node) ? undefined : node, label: "", at: node?.at ?? 0 };
    const compose = readKeys(root, file.path, reader);
    return { compose: reader.fatalErrors.length === 0 ? compose : undefined, problems: reader.problems };
  } catch (error) {
    const place = error instanceof TemplateError ? source?.placeOf(error.at) : undefined;
    return { problems: [{ file: file.path, ...place, severity: "error", message: messageOf(error) }] };
  }
}

function readKeys(root: Part, path: string, reader: Reader): ComposeFile | undefined {
  if (root.node && root.node.type !== "map") return reader.reject(root, 'a compose file is a map with "policies"');
  const keys = reader.require(root, composeKeys, "outside").data;
  if (!keys) return undefined;

  const referencesAt = (parent: Part, key: string, written: string[] = []) =>
    written.map((target, at) => ({
      target: posix.isAbsolute(target) ? target : posix.join(posix.dirname(path), target),
      place: reader.placeOf(partAt(parent, key, at).at),
    }));

  function valuesAt(parent: Part, written: z.infer<typeof entryKeys>): Values {
    if (written.secrets?.length) reader.reject(partAt(parent, "secrets"), NO_SOPS);
    const inline = partAt(parent, "valuesinline");
    if (inline.node && inline.node.type !== "map") reader.reject(inline, "must be a map, such as `name: value`");
    const inlineValues = inline.node ? [{ path, node: inline.node }] : [];
    return { values: referencesAt(parent, "values", written.values), inlineValues };
  }

  const list = partAt(root, "policies").node;
  // The schema's list leaves empty items out.
  const positions = list?.type === "list" ? list.items.flatMap((item, at) => (isNull(item) ? [] : at)) : [];
  const entries = (keys.policies ?? []).flatMap((written, at) => {
    const part = partAt(root, "policies", positions[at] ?? at);
    const place = reader.placeOf(partAt(part, "policy").at);
    const entry = {
      id: written.id || undefined,
      policy: written.policy ? { target: written.policy.trim(), place } : undefined,
      config: referencesAt(part, "config", written.config),
      ...valuesAt(part, written),
    };
    if (entry.policy || entry.config.length + entry.values.length + entry.inlineValues.length > 0) return entry;
    reader.warn(part, 'is passed over, because it has neither "policy" nor "config"');
    return [];
  });
  return {
    entries,
    environments: keys.environments ?? {},
    envFiles: referencesAt(root, "env_files", keys.env_files),
    include: referencesAt(root, "include", keys.include),
    ...valuesAt(root, keys),
  };
}
