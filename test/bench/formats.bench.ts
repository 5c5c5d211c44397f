import { loadKind } from "../../core/kinds/registry.ts";
import { runKind } from "../support/steps.ts";
import { compare } from "./measure.ts";

const ENTRIES = 2000;

const WORKLOADS = {
  toml: { spec: { key: "t7.v" }, entry: (at) => `[t${at}]\r\nv = "v1.0.0" # note\r\n` },
  xml: {
    spec: { path: "//d[n='7']/v" },
    entry: (at) => `<d><n>${at}</n><v>v1.0.0</v></d>\r\n`,
    wrap: (entries) => `<all>${entries}</all>`,
  },
  hcl: { spec: { path: "module.m7.v" }, entry: (at) => `module "m${at}" {\r\n  v = "v1.0.0" # note\r\n}\r\n` },
  "golang/gomod": { spec: { module: "example.com/m7" }, entry: (at) => `require example.com/m${at} v1.0.0\r\n` },
};

export default async function formats() {
  const rows = [];
  for (const [name, { spec, entry, wrap = String }] of Object.entries(WORKLOADS)) {
    const kind = await loadKind(name);
    const editOf = (length) => {
      const files = { data: wrap(Array.from({ length }, (_, at) => entry(at)).join("")) };
      return async () => {
        const { changed } = await runKind(kind, "target", { file: "data", ...spec }, { files, input: "v1.1.0" });
        if (changed.length === 0) throw new Error(`the ${name} target changed nothing`);
      };
    };
    const { small, large } = await compare({ small: editOf(ENTRIES), large: editOf(ENTRIES * 10) });
    rows.push({
      name: `${name}: editing a file ten times as large`,
      value: large / small,
      unit: "×",
      atMost: 15,
      detail: `${Math.round(large)} ms against ${Math.round(small)} ms`,
    });
  }
  return rows;
}
