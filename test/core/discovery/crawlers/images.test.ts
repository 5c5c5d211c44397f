/** The crawlers that read images from YAML. */
import { expect, test } from "vitest";
import { VERSION } from "../../../../core/discovery/crawler.ts";
import { DIGEST, discover, found, OLD_DIGEST, titles, updated } from "../support.ts";

const versions = ["1.2", "1.10"];

test("dockercompose: anchors, defaults of variables, stacks, and services that are built", async () => {
  const compose = (tag) => `x-base: &base
  image: app:${tag} # shared
services:
  one: *base
  two: { <<: *base, platform: linux/arm64 }
  three:
    image: "\${REGISTRY:-ghcr.io}/db:\${TAG:-${tag}}"
  own:
    build: .
    image: own:1.2
`;
  const files = { "docker-stack.yml": compose("1.2") };
  expect(await found(files, "dockercompose")).toEqual([
    "docker-stack.yml:2 app 1.2",
    "docker-stack.yml:7 ghcr.io/db 1.2",
    "docker-stack.yml:10 own 1.2 (this file builds the image)",
  ]);
  expect(await updated(files, "dockercompose", { versions }, { digest: false })).toEqual({
    "docker-stack.yml": compose("1.10"),
  });
  expect(
    await found(files, "dockercompose", { only: [{ archs: ["arm64"] }, { images: ["ghcr"], services: ["own"] }] }),
  ).toEqual(["docker-stack.yml:2 app 1.2"]);
});

test("kubernetes: every workload, custom resources, and what a chart's template holds literally", async () => {
  const files = {
    "all.yaml": `kind: CronJob
spec: { jobTemplate: { spec: { template: { spec: { initContainers: [{ name: init, image: "busybox" }] } } } } }
---
apiVersion: example.com/v1
kind: Database
spec:
  image: db:1.2
  disk: { image: ubuntu }
`,
    "chart/templates/pod.yaml": `{{- if .Values.on }}
spec:
  containers:
    - image: {{ .Values.image }}
      name: {{ include "name" . }}
    - image: helper:1.2
    - image: "tool:{{ .Values.tag }}"
{{- end }}
`,
    "broken.yaml": "spec:\n  containers: [{ image: a:1 }\n",
  };
  expect(await found(files, "kubernetes")).toEqual([
    "all.yaml:2 busybox latest",
    "all.yaml:7 db 1.2",
    "chart/templates/pod.yaml:6 helper 1.2",
    "chart/templates/pod.yaml:7 tool {{ .Values.tag }} (its version comes from a variable or a template)",
    expect.stringMatching(/^broken.yaml: skipped: line \d is not valid YAML/),
  ]);
  expect((await titles(files, "kubernetes")).slice(0, 2)).toEqual([
    'deps: bump container image "init"',
    'deps: bump container image "db:1.2"',
  ]);
});

test("several images on one line are each found again after the others have changed", async () => {
  const pod = (tag) => ({
    "a.yaml": `spec: {containers: [{image: "a:${tag}"},{image: "b:${tag}"},{image: "a:${tag}"}]}`,
  });
  expect(await updated(pod("1.2"), "kubernetes", { versions })).toEqual(pod(`1.10@${DIGEST}`));
});

test("kustomize: images, charts and remote bases; a number that YAML would misread gets quotes", async () => {
  const text = (tag, quoted, digest) => `resources:
  - github.com/org/repo/config/default?ref=${tag}
  - https://git.example/a/b.git//base?timeout=9&ref=main
images:
  - name: app
    newTag: ${quoted}
  - { name: old, newName: ghcr.io/new, newTag: "${tag}", digest: ${digest} }
  - name: renamed
    newName: other
helmCharts:
  - { name: redis, repo: https://charts.example, version: "~${tag}" }
`;
  const files = { "kustomization.yaml": text("1.2", "1.2", OLD_DIGEST) };
  expect(await found(files, "kustomize")).toEqual([
    "kustomization.yaml:2 org/repo 1.2",
    'kustomization.yaml:3 git.example/a/b main ("main" is no version)',
    "kustomization.yaml:6 app 1.2",
    "kustomization.yaml:7 ghcr.io/new 1.2",
    "kustomization.yaml:11 redis ~1.2",
  ]);
  expect(await updated(files, "kustomize", { versions })).toEqual({
    "kustomization.yaml": text("1.10", '"1.10"', DIGEST),
  });
});

