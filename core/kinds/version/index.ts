import { posix } from "node:path";
import { decodeText } from "../../base/text/encoding.ts";
import { applySplices, type Splice } from "../../formats/splice.ts";
import { defineKind, type InputContext, type Transition } from "../../model/kind.ts";
import { editFiles } from "../files/edit.ts";
import { checkVersionText, isDowngrade, locateEdit } from "./edit.ts";
import { spec, type VersionSpec } from "./spec.ts";

export default defineKind({
  summary: "Replaces a version at an exact place in any text file, and never lowers it. Autodiscovery generates it.",
  spec,
  reach: () => "files",
  checkPlaceholder: (_path, value) => checkVersionText(value),

  async target(spec, context) {
    if (isDowngrade(spec.current, context.input)) {
      return { message: `${spec.current} is kept: the latest version found, ${context.input}, is not higher` };
    }
    if (!spec.chart) return { transitions: await applyEdits(spec, context) };
    const { editChart } = await import("../helmchart/target.ts");
    const chart = { ...spec.chart, name: posix.dirname(spec.file) };
    return editChart(chart, spec.file, context, () => applyEdits(spec, context));
  },
});

async function applyEdits({ file, name, edits }: VersionSpec, context: InputContext): Promise<Transition[]> {
  const base = async () => {
    const bytes = await context.workspace.readBase(file);
    return bytes && decodeText(bytes, file).text;
  };
  const { transitions } = await editFiles({ file }, context, edits.map(({ to }) => to).join(), async (text) => {
    const splices: Splice[] = [];
    for (const edit of edits) splices.push(...[(await locateEdit(text, edit, base)) ?? []].flat());
    const changes = splices.map(({ start, end, text: to }) => ({ at: name, from: text.slice(start, end), to }));
    return { text: applySplices(text, splices), changes };
  });
  return transitions;
}
