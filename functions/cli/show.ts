import { manifestYaml } from "../../core/discovery/show.ts";
import type { Pipeline } from "../../core/model/pipeline.ts";
import { type LocalRun, withRunInFolder } from "../library/folder/run.ts";
import { drawGraph, type GraphLanguage } from "./render/graph.ts";
import { printJson, stderr, stdout } from "./render/output.ts";
import { formatProblem } from "./render/report.ts";
import { openTerminal } from "./render/terminal.ts";

export interface ShowFlags extends Omit<LocalRun, "folder" | "env"> {
  json?: boolean;
  graph?: boolean;
  graphFlavor?: GraphLanguage;
}

/** A dependency that a crawler cannot update has a pipeline only so that a run reports it. */
const hasWork = ({ steps }: Pipeline) => steps.length === 0 || steps.some(({ skipReason }) => !skipReason);

/** `manifest show` and `compose show`. Gives the exit code. */
export function showManifests(flags: ShowFlags): Promise<number> {
  const errors = openTerminal(stderr);
  const reported = new Set<string>();
  const onProblem: LocalRun["onProblem"] = (problem) => {
    if (problem.severity === "error") reported.add(problem.file);
    errors.print(formatProblem(problem, errors));
  };
  return withRunInFolder({ ...flags, folder: process.cwd(), env: process.env, onProblem }, async (run, rejected) => {
    const { masker } = run.services;
    for (const { place, error } of rejected.filter(({ place }) => !reported.has(place.file))) {
      onProblem({ ...place, severity: "error", message: masker.mask(error) });
    }
    // Masked before it is quoted, since quoting changes how a secret is spelt.
    const mask = (_: string, value: unknown) => (typeof value === "string" ? masker.mask(value) : value);
    const pipelines: Pipeline[] = JSON.parse(JSON.stringify(run.pipelines.filter(hasWork), mask));
    const manifests = pipelines.map((pipeline) => {
      const { id, name, place } = pipeline;
      const text = flags.graph ? drawGraph(pipeline, flags.graphFlavor ?? "dot") : manifestYaml(pipeline);
      return { id, name, file: place.file, text };
    });
    const heading = (file: string) => (flags.graph ? "" : `--- # ${file.replace(/\p{Cc}/gu, " ")}\n`);
    if (flags.json) printJson({ manifests });
    else stdout.write(manifests.map(({ file, text }) => heading(file) + text).join(""));
    return reported.size > 0 ? 1 : 0;
  });
}
