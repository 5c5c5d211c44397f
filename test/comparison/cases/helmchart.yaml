.charts:
  - &cache { url: <charts>, name: cache }
  - &oci { url: "oci://<registry>/charts", name: cache }
  - &chart
    app/Chart.yaml: "apiVersion: v2\nname: app\nversion: 0.3.1\nappVersion: 1.2.3\n"
    app/values.yaml: "image:\n  tag: 1.2.3\nsidecar: 1.2.3\n"
    app/other.yaml: "tag: 1.2.3\n"
  - &tag { name: app, key: $.image.tag }

an index:
  sources:
    default: { kind: helmchart, spec: *cache }
    slash: { kind: helmchart, spec: { <<: *cache, url: <charts>/ } }
    file: { kind: helmchart, spec: { <<: *cache, url: <charts>/index.yaml } }
    range: { kind: helmchart, spec: { <<: *cache, versionfilter: { kind: semver, pattern: "~1.9" } } }
    pattern: { kind: helmchart, spec: { <<: *cache, versionfilter: { pattern: "<1" } } }
    latest: { kind: helmchart, spec: { <<: *cache, versionfilter: { kind: latest } } }
    regex: { kind: helmchart, spec: { <<: *cache, versionfilter: { kind: regex, pattern: '^1\.' } } }
    prefixed: { kind: helmchart, spec: { <<: *cache, name: prefixed } }

an index behind a login:
  sources:
    known:
      { kind: helmchart, spec: { url: <private-charts>, name: cache, username: reader, password: stand-in-password } }

an index that refuses:
  sources:
    stranger: { kind: helmchart, spec: { url: <private-charts>, name: cache } }

an index on disk:
  files:
    repo/index.yaml: |
      apiVersion: v1
      entries:
        cache:
          - { apiVersion: v2, name: cache, version: 1.2.0, urls: [cache-1.2.0.tgz] }
          - { apiVersion: v2, name: cache, version: 1.10.0, urls: [cache-1.10.0.tgz] }
  sources:
    folder: { kind: helmchart, spec: { url: repo, name: cache } }
    file: { kind: helmchart, spec: { url: "file://repo/index.yaml", name: cache } }

chart sources that find nothing:
  sources:
    chart: { kind: helmchart, spec: { <<: *cache, name: missing } }
    version: { kind: helmchart, spec: { <<: *cache, versionfilter: { kind: semver, pattern: ">5" } } }
    index: { kind: helmchart, spec: { url: <web>, name: cache } }

a registry of charts:
  sources:
    default: { kind: helmchart, spec: *oci }
    prerelease: { kind: helmchart, spec: { <<: *oci, versionfilter: { kind: semver, pattern: ">=0.0.0-0" } } }
  conditions:
    present: { kind: helmchart, sourceid: default, spec: *oci }
    absent: { kind: helmchart, sourceid: default, spec: { <<: *oci, version: 9.9.9 } }

a chart version with a plus in a registry:
  conditions:
    plus: { kind: helmchart, spec: { <<: *oci, version: 0.5.0+build.1 } }
  differs:
    helmchart versions with + in a registry: { condition plus: success, exit: 0, pipeline: success }

chart conditions:
  input: 1.9.0
  conditions:
    input: { kind: helmchart, spec: *cache }
    version: { kind: helmchart, spec: { <<: *cache, version: 2.0.0-rc.1 } }
    constraint: { kind: helmchart, spec: { <<: *cache, version: "~1.9" } }
    absent: { kind: helmchart, spec: { <<: *cache, version: 9.9.9 } }
    no chart: { kind: helmchart, spec: { <<: *cache, name: missing } }
    any: { kind: helmchart, disablesourceinput: true, spec: *cache }

a young chart:
  sources:
    aged: { kind: helmchart, spec: { <<: *cache, age: { minimum: 7d } } }
  differs:
    age: { source aged: = 1.9.1 }

a target raises the minor version, once:
  { input: 1.2.4, files: *chart, runs: [{}, {}], targets: { tag: { kind: helmchart, spec: *tag } } }

a target in diff: { input: 1.2.4, files: *chart, runs: [mode: diff], targets: { tag: { kind: helmchart, spec: *tag } } }

