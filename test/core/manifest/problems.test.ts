import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { load } from "./support.ts";

const SHELL = "kind: shell, spec: {command: x}";
const GITHUB = "owner: o, repository: r, branch: main";

describe("unknown keys", () => {
  it("say where a key that is indented wrongly belongs", async () => {
    const { warnings } = await load(`sources:
  a: {kind: githubrelease, age: {minimum: 3d}, spec: {owner: o, repository: r}}
targets:
  t: {kind: yaml, spec: {file: f, key: k, guard: {maxstep: minor}}}
`);
    expect(warnings).toEqual([
      'm.yaml:2: sources.a: unknown key "age" is ignored; it belongs inside spec',
      'm.yaml:4: targets.t.spec: unknown key "guard" is ignored; it belongs beside spec, not inside it',
    ]);
  });

  it("warn with file, line and a suggestion, at every depth", async () => {
    const { warnings, errors } = await load(`nmae: a
sources:
  a:
    kind: githubrelease
    transformer: []
    spec:
      owner: o
      repository: r
      versionfilter:
        patern: x
      constructor: 1
`);
    expect(errors).toEqual([]);
    expect(warnings).toEqual([
      'm.yaml:1: unknown key "nmae" is ignored; did you mean "name"?',
      'm.yaml:5: sources.a: unknown key "transformer" is ignored; did you mean "transformers"?',
      'm.yaml:10: sources.a.spec.versionfilter: unknown key "patern" is ignored; did you mean "pattern"?',
      'm.yaml:11: sources.a.spec: unknown key "constructor" is ignored',
    ]);
  });

  it("keep the template's line, whatever it printed before", async () => {
    const { warnings } = await load('{{ repeat 9 "\\n" }}\n{{- if false }}\n\n{{ end }}\nnmae: a');
    expect(warnings).toEqual([expect.stringMatching(/^m.yaml:5: /)]);
  });
});

describe("what refuses a manifest", () => {
  it.each([
    ["a: 1\nb: {{ nope }}", '2: the function "nope" is not defined'],
    ['\n# {{ requiredEnv "NOPE" }}', "2: requiredEnv: the environment variable NOPE is not set"],
    ["name: a\n  b: c", "1: invalid YAML"],
    ["name: a\nname: b", '2: invalid YAML: the key "name" appears twice'],
    ["- a", "1: a manifest must be a map"],
    ["name:\u00A0a\nlabels: {}", "1: invalid YAML: a no-break space"],
    ["version: 0.121.0", "1: version: the manifest needs Updatecli 0.121.0, and Bumpline matches 0.120"],
    ["version: soon", '1: version: "soon" is not a version'],
    ["sources:\n  a: {name: x}", "2: sources.a.kind: is required"],
    [`sources: {a: {${SHELL}, scmid: hub}}`, '1: sources.a.scmid: there is no scm "hub"'],
    [`sources: {a: {${SHELL}, dependson: [a]}}`, "1: sources.a: the steps depend on each other in a cycle"],
    [`sources: {a: {${SHELL}}, b: {${SHELL}}}\ntargets: {t: {${SHELL}}}`, "2: targets.t: there are 2 sources"],
    [`sources: {a: {${SHELL}}}\ntargets: {t: {${SHELL}, dependson: [a]}}`, 'did you mean "source#a"?'],
    [`targets: {t: {${SHELL}, sourceid: a, disablesourceinput: true}}`, 'cannot be set with "disablesourceinput"'],
    [`name: '{{ source "hlem" }}'\nsources: {helm: {${SHELL}}}`, '1: there is no source "hlem"; did you mean "helm"?'],
    ["scms: {a: {kind: github, spec: {owner: o}}}", "1: scms.a.spec.repository: is required"],
    [
      "scms: {a: {kind: git, spec: {url: u}}}\nactions: {p: {kind: github/pullrequest, scmid: a}}",
      "needs an scm of kind github",
    ],
    [
      "actions: {a: {kind: github/pullrequest, scmid: local}}\npullrequests: {b: {}}",
      '2: pullrequests: cannot stand beside "actions"',
    ],
    [
      "autodiscovery:\n  crawlers: {bazel: {}}",
      '2: autodiscovery.crawlers.bazel: the crawler "bazel" is not supported',
    ],
    ["policies:\n  - policy: ghcr.io/a/b", "1: this is a compose file"],
    ...["gitlab", "gitea", "bitbucket", "stash", "azuredevops"].flatMap((forge) => [
      [`scms: {a: {kind: ${forge}}}`, `the kind "${forge}" is not supported: GitHub is the only forge`],
      [`actions: {a: {kind: ${forge}/pullrequest, scmid: a}}`, "is not supported: GitHub is the only forge"],
    ]),
  ])("%j", async (manifest, error) => {
    const loaded = await load(manifest);
    expect(loaded).toMatchObject({ pipelines: [], rejected: [{ error: expect.stringContaining(error) }] });
    expect(loaded.errors).toEqual([expect.stringContaining(error)]);
  });
});

