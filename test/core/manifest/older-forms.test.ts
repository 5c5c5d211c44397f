import { describe, expect, it } from "vitest";
import { runManifests } from "../../support/manifests.ts";
import { load } from "./support.ts";

const SHELL = "kind: shell, spec: {command: x}";
const RELEASE = "owner: o, repository: r";

describe("spellings", () => {
  it("takes any letter case in a kind and inside a spec, without a word", async () => {
    const { steps, problems } = await load(
      "sources: {a: {kind: githubRelease, spec: {Owner: o, REPOSITORY: r, versionFilter: {Kind: regexp, Pattern: 1.10}}}}",
    );
    expect([problems, steps.a.kind]).toEqual([[], "githubrelease"]);
    expect(steps.a.spec).toMatchObject({ owner: "o", repository: "r", versionfilter: { pattern: "1.10" } });
  });

  it.each([
    ["sourceId: a", { sourceId: "a" }],
    ["sourceID: a", { sourceId: "a" }],
    ["scmID: local", { scmId: "local" }],
    ["failWhen: true", { failWhen: true }],
    ["disableSourceInput: true", { dependsOn: [] }],
    ["depends_on: ['source#a:or']", { dependsOn: [{ operator: "and" }, { operator: "or" }] }],
    ["transformers: [{addPrefix: 1}]", { transformers: [{ addprefix: "1" }] }],
    ["transformers: [{semverInc: patch}]", { transformers: [{ semverinc: "patch" }] }],
    ["transformers: [{findSubMatch: a.}]", { transformers: [{ findsubmatch: { pattern: "a." } }] }],
    [
      "transformers: [{findsubmatch: {pattern: (a), captureIndex: 1}}]",
      { transformers: [{ findsubmatch: { captureindex: 1 } }] },
    ],
  ])("reads %s outside a spec, with a warning", async (keys, expected) => {
    const loaded = await load(`sources: {a: {${SHELL}}}\nconditions: {c: {${SHELL}, ${keys}}}`);
    expect(loaded).toMatchObject({ errors: [], warnings: [expect.stringMatching(/^m.yaml:2: .* is read as "/)] });
    expect(loaded.steps.c).toMatchObject(expected);
  });

  it("lets the lower-case key win", async () => {
    const { pipeline, warnings } = await load("pipelineID: old\npipelineid: new");
    expect(pipeline.id).toBe("new");
    expect(warnings).toEqual(['m.yaml:1: "pipelineID" is ignored, because "pipelineid" is set too']);
  });

  it.each(["name", "hash", "tagname", "taghash", "title"])("takes the release key %s", async (key) => {
    expect((await load(`sources: {a: {kind: githubrelease, spec: {${RELEASE}, key: ${key}}}}`)).errors).toEqual([]);
  });

  it("keeps a backslash that starts no escape", async () => {
    const { steps, warnings } = await load(String.raw`sources: {a: {${SHELL}, transformers: [{find: "v1\.(\d*)\t"}]}}`);
    expect(steps.a.transformers).toEqual([{ find: "v1\\.(\\d*)\t" }]);
    expect(warnings).toEqual([expect.stringContaining("m.yaml:1: a backslash in double quotes")]);
  });

  it("reads pullrequests, the action kind github and a title, with warnings", async () => {
    const { pipeline, warnings } = await load(`title: t
scms: {hub: {kind: github, spec: {${RELEASE}}}}
actions: {}
pullrequests: {pr: {kind: github, scmid: hub}}`);
    expect(pipeline.actions).toMatchObject([{ id: "pr", kind: "github/pullrequest", scmId: "hub" }]);
    expect(warnings).toHaveLength(3);
  });

  it("still refuses a sourceID that names no source", async () => {
    const { errors } = await load(`sources: {a: {${SHELL}}}\ntargets: {t: {${SHELL}, sourceID: default}}`);
    expect(errors).toEqual(['m.yaml:2: targets.t.sourceid: there is no source "default"']);
  });
});

describe("an scm written in a step", () => {
  it("is shared by equal blocks, and implies one pull request", async () => {
    const { pipeline, steps, errors } = await load(`targets:
  a: {${SHELL}, name: a, scm: {github: {owner: o, repository: r}}}
  b: {${SHELL}, name: b, scm: {github: {repository: r, owner: o}}}
  c: {${SHELL}, name: c, scm: {git: {url: /srv/r}}}`);
    expect(errors).toEqual([]);
    expect(steps.b.scmId).toBe(steps.a.scmId);
    expect([steps.a, steps.c].map(({ scmId }) => pipeline.scms[scmId].kind)).toEqual(["github", "git"]);
    expect(pipeline.actions).toMatchObject([{ kind: "github/pullrequest", scmId: steps.a.scmId }]);
  });

  it("gives way to scmid, which implies none", async () => {
    const { pipeline, steps } = await load(`scms: {hub: {kind: github, spec: {${RELEASE}}}}
targets: {a: {${SHELL}, name: a, scmid: hub, scm: {github: {owner: x, repository: y}}}}`);
    expect([steps.a.scmId, Object.keys(pipeline.scms), pipeline.actions]).toEqual(["hub", ["hub"], []]);
  });
});

it("runs a manifest written as older documentation shows", async () => {
  const { results, read } = await runManifests(
    String.raw`
sources:
  version:
    kind: shell
    spec:
      command: echo "v$WANTED"
      environments: [{name: WANTED, value: ""}]
    transformers:
      - findSubMatch: "1\.\d*"
conditions:
  pinned:
    kind: yaml
    spec: {file: ci.yaml, key: 'labels.app\.io/name', Value: web}
targets:
  go:
    kind: yaml
    sourceId: version
    spec: {file: ci.yaml, key: ".$jobs.release.steps[?(@.id == 'go')].version"}
`,
    {
      env: { WANTED: "1.10" },
      files: { "ci.yaml": "labels: {app.io/name: web}\njobs: {release: {steps: [{id: go, version: '1.9'}]}}\n" },
    },
  );
  expect(results).toEqual({ version: "success", pinned: "success", go: "changed" });
  expect(read("ci.yaml")).toContain("version: '1.10'}");
});
