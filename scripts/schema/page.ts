import * as z from "zod";
import { shapeOf } from "../../core/manifest/reader/shape.ts";
import { type Entry, STEP_ROLES } from "./catalog.ts";

/** Maps that several kinds have. Each is described once, at the end. */
type Shared = Map<string, string[]>;

const INTRODUCTION = `# Kinds

<!-- Generated from the kinds' schemas by \`npm run schema\`. Edit those, not this page. -->

What can follow \`kind:\` in a [manifest](manifests.md), and the fields of its \`spec\`. Field names are read in any letter
case. A field marked **required** is needed in every role; \`bumpline validate\` reports the rules between fields.`;

const link = (name: string) => `[\`${name}\`](#${name.replaceAll("/", "")})`;
const row = (...cells: string[]) => `| ${cells.join(" | ")} |`;
const table = (heads: string[], rows: string[]) => [row(...heads), row(...heads.map(() => "---")), ...rows].join("\n");
const plain = (text: string) => text.replace(/[\\|*<[$]|\b_|_\b/g, "\\$&");

function typeOf(schema: z.core.$ZodType): string {
  const { def, meta } = shapeOf(schema);
  if (def.type === "array") return `list of ${typeOf(def.element).replace(/^map$/, "maps")}`;
  if (def.type === "union") return [...new Set(def.options.map(typeOf))].join(" or ");
  if (def.type === "enum" || def.type === "literal") {
    const values = def.type === "enum" ? Object.values(def.entries) : def.values;
    return values.flatMap((value) => (value === "" ? [] : `\`${value}\``)).join(", ");
  }
  const words: Record<string, string> = {
    string: "text",
    number: "number",
    boolean: "flag",
    object: "map",
    record: "map",
  };
  return meta.secret ? "secret" : (words[def.type] ?? "");
}

function rowsOf(schema: z.core.$ZodType, path: string, shared: Shared = new Map()): string[] {
  const { def } = shapeOf(schema);
  if (def.type === "array") return rowsOf(def.element, `${path}[]`);
  if (def.type === "union") return def.options.flatMap((option) => rowsOf(option, path));
  if (def.type !== "object") return [];
  return Object.entries(def.shape).flatMap(([key, field]) => {
    const name = path ? `${path}.${key}` : key;
    const isShared = shared.has(key) && String(shared.get(key)) === String(rowsOf(field, ""));
    const type =
      (isShared ? link(key) : typeOf(field)) + (z.safeParse(field, undefined).success ? "" : ", **required**");
    return [
      row(`\`${name}\``, type, plain(shapeOf(field).meta.description ?? "")),
      ...(isShared ? [] : rowsOf(field, name)),
    ];
  });
}

function sharedIn(catalog: Entry[]): Shared {
  const [seen, shared]: [Set<string>, Shared] = [new Set(), new Map()];
  for (const { def } of catalog.map(({ spec }) => shapeOf(spec))) {
    for (const [key, field] of Object.entries(def.type === "object" ? def.shape : {})) {
      const rows = shapeOf(field).def.type === "object" ? rowsOf(field, "") : [];
      if (rows.length > 0 && seen.has(key + rows) && !shared.has(key)) shared.set(key, rows);
      seen.add(key + rows);
    }
  }
  return shared;
}

export function kindsPage(catalog: Entry[]): string {
  const shared = sharedIn(catalog);
  const fields = (rows: string[]) => table(["Field", "Type", "Meaning"], rows);
  const isStep = ({ uses }: Entry) => STEP_ROLES.some((role) => uses.includes(role));
  const overview = catalog.filter(isStep).map(({ name, uses, summary }) => {
    return row(link(name), ...STEP_ROLES.map((role) => (uses.includes(role) ? "yes" : "")), plain(summary));
  });
  const section = ({ name, uses, summary, spec }: Entry) =>
    `### ${name}\n\n${plain(summary)} Works as: ${uses.join(", ")}.\n\n${fields(rowsOf(spec, "", shared))}`;
  const parts = [
    INTRODUCTION,
    table(["Kind", "Source", "Condition", "Target", "What it does"], overview),
    "## Steps",
    ...catalog.filter(isStep).map(section),
    "## Repositories and pull requests",
    ...catalog.filter((entry) => !isStep(entry)).map(section),
    "## Fields that kinds share",
    ...[...shared].map(([key, rows]) => `### ${key}\n\n${fields(rows)}`),
  ];
  return `${parts.join("\n\n")}\n`;
}
