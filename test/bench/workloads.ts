import { addReleases } from "../stand-ins/github/reads.ts";

export const oneStep = {
  "updatecli.yaml":
    "name: One step\ntargets:\n  app:\n    kind: yaml\n    spec: { file: app.yaml, key: $.version, value: 2.0.0 }\n",
  "app.yaml": "version: 1.0.0\n",
};

/** A CustomResourceDefinition of about `size` bytes, in the style that controller-gen writes. */
export function largeCrd(size) {
  const property = (at) => `          field${at}:
            description: Field ${at} of the specification, with a sentence that is long enough
              to be folded onto a second line.
            properties:
              name:
                description: |-
                  Name of the referent.
                  More info: https://example.com/docs/names/#names
                default: ""
                type: string
              mode:
                enum:
                - Always
                - Never
                pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
            required: [name]
            type: object
`;
  const properties = Array.from({ length: Math.ceil(size / property(1000).length) }, (_, at) => property(at));
  return `---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    version: 1.0.0
spec:
  versions:
  - name: v1
    schema:
      openAPIV3Schema:
        properties:
${properties.join("")}`;
}

/** Short lines, so far more keys than a CRD of the same size has. */
export function largeValues(size) {
  const app = (at) => `app${at}:\n  image: r/app${at} # note\n  tag: "1.0"\n`;
  const apps = Array.from({ length: Math.ceil(size / app(10_000).length) }, (_, at) => app(at));
  return `metadata:\n  annotations:\n    version: 1.0.0\n${apps.join("")}`;
}

export const largeEdit = (generate) => ({
  "updatecli.yaml": oneStep["updatecli.yaml"].replace("$.version", "$.metadata.annotations.version"),
  "app.yaml": generate(1024 * 1024),
});

/** Manifests with a release source and a YAML target each, and the repositories that they ask about. */
export function releaseManifests(github, count) {
  const files = {};
  const token = github.addToken("bench-token");
  for (let at = 0; at < count; at++) {
    const repository = github.addRepository(`acme/tool-${at}`, { files: { README: "" } });
    addReleases(
      repository,
      Array.from({ length: 20 }, (_, minor) => `v1.${minor}.0`),
    );
    files[`data/${at}.yaml`] = "# pinned\nversion: v1.0.0\n";
    files[`updatecli.d/${at}.yaml`] = `name: Bump tool ${at}
sources:
  release:
    kind: githubrelease
    spec:
      url: ${github.url}
      token: ${token}
      owner: acme
      repository: tool-${at}
      versionfilter:
        kind: semver
targets:
  pin:
    name: Pin tool ${at}
    kind: yaml
    spec:
      file: data/${at}.yaml
      key: $.version
`;
  }
  return files;
}

/** A repository of `size` files in folders of 100, one of which pins a release, and the manifest that bumps it. */
export function bumpInRepository(github, size) {
  const token = github.addToken("bench-token");
  const tool = github.addRepository(`acme/tool-for-${size}`, { files: { README: "" } });
  addReleases(tool, ["v1.0.0", "v2.0.0"]);
  const filler = Array.from({ length: size - 1 }, (_, at) => [`src/${Math.floor(at / 100)}/${at}.txt`, `file ${at}\n`]);
  const files = { ...Object.fromEntries(filler), "deploy/values.yaml": "tool: v1.0.0\n" };
  const site = github.addRepository(`acme/site-${size}`, { files });
  site.git(["repack", "-adq"]);
  const login = `url: "${github.url}", token: ${token}, username: bot, owner: acme`;
  const manifest = `name: Bump the tool
pipelineid: bump
scms:
  site: { kind: github, spec: { ${login}, repository: site-${size}, branch: main } }
sources:
  release: { kind: githubrelease, spec: { ${login}, repository: tool-for-${size} } }
targets:
  pin: { name: Pin the tool, kind: yaml, scmid: site, spec: { file: deploy/values.yaml, key: $.tool } }
actions:
  pull: { kind: github/pullrequest, scmid: site }
`;
  return {
    files: { "updatecli.d/bump.yaml": manifest },
    /** Throws unless the pull request is there, then removes it and its branch. */
    checkAndUndo() {
      const pinned = site.git(["show", "updatecli_main_bump:deploy/values.yaml"]);
      if (site.pulls.length !== 1 || pinned !== "tool: v2.0.0") throw new Error("the bump was not published");
      site.pulls = [];
      site.git(["branch", "-D", "updatecli_main_bump"]);
    },
  };
}
