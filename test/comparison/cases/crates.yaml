.parts:
  - &api { package: gizmo, registry: { url: <crates>/api/v1/crates } }
  - &semver { versionfilter: { kind: semver } }

crate sources:
  files:
    index/gi/zm/gizmo: |
      {"name":"gizmo","vers":"0.9.0","yanked":false}
      {"name":"gizmo","vers":"0.10.0","yanked":false}
      {"name":"gizmo","vers":"0.11.0","yanked":true}
  sources:
    semver: { kind: cargopackage, spec: { <<: [*api, *semver] } }
    older form: { kind: cargopackage, spec: { <<: *semver, package: gizmo, indexurl: <crates>/api/v1/crates } }
    folder: { kind: cargopackage, spec: { <<: *semver, package: gizmo, registry: { rootdir: index } } }
    token:
      kind: cargopackage
      spec:
        <<: *semver
        package: gizmo
        registry: { url: <private-crates>/api/v1/crates, auth: { token: stand-in-token, headerformat: "Token %s" } }

a crate within a range:
  sources:
    range: { kind: cargopackage, spec: { <<: *api, versionfilter: { kind: semver, pattern: "~1.9" } } }

a crate without a filter:
  sources:
    default: { kind: cargopackage, spec: *api }
  differs:
    cargopackage without a filter: { source default: = 1.10.0 }

an index in an scm:
  repository:
    3/l/log: |
      {"name":"log","vers":"0.4.20","yanked":false}
  scms:
    index: { kind: git, spec: { url: <remote>, branch: main } }
  sources:
    log: { kind: cargopackage, scmid: index, spec: { package: log } }

crate conditions:
  input: 1.9.0
  conditions:
    input: { kind: cargopackage, spec: *api }
    yanked: { kind: cargopackage, spec: { <<: *api, version: 1.11.0 } }
    missing: { kind: cargopackage, spec: { <<: *api, package: missing } }
