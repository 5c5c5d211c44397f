/** The crawlers that read Helm charts and their values. */
import { expect, test } from "vitest";
import { DIGEST, discover, found, OLD_DIGEST, titles, updated } from "../support.ts";

const sources = async (files, crawler) =>
  (await discover(files, crawler)).dependencies.map(
    ({ name, current, source, skipped }) => `${name} ${current} ${skipped ?? source.spec.url ?? source.kind}`,
  );

test("helm: dependencies keep their ranges", async () => {
  const chart = (...versions) => ({
    "app/Chart.yaml": `dependencies:\n${versions.map((version) => `  - name: db\n    repository: https://c.example\n    version: ${version}\n`).join("")}`,
  });
  const before = chart("1.2.3", "~1.2.0", "1.x.x", '"^1.2"', "'>=1.0.0 <2.0.0'", '"*"');
  expect(await updated(before, "helm", { versions: ["1.2.3", "v2.10.1", "3.0.0-rc.1"] })).toEqual(
    chart("2.10.1", "~2.10.1", "2.x.x", '"^2.10"', "'>=1.0.0 <2.0.0'", '"*"'),
  );
  expect((await titles(before, "helm"))[0]).toBe('Bump dependency "db" for Helm chart "app"');
  expect(await found(before, "helm", { ignore: [{ path: "app" }] })).toEqual([]);
});

test("helm: images at any depth, in the usual layouts", async () => {
  const values = (tag, digest) => `image:
  registry: ghcr.io
  repository: org/app
  tag: "${tag}"
  digest: ${digest}
deep:
  - initImage: busybox:${tag}
    metrics: { image: exporter, tag: ${tag} }
images:
  one: { name: one, version: "${tag}" }
  two: quay.io/two:${tag}
unset:
  image: { repository: unset, tag: "" }
source: { repository: "https://example.com/a.git", tag: v1.2.3 }
logoImage: https://example.com/a.png
`;
  const files = { "values.yaml": values("1.2.3", OLD_DIGEST) };
  expect(await found(files, "helm")).toEqual([
    "values.yaml:4 ghcr.io/org/app 1.2.3",
    "values.yaml:7 busybox 1.2.3",
    "values.yaml:8 exporter 1.2.3",
    "values.yaml:10 one 1.2.3",
    "values.yaml:11 quay.io/two 1.2.3",
    "values.yaml:13 unset (it has no tag, so the chart chooses one)",
  ]);
  expect(await updated(files, "helm", { versions: ["1.3.0"] }, { digest: false })).toEqual({
    "values.yaml": values("1.3.0", DIGEST),
  });
});

test("helmfile: repositories of the same file or another, OCI, templates", async () => {
  const files = {
    "base.yaml": "repositories:\n  - { name: shared, url: https://shared.example }\n",
    "helmfile.yaml.gotmpl": `repositories:
  - { name: own, url: ghcr.io/org, oci: true }
---
releases:
{{ if .Values.on }}
  - { name: a, chart: own/a, version: 1.0.0 }
{{ end }}
  - { name: b, chart: shared/b, version: 2.0.0 }
  - { name: c, chart: "oci://r.example/x/c", version: 3.0.0 }
  - { name: d, chart: ./charts/d }
  - { name: e, chart: gone/e, version: 1.0.0 }
`,
  };
  expect(await sources(files, "helmfile")).toEqual([
    "a 1.0.0 oci://ghcr.io/org",
    "b 2.0.0 https://shared.example",
    "c 3.0.0 oci://r.example/x",
    'e 1.0.0 no helmfile says for certain which repository "gone" is',
  ]);
  expect((await titles(files, "helmfile"))[0]).toBe('Bump "a" Helm Chart version for Helmfile "helmfile.yaml.gotmpl"');
});