test.each([
  ["ko", ".ko.yaml", "baseImageOverrides:\n  a.b/c: base:1.2\n", 'deps: bump container image "base"'],
  ["woodpecker", ".woodpecker/a.yml", "steps:\n  test: { image: base:1.2 }\n", 'deps(woodpecker): bump "base" digest'],
  ["woodpecker", ".woodpecker.yml", "services:\n  - image: base:1.2\n", 'deps(woodpecker): bump "base" digest'],
  [
    "prow",
    "jobs.yaml",
    "presubmits:\n  o/r: [{ name: unit, spec: { containers: [{ image: base:1.2 }] } }]\n",
    'deps: bump container image "base" for repo "o/r" and presubmit test "unit"',
  ],
  [
    "updatecli",
    "updatecli-compose.yaml",
    `policies:\n  - policy: ghcr.io/p:1.2\n`,
    'deps(updatecli/policy): bump "ghcr.io/p" Updatecli policy version',
  ],
])("%s reads %s", async (crawler, path, text, title) => {
  expect(await titles({ [path]: text }, crawler)).toEqual([title]);
  const after = await updated({ [path]: text }, crawler, { versions });
  expect(after[path]).toBe(text.replace("1.2", `1.10@${DIGEST}`));
});

test.each(["\n", "\r\n"])("images inside block strings are updated where those are YAML, with %j", async (eol) => {
  const files = (tag, pinned) => ({
    "map.yaml": `apiVersion: v1
kind: ConfigMap
data:
  image: data:1.2
  pods.yaml: |-  # two
    image: setting:${tag}
    ---
    spec:
      containers:
        - image: &image "pod:${tag}${pinned}"
        - image: *image
    patch: |
      containers:
        - image: inner:${tag}${pinned}
  run.sh: |
    cat <<EOF
    image: script:1.2
    EOF
`.replaceAll("\n", eol),
    "kind.yaml": `apiVersion: kind.x-k8s.io/v1alpha4\nkind: Cluster\nnodes:\n  - image: node:${tag}\n`,
  });
  expect(await found(files("1.2", ""), "kubernetes")).toEqual([
    "kind.yaml:4 node 1.2",
    "map.yaml:6 setting 1.2",
    "map.yaml:10 pod 1.2",
    "map.yaml:14 inner 1.2",
    "map.yaml:17 script 1.2 (it is in a script or another text that is not YAML)",
  ]);
  expect(await updated(files("1.2", ""), "kubernetes", { versions })).toEqual(files("1.10", `@${DIGEST}`));
});

test("argocd: images in an application's Helm values, also when they are a string", async () => {
  const files = (tag) => ({
    "app.yaml": `spec:
  source:
    repoURL: https://git.example/a.git
    helm:
      valuesObject: { image: { repository: one, tag: ${tag} } }
      values: |
        image:
          repository: two
          tag: ${tag}
`,
  });
  expect(await updated(files("1.2"), "argocd", { versions })).toEqual(files('"1.10"'));
});

test.each([
  ["v1.2.3-1", "v1.4.0-1"],
  ["v1.2.3-debian-12-r3", "v1.4.0-debian-12-r0"],
  ["v1.2.3-alpine-3.18", "v1.4.0-alpine-3.18"],
  ["v1.2.3-rc-1", "v1.4.0"],
  ["cuda-v1.2-2", "cuda-v1.4-2"],
  ["alpine3.18-1.2.3", "alpine3.18-1.4.0"],
])("%s is followed by its version, not by a later number", async (before, after) => {
  const files = (tag) => ({ "compose.yaml": `services: { a: { image: "a:${tag}" } }` });
  const versions = [before, after, "v1.2.3-alpine-3.20"];
  expect(await updated(files(before), "dockercompose", { versions }, { digest: false })).toEqual(files(after));
});

