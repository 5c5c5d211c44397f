.files:
  - &tools
    .tool-versions: |
      golang 1.21.0
      nodejs 20.1.0
  - &csv
    tools.csv: |
      name,version,note
      helm,3.9.0,"a, b"
      kind,0.20.0,
      helm,3.10.0,x

tools are read and checked:
  files: *tools
  sources:
    go: { kind: toolversions, spec: { file: .tool-versions, key: golang } }
  conditions:
    same: { kind: toolversions, spec: { file: .tool-versions, key: golang } }
    other: { kind: toolversions, spec: { file: .tool-versions, key: nodejs } }

tools are set and added:
  files: *tools
  input: "1.22.0"
  exact: true
  runs: [{}, {}]
  targets:
    go: { kind: toolversions, spec: { file: .tool-versions, key: golang } }
    new: { kind: toolversions, spec: { file: .tool-versions, key: helm, value: 3.0.0, createmissingkey: true } }
  differs:
    toolversions: { "run 2: pipeline": success, "run 2: target go": success, "run 2: target new": success }

a missing tool:
  files: *tools
  input: 1.0.0
  targets:
    helm: { kind: toolversions, spec: { file: .tool-versions, key: helm } }

comments and fall-backs among tools:
  files:
    .tool-versions: |
      # Tools
      golang 1.21.0
      python 3.12.0 2.7.18
  input: 1.22.0
  exact: true
  targets:
    go: { kind: toolversions, spec: { file: .tool-versions, key: golang } }
  differs:
    toolversions:
      file .tool-versions: |
        # Tools
        golang 1.22.0
        python 3.12.0 2.7.18

fields are read and checked:
  files:
    <<: *csv
    semicolons.csv: |
      # Tools
      name;version
      helm;1,5
  sources:
    key: { kind: csv, spec: { file: tools.csv, key: ".[0].note" } }
    where: { kind: csv, spec: { file: tools.csv, key: ".(name=kind).version" } }
    query: { kind: csv, spec: { file: tools.csv, query: ".[*].version", versionfilter: { kind: semver } } }
    v2: { kind: csv, spec: { file: tools.csv, engine: dasel/v2, key: "[1].version" } }
    v3: { kind: csv, spec: { file: tools.csv, engine: dasel/v3, key: "$this[2].version" } }
    separator: { kind: csv, spec: { file: semicolons.csv, comma: 59, key: ".[0].version" } }
  conditions:
    same: { kind: csv, disablesourceinput: true, spec: { file: tools.csv, key: ".[1].name", value: kind } }
    all: { kind: csv, disablesourceinput: true, spec: { file: tools.csv, query: ".[*].name", value: helm } }

fields are set:
  files: *csv
  exact: true
  runs: [{}, {}]
  targets:
    one: { kind: csv, spec: { file: tools.csv, key: ".[1].version", value: 'say "1,0"' } }

a source's value goes into a field:
  files: *csv
  input: 4.0.0
  exact: true
  targets:
    one: { kind: csv, spec: { file: tools.csv, key: ".[0].version" } }
  differs:
    csv:
      file tools.csv: |
        name,version,note
        helm,4.0.0,"a, b"
        kind,0.20.0,
        helm,3.10.0,x