test("flux: a release finds its repository in another file, with or without a namespace", async () => {
  const resource = (kind, metadata, spec) =>
    `---\napiVersion: x.toolkit.fluxcd.io/v1\nkind: ${kind}\nmetadata: { ${metadata} }\nspec: { ${spec} }\n`;
  const release = (name, namespace) =>
    resource(
      "HelmRelease",
      `namespace: ${namespace}`,
      `chart: { spec: { chart: ${name}, version: 1.0.0, sourceRef: { kind: HelmRepository, name: ${name} } } }`,
    );
  const files = {
    "apps.yaml": [
      release("a", "apps"),
      release("b", "two"),
      release("b", "three"),
      resource("HelmRelease", "", "values: { image: { repository: web, tag: 1.0.0 } }"),
      resource("OCIRepository", "", "url: oci://r.example/x/y, ref: { tag: 1.0.0 }"),
      resource("OCIRepository", "", "url: oci://r.example/x/z, ref: { semver: 1.x }"),
      resource("GitRepository", "", "url: https://github.com/o/r, ref: { tag: v1.0.0 }"),
    ].join(""),
    "sources.yaml": [
      resource("HelmRepository", "name: a", "url: https://a.example"),
      resource("HelmRepository", "name: b, namespace: one", "url: https://one.example"),
      resource("HelmRepository", "name: b, namespace: two", "url: https://two.example"),
    ].join(""),
  };
  expect(await sources(files, "flux")).toEqual([
    "a 1.0.0 https://a.example",
    "b 1.0.0 https://two.example",
    'b 1.0.0 no file says for certain which HelmRepository "b" is',
    "web 1.0.0 dockerimage",
    "r.example/x/y 1.0.0 dockerimage",
    "r.example/x/z 1.x oci://r.example/x",
    "o/r v1.0.0 https://github.com/o/r",
  ]);
});

test("argocd: applications and sets, with one source or several", async () => {
  const files = {
    "app.yaml": `spec:
  source: { repoURL: https://c.example, chart: a, targetRevision: 1.0.* }
---
spec:
  template:
    spec:
      sources:
        - { repoURL: ghcr.io/org, chart: b, targetRevision: 2.0.0 }
        - { repoURL: https://github.com/o/r.git, targetRevision: HEAD }
        - { repoURL: https://github.com/o/r.git, targetRevision: v1.0.0, kustomize: { images: ["x=web:1.0"] } }
`,
  };
  expect(await sources(files, "argocd")).toEqual([
    "a 1.0.* https://c.example",
    "b 2.0.0 oci://ghcr.io/org",
    "o/r v1.0.0 https://github.com/o/r.git",
    "web 1.0 dockerimage",
  ]);
  expect((await titles(files, "argocd"))[0]).toBe('deps(helm): bump Helm chart "a" in ArgoCD manifest "app.yaml"');
});

test("rancher/fleet: a bundle's chart, and its targets' own versions", async () => {
  const files = {
    "db/fleet.yaml":
      "helm: { repo: https://c.example, chart: a, version: 1.0.0 }\ntargetCustomizations:\n  - helm: { version: 0.9.0 }\n",
    "own/fleet.yaml": "helm: { chart: ./chart }\n",
  };
  expect(await sources(files, "rancher/fleet")).toEqual(["a 1.0.0 https://c.example", "a 0.9.0 https://c.example"]);
  expect((await titles(files, "rancher/fleet"))[0]).toBe(
    'deps(rancher/fleet): bump "db" Fleet bundle for "a" Helm chart',
  );
});

test.each(["\n", "\r\n"])("helmfile: releases whose values are YAML only when rendered, with %j", async (eol) => {
  const files = (version) => ({
    "helmfile.yaml": `repositories: [{ name: r, url: "https://r.example" }]
releases:
- chart: r/a
  values:
  - rules:
{{ if .Values.short }}
      all: true

{{ else }}
        - one: 1
{{ end }}
  version: ${version}
- { chart: "https://r.example/b.tgz", version: 1.0.0 }
`.replaceAll("\n", eol),
    "other.yaml": "releases:\n{{ if .a }}\n  chart: a\n{{ else }}\n  - chart: b\n{{ end }}\n",
  });
  expect(await found(files("1.0.0"), "helmfile")).toEqual([
    "helmfile.yaml:12 a 1.0.0",
    "other.yaml: skipped: it is not YAML until its templates are rendered",
  ]);
  expect(await updated(files("1.0.0"), "helmfile", { versions: ["1.1.0"] })).toEqual(files("1.1.0"));
});

test("helmfile: images in a release's own values", async () => {
  const files = (tag) => ({
    "helmfile.yaml": `releases:
  - chart: ./app
    values:
      - common.yaml
      - image: { repository: org/app, tag: ${tag} }
`,
  });
  expect(await updated(files("1.0.0"), "helmfile", { versions: ["1.1.0"] })).toEqual(files("1.1.0"));
});
