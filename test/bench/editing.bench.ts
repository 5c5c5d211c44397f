import { loadKind } from "../../core/kinds/registry.ts";
import { tempFolder } from "../support/folders.ts";
import { runKind } from "../support/steps.ts";
import { compare } from "./measure.ts";

const ITEMS = 2000;

const repeat = (count, item, separator = "") => Array.from({ length: count }, (_, at) => item(at)).join(separator);

/** Every item changes, which is where work for each match that grows with the file would show. */
const WORKLOADS = {
  yaml: {
    spec: { key: "$.*.tag", comment: "pinned" },
    text: (count) => repeat(count, (at) => `app${at}:\n  image: r/app${at} # note\n  tag: "1.0"\n`),
  },
  json: {
    spec: { query: "[*].tag" },
    text: (count) => `{${repeat(count, (at) => `"app${at}": { "image": "r/app${at}", "tag": "1.0" }`, ",\n")}}`,
  },
  file: {
    spec: { matchpattern: "1\\.0" },
    text: (count) => repeat(count, (at) => `image: r/app${at}\r\ntag: 1.0\r\n`),
  },
  dockerfile: {
    spec: { instruction: { keyword: "ENV", matcher: "TAG" } },
    text: (count) => repeat(count, (at) => `FROM r/app${at}\nENV A=1 \\\n  TAG=1.0\nRUN echo $((1 << ${at}))\n`),
  },
};

async function measure(name, { spec, text }) {
  const kind = await loadKind(name);
  function job(count) {
    const folder = tempFolder({ f: text(count) });
    return async () => {
      const { transitions } = await runKind(
        kind,
        "target",
        { file: "f", ...spec },
        { folder, input: "2.0", dryRun: true },
      );
      if (transitions.length !== count) throw new Error(`${name} changed ${transitions.length} of ${count} values`);
    };
  }
  const jobs = { small: job(ITEMS), large: job(ITEMS * 10) };
  await jobs.small();
  const { small, large } = await compare(jobs);
  return {
    name: `${name}: ten times the file`,
    value: large / small,
    unit: "×",
    atMost: 15,
    detail: `${Math.round(large)} ms for ${(text(ITEMS * 10).length / 1e6).toFixed(1)} MB against ${Math.round(small)} ms`,
  };
}

export default async function editing() {
  const rows = [];
  for (const [name, workload] of Object.entries(WORKLOADS)) rows.push(await measure(name, workload));
  return rows;
}
