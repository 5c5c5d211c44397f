import { serve } from "./serve.ts";

/** An index as `helm repo index` writes it. `charts` is name → version → date. */
export function helmIndex(charts) {
  const entry = (name, version, created) => `  - annotations:
      artifacthub.io/changes: |
        - kind: changed
          version: 99.0.0
    apiVersion: v2
    appVersion: 7.4.1
    created: "${created}"
    dependencies:
    - name: common
      repository: oci://registry.example/charts
      version: 98.x.x
    description: A chart whose description is long enough for the writer to fold it
      onto a second line.
    digest: 3f6b2c1d9e8a7b6c5d4e3f2a1b0c9d8e7f6a5b4c3d2e1f0a9b8c7d6e5f4a3b2c
    keywords:
    - cache
    - database
    maintainers:
    - name: Maintainers
      url: https://charts.example
    name: ${name}
    urls:
    - https://charts.example/${name}-${version}.tgz
    version: ${version}
`;
  const sections = Object.entries(charts).map(
    ([name, versions]) =>
      `  ${name}:\n${Object.entries(versions)
        .map(([version, date]) => entry(name, version, date))
        .join("")}`,
  );
  return `apiVersion: v1\nentries:\n${sections.join("")}generated: "2024-01-01T00:00:00Z"\n`;
}

/** A chart repository that serves `index`, behind basic authentication when `login` is "user:password". */
export function startHelmRepository(index, { login, ...options } = {}) {
  return serve(({ path, headers }) => {
    if (login && headers.authorization !== `Basic ${Buffer.from(login).toString("base64")}`) return { status: 401 };
    return path.endsWith("/index.yaml") ? { body: index } : undefined;
  }, options);
}
