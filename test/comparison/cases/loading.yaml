.manifests:
  - &first "name: first\npipelineid: one\nlabels: { team: web }\nsources: { a: { kind: shell, spec: { command: echo 1 } } }\n"
  - &second "name: second\npipelineid: two\nlabels: { team: db, tier: gold }\nsources: { a: { kind: shell, spec: { command: echo 2 } } }\n"
  - &both { updatecli.d/first.yaml: *first, updatecli.d/second.yaml: *second }

default locations and extensions:
  files:
    updatecli.yaml: *first
    updatecli.d/deep/second.yml: *second
    updatecli.d/third.json: '{"name":"third","sources":{"a":{"kind":"shell","spec":{"command":"echo 3"}}}}'
    updatecli.d/unnamed.tpl: "sources: { a: { kind: shell, spec: { command: echo 4 } } }\n"
    updatecli.d/notes.md: "# Not a manifest\n"

a named file: { files: *both, runs: [config: [updatecli.d/second.yaml]] }
a missing file beside a good one: { files: *both, runs: [config: [missing.yaml, updatecli.d/second.yaml]] }
only a missing file: { files: *both, runs: [config: [missing.yaml]] }
a filter by pipeline id: { files: *both, runs: [pipelineIds: [two], pipelineIds: [none]] }
a filter by label: { files: *both, runs: [labels: ["team:web"], labels: [tier], labels: ["team:web", tier]] }

a broken manifest does not stop the others:
  files: { updatecli.d/a.yaml: "name: [\n", updatecli.d/b.yaml: *second }

several documents:
  text: |
    name: first
    sources: { a: { kind: shell, spec: { command: echo 1 } } }
    ---
    name: second
    sources: { a: { kind: shell, spec: { command: echo 2 } } }

an invalid document before a valid one:
  text: |
    name: first
    targets: { a: { kind: shell, sourceid: missing, spec: { command: echo 1 } } }
    ---
    name: second
    sources: { a: { kind: shell, spec: { command: echo 2 } } }
  differs:
    An invalid document among several: { exit: 1 }

partials:
  files:
    updatecli.d/_shared.yaml: |
      {{ define "greet" }}echo hello {{ . }}{{ end }}
      sources: { a: { kind: shell, spec: { command: {{ template "greet" "partial" }} } } }
    updatecli.d/case.yaml: |
      name: case
      targets: { a: { kind: shell, spec: { command: {{ template "greet" "manifest" }} > out.txt } } }

manifests in the order of their dependencies:
  files:
    updatecli.d/a.yaml: "name: late\ndependson: [early]\ntargets: { a: { kind: shell, spec: { command: echo late >> log.txt } } }\n"
    updatecli.d/b.yaml: "name: early\nid: early\ntargets: { a: { kind: shell, spec: { command: echo early >> log.txt; false } } }\n"

a manifest that depends on an unknown one:
  files:
    {
      updatecli.d/a.yaml: *first,
      updatecli.d/b.yaml: "name: lost\ndependson: [missing]\nsources: { a: { kind: shell, spec: { command: echo 1 } } }\n",
    }

a version that is met: { version: 0.100.0, input: a, title: ignored, unknown: key }
a version that is too high: { version: 99.0.0, input: a }

line ends from Windows:
  text: "name: case\r\nsources:\r\n  a:\r\n    kind: shell\r\n    spec:\r\n      command: |\r\n        echo a\r\n        echo b\r\n"

values:
  files:
    one.yaml: "app: { name: one, kept: kept, flag: true }\nlist: [a, b]\n"
    two.json: '{"app":{"name":"two","flag":false},"list":["c"]}'
  runs: [{ values: [one.yaml, two.json] }, { values: [one.yaml], valuesInline: ["app: { name: inline }"] }]
  text: |
    name: case
    sources:
      a: { kind: shell, spec: { command: 'echo "{{ .app.name }} {{ .app.kept }} {{ .app.flag }} {{ .list }}"' } }

