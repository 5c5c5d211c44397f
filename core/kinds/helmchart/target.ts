import { posix } from "node:path";
import { invalid, notFound } from "../../base/errors.ts";
import type { InputContext, TargetOutcome, Transition } from "../../model/kind.ts";
import { compareVersions, formatVersion, incrementVersion, parseVersion, type Version } from "../../versions/semver.ts";
import { readValue, setValue } from "./chart-files.ts";
import { watchDependencies } from "./lock.ts";
import { type ChartSettings, incrementsOf, type Spec } from "./spec.ts";

const PARTS = ["major", "minor", "patch"] as const;

export async function target(spec: Spec, context: InputContext): Promise<TargetOutcome> {
  const value = spec.value || context.input;
  if (!value) throw invalid("there is nothing to write: value is not set and the source's value is empty");
  const chartFile = posix.join(spec.name, "Chart.yaml");
  const file = posix.join(spec.name, spec.file || "values.yaml");
  return editChart(spec, file, context, async () => {
    const edits = await setValue(file, spec.key ?? "", value, context);
    if (spec.appversion && (await readValue(chartFile, "$.appVersion", await context.workspace.read(chartFile))))
      edits.push(...(await setValue(chartFile, "$.appVersion", value, context)));
    return edits;
  });
}

/** Lets `edit` change a file of the chart in the folder `name`, then updates the chart's lock and raises its version. */
export async function editChart(
  spec: ChartSettings,
  file: string,
  context: InputContext,
  edit: () => Promise<Transition[]>,
): Promise<TargetOutcome> {
  const chartFile = posix.join(spec.name, "Chart.yaml");
  const read = (key: string, bytes: Uint8Array | undefined) => readValue(chartFile, key, bytes);
  const current = await context.workspace.read(chartFile);
  if (!current) throw notFound(`${chartFile} does not exist: name must be the chart's folder`);
  const refreshLock = await watchDependencies(spec, file, context);

  const edits = await edit();
  const [change] = edits;
  if (!change) return { transitions: [] };

  const followUps = await refreshLock();
  if (!incrementsOf(spec).includes("none")) {
    const versionIn = async (bytes: Uint8Array | undefined) => chartVersion(await read("$.version", bytes), chartFile);
    // Counting from the base branch makes several targets of one pull request raise the version once.
    const raised = raise(await versionIn((await context.workspace.readBase(chartFile)) ?? current), spec, change);
    if (compareVersions(raised, await versionIn(await context.workspace.read(chartFile))) > 0) {
      followUps.push(...(await setValue(chartFile, "$.version", formatVersion(raised), context)));
    }
  }
  return { transitions: [...edits, ...followUps.map((transition) => ({ ...transition, derived: true }))] };
}

function chartVersion(text: string | undefined, file: string): Version {
  const version = parseVersion(text ?? "");
  if (!version) throw invalid(`${file}: the chart's version "${text ?? ""}" cannot be raised; it must be like 1.2.3`);
  return version;
}

function raise(version: Version, spec: ChartSettings, change: Transition): Version {
  return incrementsOf(spec).reduce(
    (raised, step) =>
      step === "none" ? raised : incrementVersion(raised, step === "auto" ? partChanged(change) : step),
    version,
  );
}

function partChanged({ from = "", to }: Transition): (typeof PARTS)[number] {
  const [before, after] = [from, to].map((text) => parseVersion(text.replace(/^[~><=^]+/, "")));
  return (before && after && PARTS.find((part) => before[part] !== after[part])) ?? "minor";
}