a target with appversion and a patch step:
  input: 1.2.4
  files: *chart
  targets: { tag: { kind: helmchart, spec: { <<: *tag, appVersion: true, versionincrement: patch } } }

a target with several steps:
  input: 1.2.4
  files: *chart
  targets: { tag: { kind: helmchart, spec: { <<: *tag, versionincrement: "major,patch" } } }

a target with no step, in another file:
  files: *chart
  targets:
    { tag: { kind: helmchart, spec: { name: app, file: other.yaml, key: tag, value: v2, versionincrement: none } } }

a target whose step follows the value's:
  input: 2.0.0
  files: *chart
  targets: { tag: { kind: helmchart, spec: { <<: *tag, versionincrement: auto } } }

a target on Chart.yaml itself:
  input: 1.2.4
  files: *chart
  targets:
    { tag: { kind: helmchart, spec: { name: app, file: Chart.yaml, key: $.appVersion, versionincrement: auto } } }

appversion when only it is behind:
  input: 1.2.4
  files: { <<: *chart, app/values.yaml: "image:\n  tag: 1.2.4\n" }
  targets: { tag: { kind: helmchart, spec: { <<: *tag, appversion: true } } }

two targets in a folder each raise the version:
  input: 1.2.4
  files: *chart
  targets:
    tag: { kind: helmchart, spec: *tag }
    sidecar: { kind: helmchart, dependson: [tag], spec: { name: app, key: $.sidecar } }

chart targets that fail:
  input: 1.2.4
  files: *chart
  targets:
    key: { kind: helmchart, spec: { name: app, key: $.missing } }
    folder: { kind: helmchart, spec: { name: missing, key: $.tag } }
    step: { kind: helmchart, spec: { <<: *tag, versionincrement: huge } }

a target on a dependency, without packaging:
  input: 1.10.0
  files:
    app/Chart.yaml: "apiVersion: v2\nname: app\nversion: 0.3.1\ndependencies:\n  - name: cache\n    version: 1.9.0\n    repository: <charts>\n"
  targets:
    cache:
      { kind: helmchart, spec: { name: app, file: Chart.yaml, key: "$.dependencies[0].version", skippackaging: true } }

a target on the chart's own version:
  input: 1.2.4
  files: *chart
  targets: { version: { kind: helmchart, spec: { name: app, file: Chart.yaml, key: $.version } } }

a chart whose version has a prefix and a prerelease:
  input: 1.2.4
  files: { <<: *chart, app/Chart.yaml: "apiVersion: v2\nname: app\nversion: v0.3.1-rc.1\n" }
  targets: { tag: { kind: helmchart, spec: { <<: *tag, appversion: true, versionincrement: patch } } }

a chart without a version:
  input: 1.2.4
  files: { <<: *chart, app/Chart.yaml: "apiVersion: v2\nname: app\n" }
  targets: { tag: { kind: helmchart, spec: *tag } }
  differs:
    helmchart targets without a valid chart version: { file app/values.yaml: null }

a chart's name inside a registry's address:
  sources: { whole: { kind: helmchart, spec: { url: "oci://<registry>/charts/cache" } } }

a condition with a prefix on its version:
  conditions:
    added: { kind: helmchart, spec: { <<: *cache, version: v1.9.0 } }
    dropped: { kind: helmchart, spec: { <<: *cache, name: prefixed, version: 1.2.0 } }

a condition on a repository that is missing:
  conditions: { index: { kind: helmchart, spec: { url: <web>, name: cache, version: 1.9.0 } } }
  differs:
    A condition that cannot read its repository: { condition index: failed, exit: 1, pipeline: failed }

an index behind a bearer token:
  sources: { cache: { kind: helmchart, spec: { url: <token-charts>, name: cache, token: stand-in-token } } }
  differs:
    helmchart token with an index: { exit: 0, pipeline: success, source cache: = 1.10.0 }

a chart in a registry whose version has a plus:
  sources: { cache: { kind: helmchart, spec: { <<: *oci, versionfilter: { kind: semver, pattern: "~0.5" } } } }
  differs:
    helmchart versions with + in a registry: { exit: 0, pipeline: success, source cache: = 0.5.0+build.1 }