loops, variables and conditions:
  files: { values.yaml: "prefix: v\ntools: { helm: 3, node: 22, go: 1 }\n" }
  runs: [values: [values.yaml]]
  env: { STAGE: prod }
  text: |
    name: case
    {{- $stage := env "STAGE" }}
    sources:
    {{- range $name, $major := .tools }}
      {{ $name }}:
        kind: shell
        spec:
          {{- if and (eq $name "go") (ne $stage "dev") }}
          command: echo pinned
          {{- else if or (eq $name "helm") (env "UNSET") }}
          command: echo {{ print $.prefix $major }}
          {{- else }}
          command: echo {{ index (splitList "-" `a-b`) 1 }} {{ $.missing | default "fallback" }}
          {{- end }}
    {{- end }}

functions:
  env: { NAME: value }
  files: { values.yaml: "variable: NAME\nspec: { command: echo from values }\n" }
  runs: [values: [values.yaml]]
  text: |
    name: case
    sources:
      required: { kind: shell, spec: { command: "echo {{ requiredEnv .variable }}" } }
      missing: { kind: shell, spec: { command: "echo '{{ .missing.deeper }}'" } }
      strings: { kind: shell, spec: { command: "echo {{ "a.b" | replace "." "_" | upper | trunc 2 }} {{ printf "%03d" 7 }}" } }
      semver: { kind: shell, spec: { command: "echo {{ (semver "v1.2.3").Minor }} {{ semverCompare "^1" "1.9.0" }}" } }
      parsed: { kind: shell, spec: { command: "echo {{ (fromYaml "a: b").a }} {{ "a" | b64enc }} {{ add 1 2 }}" } }
      nested:
        kind: shell
        spec:
    {{ toYaml .spec | indent 6 }}

requiredEnv that is empty, in a comment:
  env: { EMPTY: "" }
  text: |
    # {{ requiredEnv "EMPTY" }}
    name: case
    sources: { a: { kind: shell, spec: { command: echo 1 } } }

an unknown function:
  text: |
    name: case
    sources: { a: { kind: shell, spec: { command: echo {{ include "a" }} } } }

a function on a source's value:
  text: |
    name: case
    sources:
      a: { kind: shell, spec: { command: echo v1 } }
      b: { kind: shell, spec: { command: 'echo {{ source "a" | trimPrefix "v" }}' } }
  differs:
    Functions on a source: { source b: = 1 }

a value that looks like a template:
  input: '{{ print "run" }}'
  targets:
    write:
      {
        kind: file,
        disablesourceinput: true,
        spec: { file: out.txt, forcecreate: true, content: '{{ source "input" }}' },
      }

a value that looks like YAML:
  input: "a # b"
  targets:
    write:
      {
        kind: file,
        disablesourceinput: true,
        spec: { file: out.txt, forcecreate: true, content: 'v{{ source "input" }}' },
      }
  differs:
    A source's value in a template: { file out.txt: "va # b" }

a backslash in double quotes:
  text: |
    name: case
    sources:
      a: { kind: shell, spec: { command: echo v1.10.3 }, transformers: [find: "\d+\.\d+"] }
  differs:
    Backslashes in double quotes: { exit: 0, pipeline: success, source a: = 1.10 }

a number where a spec wants text:
  files: { values.yaml: "a: x\n" }
  targets: { a: { kind: yaml, spec: { file: values.yaml, key: $.a, value: 2 } } }
  differs:
    Types inside spec: { exit: 0, pipeline: changed, target a: changed, file values.yaml: { "a": "2" } }

a dangling scmid: { targets: { a: { kind: shell, name: a, scmid: missing, spec: { command: "true" } } } }
an unknown scm kind: { input: a, scms: { odd: { kind: teapot, spec: { size: large } } } }

empty sections and steps without a spec:
  text: |
    name: case
    scms:
    conditions: {}
    targets:
    actions: {}
    sources:
      a: { kind: shell, name: , transformers: , dependson: , spec: { command: echo 1, environments: , workdir: } }

anchors and merge keys in a manifest:
  text: |
    name: case
    shared: &shell { kind: shell, spec: { command: echo 1 } }
    sources: { a: *shell, b: { <<: *shell, transformers: [addprefix: v] } }