test("an image that no registry serves is left alone", async () => {
  const files = {
    "compose.yaml": `services:
  worker: { image: "app:latest" }
  web: { build: ., image: app }
  previous: { image: "app:1.2", pull_policy: never }
  loaded: { image: own, pull_policy: never }
`,
    "pod.yaml": "spec: { containers: [{ image: own, imagePullPolicy: Never }, { image: auto }] }",
  };
  expect([...(await found(files, "dockercompose")), ...(await found(files, "kubernetes"))]).toEqual([
    "compose.yaml:2 app latest (this file builds the image)",
    "compose.yaml:3 app latest (this file builds the image)",
    "compose.yaml:4 app 1.2",
    "compose.yaml:5 own latest (it is never pulled from a registry)",
    "pod.yaml:1 own latest (it is never pulled from a registry)",
  ]);
});

test("kubernetes: imageName and image volumes", async () => {
  const files = {
    "db.yaml": "apiVersion: db.example/v1\nkind: Cluster\nspec:\n  imageName: db:1.2\n  disk: { imageName: ubuntu }\n",
    "pod.yaml": 'apiVersion: v1\nkind: Pod\nspec:\n  volumes: [{ image: { reference: "data:1.2" } }]\n',
  };
  expect(await found(files, "kubernetes")).toEqual(["db.yaml:4 db 1.2", "pod.yaml:4 data 1.2"]);
});

test("helm: a registry under another key", async () => {
  const values = `a: { hub: r.example/mesh, image: a, tag: v1 }
b: { image: { registry: ~, defaultRegistry: r.example, repository: org/b, tag: v1 } }
c: { image: { imageRegistry: r.example, repository: org/c, tag: v1 } }
d: { image: { registry: "{{ .host }}", repository: d, tag: v1 } }
`;
  expect(await found({ "values.yaml": values }, "helm")).toEqual([
    "values.yaml:1 r.example/mesh/a v1",
    "values.yaml:2 r.example/org/b v1",
    "values.yaml:3 r.example/org/c v1",
    "values.yaml:4 {{ .host }}/d v1 (its name comes from a variable or a template)",
  ]);
});

test("kustomize: files of a release or a tag move if the new version has them", async () => {
  const files = (tag) => ({
    "kustomization.yaml": `resources:
  - https://github.com/o/a/releases/download/${tag}/install.yaml
  - https://raw.githubusercontent.com/o/b/${tag}/deploy/all.yaml
  - https://raw.githubusercontent.com/o/c/refs/tags/${tag}/all.yaml
  - https://github.com/o/d/releases/download/v1.2/d-1.2.yaml
  - https://raw.githubusercontent.com/o/e/main/all.yaml
  - https://github.com/o/f/releases/latest/download/all.yaml
`,
  });
  expect(await updated(files("v1.2"), "kustomize", { versions: ["v1.10"] })).toEqual(files("v1.10"));
  const { dependencies } = await discover(files("v1.2"), "kustomize");
  expect(dependencies.map(({ name }) => name)).toEqual(["o/a", "o/b", "o/c", "o/d"]);
  expect(dependencies[0].steps({}).conditions.file.spec.url).toBe(
    `https://github.com/o/a/releases/download/${VERSION}/install.yaml`,
  );
});

test.each([
  ["https://git.example/o/r", "/deploy/base"],
  ["https://git.example/o/r", ""],
  ["https://git.example/r", ""],
  ["git@git.example:o/r", "/deploy"],
  ["ssh://git@git.example:22/o/r", "/deploy"],
  ["https://git.example/o/group/r", "//deploy"],
  ["https://git.example/o/project/_git/r", "/deploy"],
])("kustomize: %s is the repository before %j", async (url, path) => {
  const files = { "kustomization.yaml": `resources:\n  - ${url}${path}?ref=v1.2\n` };
  expect((await discover(files, "kustomize")).dependencies).toMatchObject([{ source: { spec: { url } } }]);
});
