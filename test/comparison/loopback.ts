/** Kinds that ask a public host by default, and the field that points each elsewhere. */
const ADDRESS_FIELDS = {
  githubrelease: "url",
  github: "url",
  dockerimage: "image",
  dockerdigest: "image",
  npm: "url",
  pypi: "url",
  // With `repositories`, Updatecli goes on to Maven Central.
  maven: "repository",
  "golang/module": "proxy",
  "terraform/registry": "hostname",
  "terraform/lock": "provider",
  cargopackage: "indexurl",
};
/** Updatecli has no setting for their hosts. */
export const FIXED_HOST_KINDS = ["golang", "jenkins", "temurin"];

const NETWORK_KIND = new RegExp(
  `kind"?: *"?(${[...Object.keys(ADDRESS_FIELDS), ...FIXED_HOST_KINDS].join("|")})(?![\\w/])`,
  "i",
);

/** What in a case could make a tool ask anything but a stand-in. */
export function waysOut({ manifest, files }) {
  const parts = ["scms", "sources", "conditions", "targets"].flatMap((group) => Object.entries(manifest[group] ?? {}));
  const found = parts.flatMap(([id, { kind = "", spec = {}, scmid }]) => {
    const name = kind.toLowerCase();
    const address = spec[ADDRESS_FIELDS[name]] ?? spec.rawstring ?? spec.registry?.url ?? "";
    const readsIndex = name === "cargopackage" && (scmid || spec.registry?.rootdir);
    const isPinned = !ADDRESS_FIELDS[name] || readsIndex || /^<[a-z-]+>/.test(address);
    const hasOwnHost = /^(?!file:)\w+:\/\/(?!<)/.test(spec.url ?? "") || /^https?:/.test(spec.file ?? "");
    return FIXED_HOST_KINDS.includes(name) || !isPinned || hasOwnHost || spec.app ? [id] : [];
  });
  // Manifests given as text cannot be inspected, so they keep to local kinds.
  const texts = Object.entries(files).filter(([path]) => parts.length === 0 || path !== "updatecli.yaml");
  const hasManifest = Object.keys(files).some((path) => /^updatecli\.(yaml|d\/)/.test(path));
  return [
    ...found,
    ...texts.filter(([, text]) => NETWORK_KIND.test(text)).map(([path]) => path),
    ...(hasManifest ? [] : ["autodiscovery, which runs when there is no manifest"]),
  ];
}