a key that is written twice:
  text: |
    name: case
    sources: { a: { kind: shell, spec: { command: echo 1, command: echo 2 } } }

empty documents around a manifest:
  text: |
    # A comment
    ---
    name: case
    sources: { a: { kind: shell, spec: { command: echo 1 } } }
    ---

a manifest that renders to nothing:
  files:
    updatecli.d/a.yaml: "{{ if .enabled }}\nname: off\n{{ end }}\n"
    updatecli.d/b.yaml: *second

a values file among the manifests:
  files: { updatecli.d/values.yaml: "github:\n  user: bot\n", updatecli.d/b.yaml: *second }

a manifest with only a name: { text: "name: case\n" }

old words for true:
  text: |
    name: case
    sources: { a: { kind: shell, spec: { command: echo 1 } } }
    conditions: { a: { kind: shell, disablesourceinput: yes, failwhen: on, spec: { command: test } } }

a step without a kind: { sources: { a: { spec: { command: echo 1 } } } }

one dependency that is not in a list:
  sources:
    { a: { kind: shell, spec: { command: echo 1 } }, b: { kind: shell, dependson: a, spec: { command: echo 2 } } }

a source with a condition's keys:
  sources:
    { a: { kind: shell, sourceid: missing, disablesourceinput: true, failwhen: true, spec: { command: echo 1 } } }

a disabled scm:
  scms: { home: { disabled: true } }
  sources: { a: { kind: shell, spec: { command: echo 1 } } }

values of every type:
  files: { values.yaml: "big: 10000000\nhalf: 0.5\nnone: null\nmap: { b: 1, a: [x] }\ndate: 2024-01-02\nword: yes\n" }
  runs: [values: [values.yaml]]
  text: |
    name: case
    sources:
    {{- range $key, $value := . }}
      {{ $key }}: { kind: shell, spec: { command: "echo '{{ $value }}'" } }
    {{- end }}
  differs:
    Numbers and dates in a values file: { source date: = 2024-01-02 }

a version in a values file:
  files: { values.yaml: "go: 1.20\n" }
  runs: [values: [values.yaml]]
  sources: { go: { kind: shell, spec: { command: "echo {{ .go }}" } } }
  differs:
    Numbers and dates in a values file: { source go: = 1.20 }

a placeholder whose id is a variable:
  input: a
  sources: { b: { kind: shell, spec: { command: 'echo {{ $id := "input" }}{{ source $id }}' } } }

a placeholder that starts a value:
  text: |
    name: case
    sources:
      a: { kind: shell, spec: { command: echo echo 1 } }
      b:
        kind: shell
        spec:
          command: {{ source "a" }}
  differs:
    A placeholder in double quotes or at the start of a value:
      exit: 0
      pipeline: success
      source a: = echo 1
      source b: = 1

a placeholder in a step's name only:
  sources:
    a: { kind: shell, name: 'After {{ source "b" }}', spec: { command: cat out.txt } }
    b: { kind: shell, spec: { command: echo 1 > out.txt; echo b } }

a placeholder of a source in its own name:
  sources: { a: { kind: shell, name: 'Found {{ source "a" }}', spec: { command: echo 1 } } }
  differs:
    A source's id in a placeholder: { exit: 0, pipeline: success, source a: = 1 }

a placeholder in a version filter:
  input: "1.2"
  files: { list.json: '["1.2.3", "1.3.0"]' }
  sources:
    patch:
      {
        kind: json,
        spec: { file: list.json, query: ".[*]", versionfilter: { kind: semver, pattern: '~{{ source "input" }}' } },
      }

a values file with another extension:
  files: { values.txt: "a: b\n" }
  runs: [values: [values.txt]]
  sources: { a: { kind: shell, spec: { command: "echo {{ .a }}" } } }
  differs:
    Names of values files: { exit: 0, pipeline: success, source a: = b }

the pipeline function inside a step:
  input: a
  sources: { b: { kind: shell, dependson: [input], spec: { command: 'echo {{ pipeline "Sources.input.Output" }}' } } }
  differs:
    pipeline in a template: { exit: 0, pipeline: success, source b: = a, source input: = a }
