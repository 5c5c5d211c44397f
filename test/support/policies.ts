const typeOf = (path) => (path.includes("values") ? "value" : path.includes("secret") ? "secret" : "manifest");

/** Publishes files as Updatecli does, to the stand-in or to a real registry. `alter` may change each layer's entry. */
export async function pushPolicy(registry, name, tag, files, alter = (layer) => layer) {
  const layers = [];
  for (const [path, content] of Object.entries(files)) {
    const blob = await registry.pushBlob(name, `application/io.updatecli.policy.${typeOf(path)}.alpha`, content);
    layers.push(alter({ ...blob, annotations: { "org.opencontainers.image.title": path } }));
  }
  const config = await registry.pushBlob(name, "application/vnd.oci.empty.v1+json", "{}");
  const artifactType = "application/io.updatecli.policy.alpha";
  const { digest } = await registry.pushManifest(name, tag, { artifactType, config, layers });
  return { digest, layers };
}

/** Writes `version` of its values into the file that they name. */
export const bumpPolicy = (version) => ({
  "updatecli.d/_name.yaml": "name: Bump {{ .file }}\n",
  "updatecli.d/default.tpl": `targets:
  pin: { kind: yaml, spec: { file: {{ .file }}, key: $.version, value: "{{ .version }}" } }
`,
  "values.yaml": `file: app.yaml\nversion: ${version}\n`,
});