describe("what fails only its own step", () => {
  it.each([
    ["kind: npm, spec: {name: a, age: {minimum: 1w, maximum: 2d}}", "age: minimum is above maximum"],
    ["kind: npm, spec: {name: a, age: {minimum: soon, maximum: 2d}}", '"soon" is not a duration'],
    ["kind: githubrelese", 'kind: unknown kind "githubrelese"; did you mean "githubrelease"?'],
    ["kind: aws/ami", 'kind: the kind "aws/ami" is not supported'],
    ["kind: gitlab/release", 'kind: the kind "gitlab/release" is not supported'],
    ["kind: shell", "spec.command: is required"],
    ["kind: shell, spec: {command: [a]}", "spec.command: must be text"],
    ["kind: shell, spec: {command: x, changedif: {kind: exitcod}}", 'did you mean "exitcode"?'],
    ["kind: dockerimage, spec: {image: a, age: {minimum: 7d}}", "spec.age: is not supported: "],
    [`${SHELL}, transformers: [{find: "("}]`, "transformers[0].find: "],
    [`${SHELL}, transformers: [{semverinc: big}]`, "transformers[0].semverinc: must be a comma list"],
  ])("%s", async (step, error) => {
    const { steps, errors } = await load(`sources:\n  good: {${SHELL}}\n  bad: {${step}}`);
    expect(errors).toEqual([`m.yaml:3: ${steps.bad.defect}`]);
    expect(steps.bad.defect).toContain(error);
    expect(steps.good.defect).toBeUndefined();
  });

  it("only warns of a value that came from the environment", async () => {
    const manifest = `sources: {a: {${SHELL}, transformers: [{semverinc: {{ requiredEnv "PART" }} }]}}`;
    const loaded = await load(manifest, { env: { PART: "dummy" } });
    expect(loaded).toMatchObject({ errors: [], warnings: [expect.stringContaining("with this value of PART")] });
  });
});

describe("credentials stay out of problems", () => {
  const SECRET = "s3cr3t-v4lu3";
  it.each([
    ["from a variable", '{{ requiredEnv "MY_TOKEN" | fail }}', {}],
    ["encoded", '{{ requiredEnv "MY_TOKEN" | b64enc | fail }}', {}],
    ["as a key", '{{ requiredEnv "MY_TOKEN" }}: 1', {}],
    ["from values", "version: {{ .github.token }}", { values: [`github: {token: ${SECRET}}`] }],
    ["as a variable's name", "{{ requiredEnv .token }}", { inlineValues: [`token: ${SECRET}`] }],
    ["in a URL", `version: https://me:${SECRET}@host/x`, {}],
    [
      "in a spec",
      `name: ${SECRET}\nversion: ${SECRET}\nscms: {a: {kind: github, spec: {${GITHUB}, token: ${SECRET}}}}`,
      {},
    ],
    ["in a line that is not YAML", `token: "${SECRET}`, {}],
    ["in a block's header", `token: |${SECRET}`, {}],
    ["as an alias", `token: *${SECRET}`, {}],
    ["in broken values", "name: a", { values: [`token: ${SECRET}: x`] }],
  ])("%s", async (_, manifest, options) => {
    const { problems, rejected } = await load(manifest, { env: { MY_TOKEN: SECRET }, ...options });
    expect(problems).toHaveLength(1);
    expect(JSON.stringify([problems, rejected])).not.toMatch(new RegExp(`${SECRET}|${btoa(SECRET)}`));
  });

  it("leaves the name of a token's variable readable", async () => {
    const { errors } = await load("{{ requiredEnv .token }}", { values: ["token: UPDATECLI_GITHUB_TOKEN"] });
    expect(errors).toEqual([expect.stringContaining("UPDATECLI_GITHUB_TOKEN is not set")]);
  });
});

it("turns any shape of manifest into pipelines or problems with a line", async () => {
  const keys = "name kind spec scm scmid sourceid dependson transformers guard file key command github __proto__ a";
  const word = fc.constantFrom(...keys.split(" "), "shell", "yaml", "githubrelease", "{{ source `a` }}");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      word,
      fc.constantFrom(null, 1, true, ""),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(word, tie("value"), { maxKeys: 4 }),
    ),
  }));
  const step = fc.tuple(word, fc.dictionary(word, value, { maxKeys: 3 })).map(([kind, rest]) => ({ kind, ...rest }));
  const section = fc.constantFrom("sources", "conditions", "targets", "scms", "actions", "labels");
  await fc.assert(
    fc.asyncProperty(fc.dictionary(section, fc.record({ a: fc.oneof(step, value) })), async (manifest) => {
      const { pipelines, rejected, problems } = await load(stringify(manifest));
      expect(pipelines.length + rejected.length).toBe(1);
      expect(problems.filter(({ line, message }) => !line || /⟪|Invalid input|Cannot read/.test(message))).toEqual([]);
    }),
    { seed: 3, numRuns: 500 },
  );
});
