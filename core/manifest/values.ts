import { invalid, messageOf } from "../base/errors.ts";
import type { Masker } from "../base/text/masker.ts";
import type { InputFile, Problem } from "../model/pipeline.ts";
import { TemplateError } from "../template/syntax/tree.ts";
import { copyKeyTypes, type Dict } from "../template/values.ts";
import { isNull, parseYaml, toValue, type YamlNode } from "../template/yaml.ts";
import { hideLikelySecrets } from "./secrets.ts";
import { SourceText } from "./source-map.ts";
import { NO_SOPS } from "./unsupported.ts";

/** Values that are written inside another file, such as a compose file's `valuesinline`. */
export interface ParsedValues {
  path: string;
  node: YamlNode;
}

export type ValuesSource = InputFile | ParsedValues;

/** Merges values files, then inline values, into the templates' root. */
export function readValues(files: readonly ValuesSource[], inline: readonly string[], masker: Masker) {
  const texts = inline.map((text, at) => ({ path: `--values-inline #${at + 1}`, bytes: Buffer.from(text) }));
  const values: Dict = new Map();
  const problems: Problem[] = [];
  for (const file of [...files, ...texts]) {
    let source: SourceText | undefined;
    try {
      if (file.path.endsWith(".cue")) throw invalid("CUE values are not supported; export them as YAML");
      const warn = (message: string, at: number) =>
        problems.push({ file: file.path, ...source?.placeOf(at), severity: "warning", message });
      if ("bytes" in file) source = new SourceText([file]);
      const node = "node" in file ? file.node : parseYaml(source?.text ?? "", warn)[0];
      if (!node || isNull(node)) continue;
      hideLikelySecrets(node, masker);
      const read = toValue(node);
      if (!(read instanceof Map))
        throw new TemplateError("values must be a map of keys, such as `name: value`", node.at);
      const sops = read.get("sops");
      if (sops instanceof Map && sops.has("mac")) throw invalid(NO_SOPS);
      mergeInto(values, read);
    } catch (error) {
      const place = error instanceof TemplateError ? source?.placeOf(error.at) : undefined;
      problems.push({ file: file.path, ...place, severity: "error", message: messageOf(error) });
    }
  }
  return { values, problems };
}

function mergeInto(base: Dict, stronger: Dict): void {
  copyKeyTypes(base, stronger);
  for (const [key, value] of stronger) {
    const old = base.get(key);
    if (old instanceof Map && value instanceof Map) mergeInto(old, value);
    else base.set(key, value);
  }
}
