import { addReleases } from "../stand-ins/github/reads.ts";

export const oneStep = {
  "updatecli.yaml":
    "name: One step\ntargets:\n  app:\n    kind: yaml\n    spec: { file: app.yaml, key: $.version, value: 2.0.0 }\n",
  "app.yaml": "version: 1.0.0\n",
};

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
