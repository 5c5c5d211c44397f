export interface Mapping {
  [key: string]: string | boolean | Mapping | undefined;
}

const PLAIN = /^(?!(?:y|n|yes|no|on|off|true|false|null)$)[a-z](?:[\w./@-]|:(?=.))*$/i;
/** What single quotes cannot hold, and the `{{` that would start a manifest's template. */
const NEEDS_ESCAPE = /[^ -~]|\{(?=\{)/gu;

function scalar(text: string): string {
  if (PLAIN.test(text)) return text;
  if (text.search(NEEDS_ESCAPE) === -1) return `'${text.replaceAll("'", "''")}'`;
  const escaped = text.replace(/["\\]/g, "\\$&").replace(NEEDS_ESCAPE, (character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16);
    return code.length > 4 ? `\\U${code.padStart(8, "0")}` : `\\u${code.padStart(4, "0")}`;
  });
  return `"${escaped}"`;
}

/** Block YAML in which every string reads back as that string. */
export function yamlLines(mapping: Mapping): string[] {
  return Object.entries(mapping).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (typeof value !== "object") return [`${key}: ${typeof value === "string" ? scalar(value) : value}`];
    return [`${key}:`, ...yamlLines(value).map((line) => `  ${line}`)];
  });
}
