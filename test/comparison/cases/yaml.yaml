.files:
  - &values
    values.yaml: |
      version: 1.0.0
      image: { name: app, tag: 1.1.0 }
      app.kubernetes.io/version: 1.2.0
      chart:
        labels: { app.io/tag: 1.3.0, app.io/deep: { tag: 1.4.0 } }
        list: [1.5.0, 1.6.0]
        items:
          - { name: a, version: 1.7.0 }
          - { name: b, version: 1.8.0 }
      with-hyphen: 1.9.0
  - &documents { values.yaml: "a: one\nb: one\n---\na: two\nc: two\n" }
  - &two { a.yaml: "tag: old\n", b.yaml: "tag: new\n", sub/c.yaml: "tag: old\n" }
  - &f { file: values.yaml }
  - &path { file: values.yaml, engine: yamlpath }

key shapes in sources:
  files: *values
  sources:
    $.a: { kind: yaml, spec: { <<: *f, key: $.version } }
    a: { kind: yaml, spec: { <<: *f, key: version } }
    $.a.b: { kind: yaml, spec: { <<: *f, key: $.image.tag } }
    a.b: { kind: yaml, spec: { <<: *f, key: image.tag } }
    index: { kind: yaml, spec: { <<: *f, key: "$.chart.list[1]" } }
    index then key: { kind: yaml, spec: { <<: *f, key: "chart.items[0].version" } }
    quoted: { kind: yaml, spec: { <<: *f, key: "$.'app.kubernetes.io/version'" } }
    quoted last: { kind: yaml, spec: { <<: *f, key: "$.chart.labels.'app.io/tag'" } }
    quoted inside: { kind: yaml, spec: { <<: *f, key: "$.chart.labels.'app.io/deep'.tag" } }
    escaped: { kind: yaml, spec: { <<: *f, key: 'chart.labels.app\.io/tag' } }
    hyphen: { kind: yaml, spec: { <<: *f, key: $.with-hyphen } }
    prefix: { kind: yaml, spec: { file: "file://values.yaml", key: $.version } }
    url: { kind: yaml, spec: { file: <web>/values.yaml, key: $.image.tag } }

key shapes in yamlpath sources:
  files: *values
  sources:
    plain: { kind: yaml, spec: { <<: *path, key: $.image.tag } }
    filter: { kind: yaml, spec: { <<: *path, key: "$.chart.items[?(@.name == 'b')].version" } }
    regex: { kind: yaml, spec: { <<: *path, key: "$.chart.items[?(@.name =~ /^b/)].version" } }
    brackets: { kind: yaml, spec: { <<: *path, key: "$.chart.labels['app.io/tag']" } }
    first of many: { kind: yaml, spec: { <<: *path, key: "$.chart.items[*].version" } }
    last: { kind: yaml, spec: { <<: *path, key: "$.chart.list[-1]" } }
    descent: { kind: yaml, spec: { <<: *path, key: $..name } }
    map: { kind: yaml, spec: { <<: *path, key: $.image } }

key shapes in targets:
  input: 2.0.0
  files: *values
  runs: [{}, {}]
  targets:
    plain: { kind: yaml, spec: { <<: *f, key: version } }
    index: { kind: yaml, spec: { <<: *f, key: "$.chart.list[0]" } }
    quoted: { kind: yaml, spec: { <<: *f, key: "$.chart.labels.'app.io/deep'.tag" } }
    escaped: { kind: yaml, spec: { <<: *f, key: 'app\.kubernetes\.io/version' } }
    keys: { kind: yaml, spec: { <<: *f, keys: [$.image.tag, $.with-hyphen], value: 3.0.0 } }

key shapes in yamlpath targets:
  input: 2.0.0
  files: *values
  runs: [{}, {}]
  targets:
    filter: { kind: yaml, spec: { <<: *path, key: "$.chart.items[?(@.name == 'b')].version" } }
    brackets: { kind: yaml, spec: { <<: *path, key: "$.chart.labels['app.io/tag']" } }
    all: { kind: yaml, spec: { <<: *path, key: "$.chart.list[*]" } }

a placeholder in a key:
  input: image
  files: *values
  targets: { tag: { kind: yaml, spec: { <<: *f, key: '$.{{ source "input" }}.tag', value: 'v-{{ source "input" }}' } } }

a wildcard target, twice:
  input: 2.0.0
  files: { values.yaml: "items:\n  - v: a\n  - v: b\n" }
  runs: [{}, {}]
  targets: { all: { kind: yaml, spec: { <<: *f, key: "$.items[*].v" } } }
  differs:
    Targets with nothing to change: { "run 2: pipeline": success, "run 2: target all": success }

several matches in a source:
  files: { values.yaml: "items:\n  - v: a\n  - v: b\nmap:\n  k: v\n" }
  sources:
    all: { kind: yaml, spec: { <<: *f, key: "$.items[*].v" } }
    list: { kind: yaml, spec: { <<: *f, key: $.items } }
    map: { kind: yaml, spec: { <<: *f, key: $.map } }
  differs:
    yaml sources with several matches: { source all: "= - a\n- b" }

keys that only older documentation has:
  files: *values
  sources:
    dollar: { kind: yaml, spec: { <<: *f, key: .$image.tag } }
    filter: { kind: yaml, spec: { <<: *f, key: "$.chart.items[?(@.name == 'b')].version" } }
  differs:
    yaml key syntax: { exit: 0, pipeline: success, source dollar: = 1.1.0, source filter: = 1.8.0 }

scalars as they are read:
  files: { values.yaml: "int: 3\nflag: true\nquoted: '1.10'\nnothing:\nblock: |\n  a\n  b\n" }
  sources:
    int: { kind: yaml, spec: { <<: *f, key: $.int } }
    flag: { kind: yaml, spec: { <<: *f, key: $.flag } }
    quoted: { kind: yaml, spec: { <<: *f, key: $.quoted } }
    nothing: { kind: yaml, spec: { <<: *f, key: $.nothing } }
    block: { kind: yaml, spec: { <<: *f, key: $.block } }

a number with a final zero:
  files: { values.yaml: "go: 1.10\n" }
  sources:
    default: { kind: yaml, spec: { <<: *f, key: $.go } }
    yamlpath: { kind: yaml, spec: { <<: *path, key: go } }
  differs:
    Reading numbers and dates: { source default: = 1.10 }

text that needs quotes:
  files: { values.yaml: "a: x\nb: x\nc: x\nd: x\ne: x\n" }
  targets:
    a: { kind: yaml, spec: { <<: *f, key: $.a, value: "1.10" } }
    b: { kind: yaml, spec: { <<: *f, key: $.b, value: "true" } }
    c: { kind: yaml, spec: { <<: *f, key: $.c, value: ">=1.0 # note" } }
    d: { kind: yaml, spec: { <<: *f, key: $.d, value: "1.2@sha256:ab" } }
    e: { kind: yaml, spec: { <<: *f, key: $.e, value: "two\nlines" } }

a number over a number:
  input: "4"
  files: { values.yaml: "replicas: 3\n" }
  targets: { replicas: { kind: yaml, spec: { <<: *f, key: $.replicas } } }
  differs:
    Types of written values: { file values.yaml: { replicas: 4 } }

layout and comments:
  input: 2.0.0
  exact: true
  files: { values.yaml: "# Top\r\n\r\n\r\ntag:   '1.0.0'  # pinned\r\nother: [a,   b]" }
  targets: { tag: { kind: yaml, spec: { <<: *f, key: $.tag } } }
  differs:
    The rest of an edited file: { file values.yaml: "# Top\r\n\r\n\r\ntag:   '2.0.0'  # pinned\r\nother: [a,   b]" }

a comment with the value:
  input: 2.0.0
  exact: true
  files: { values.yaml: "a: 1.0.0\nb: 1.0.0 # old\nc: 2.0.0 # old\n" }
  targets:
    added: { kind: yaml, spec: { <<: *f, key: $.a, comment: new } }
    replaced: { kind: yaml, spec: { <<: *f, key: $.b, comment: new } }
    unchanged: { kind: yaml, spec: { <<: *f, key: $.c, comment: new } }

anchors and merge keys:
  files: { values.yaml: "base: &base\n  tag: &tag one\ncopy: *tag\nmerged:\n  <<: *base\n" }
  sources:
    alias: { kind: yaml, spec: { <<: *f, key: $.copy } }
    merged: { kind: yaml, spec: { <<: *f, key: $.merged.tag } }
  differs:
    yaml aliases and merge keys: { exit: 0, pipeline: success, source alias: = one, source merged: = one }

a source over several documents:
  files: *documents
  sources:
    first: { kind: yaml, spec: { <<: *f, key: $.a } }
    later: { kind: yaml, spec: { <<: *f, key: $.c } }

a source with documentindex:
  files: *documents
  sources: { second: { kind: yaml, spec: { <<: *f, key: $.a, documentindex: 1 } } }

targets over several documents:
  input: new
  files: *documents
  targets:
    all: { kind: yaml, spec: { <<: *f, key: $.a } }
    indexed: { kind: yaml, spec: { <<: *f, key: $.c, documentindex: 1 } }

a key that only some documents have:
  input: new
  files: *documents
  targets:
    default: { kind: yaml, spec: { <<: *f, key: $.b } }
    yamlpath: { kind: yaml, spec: { <<: *path, key: $.c } }

conditions:
  input: 1.0.0
  files: *values
  conditions:
    equal: { kind: yaml, spec: { <<: *f, key: $.version } }
    other: { kind: yaml, spec: { <<: *f, key: $.image.tag } }
    value: { kind: yaml, disablesourceinput: true, spec: { <<: *f, key: $.image.name, value: app } }
    key: { kind: yaml, spec: { <<: *f, key: $.image, keyonly: true } }
    no key: { kind: yaml, spec: { <<: *f, key: $.missing, keyonly: true } }
    no yamlpath key: { kind: yaml, spec: { <<: *path, key: $.missing, keyonly: true } }
    not every match: { kind: yaml, disablesourceinput: true, spec: { <<: *path, key: "$.chart.list[*]", value: 1.5.0 } }

conditions on several files:
  input: old
  files: *two
  conditions:
    all: { kind: yaml, spec: { files: [a.yaml, sub/c.yaml], key: $.tag } }
    some: { kind: yaml, spec: { files: [a.yaml, b.yaml], key: $.tag } }
    pattern: { kind: yaml, spec: { file: "sub/*.yaml", searchpattern: true, key: $.tag } }

a condition with a value and an input:
  input: 1.0.0
  files: *values
  conditions: { both: { kind: yaml, spec: { <<: *f, key: $.image.name, value: app } } }
  differs:
    yaml conditions with value and an input: { condition both: success, exit: 0, pipeline: success }

a yamlpath condition on a missing key:
  input: 1.0.0
  files: *values
  conditions: { missing: { kind: yaml, spec: { <<: *path, key: $.missing } } }
  differs:
    yaml conditions on a missing key: { condition missing: "false" }

keyonly over two documents:
  files: *documents
  conditions: { both: { kind: yaml, spec: { <<: *f, key: $.a, keyonly: true } } }
  differs:
    yaml keyonly: { condition both: success }

a target on several files:
  input: new
  files: *two
  targets: { all: { kind: yaml, spec: { files: [a.yaml, b.yaml, sub/c.yaml], key: $.tag } } }

a target on a pattern:
  input: newer
  files: *two
  targets: { top: { kind: yaml, spec: { files: ["?.yaml"], searchpattern: true, key: $.tag } } }

a pattern that also finds files without the key:
  input: new
  files: { a.yaml: "tag: old\n", b.yaml: "other: old\n" }
  targets: { top: { kind: yaml, spec: { file: "?.yaml", searchpattern: true, key: $.tag } } }
  # Updatecli takes the files in random order, so what it writes before it fails varies.
  runs: [mode: diff]
  differs:
    yaml files without the key: { exit: 0, pipeline: changed, target top: changed }

a target in diff:
  input: new
  files: *two
  runs: [mode: diff]
  targets:
    behind: { kind: yaml, spec: { file: a.yaml, key: $.tag } }
    current: { kind: yaml, spec: { file: b.yaml, key: $.tag } }

a missing key in each role:
  files: *values
  sources:
    {
      key: { kind: yaml, spec: { <<: *f, key: $.missing } },
      yamlpath: { kind: yaml, spec: { <<: *path, key: $.absent } },
    }
  conditions: { key: { kind: yaml, disablesourceinput: true, spec: { <<: *f, key: $.missing, value: a } } }
  targets:
    key: { kind: yaml, disablesourceinput: true, disableconditions: true, spec: { <<: *f, key: $.missing, value: a } }
    yamlpath:
      { kind: yaml, disablesourceinput: true, disableconditions: true, spec: { <<: *path, key: $.missing, value: a } }

targets that fail:
  input: new
  files: { <<: *two, twice.yaml: "tag: a\ntag: b\n" }
  targets:
    no file: { kind: yaml, spec: { file: missing.yaml, key: $.tag } }
    no match: { kind: yaml, spec: { file: "*.json", searchpattern: true, key: $.tag } }
    both: { kind: yaml, spec: { file: a.yaml, files: [b.yaml], key: $.tag } }
    url: { kind: yaml, spec: { file: <web>/values.yaml, key: $.image.tag } }
    duplicate: { kind: yaml, spec: { file: twice.yaml, key: $.tag } }
    engine: { kind: yaml, spec: { file: a.yaml, key: $.tag, engine: other } }

an empty input:
  files: *two
  targets: { blank: { kind: yaml, spec: { file: a.yaml, key: $.tag } } }

keys with unusual names:
  files:
    values.yaml: |
      "quoted key": a
      8080: b
      a/b: c
      on: { push: d }
      $ref: e
      a:b: f
      UPPER_case-1: g
      "@scope/name": h
      lists: [[i]]
  sources:
    space: { kind: yaml, spec: { <<: *f, key: $.quoted key } }
    number: { kind: yaml, spec: { <<: *f, key: $.8080 } }
    slash: { kind: yaml, spec: { <<: *f, key: $.a/b } }
    keyword: { kind: yaml, spec: { <<: *f, key: $.on.push } }
    dollar: { kind: yaml, spec: { <<: *f, key: "$.'$ref'" } }
    colon: { kind: yaml, spec: { <<: *f, key: "$.a:b" } }
    mixed: { kind: yaml, spec: { <<: *f, key: UPPER_case-1 } }
    at: { kind: yaml, spec: { <<: *f, key: $.@scope/name } }
    nested lists: { kind: yaml, spec: { <<: *f, key: "$.lists[0][0]" } }

yamlpath filters:
  files:
    values.yaml: |
      steps:
        - { name: Set up, uses: setup@v1, port: 80, with: { version: a } }
        - { name: Build, uses: build@v2, port: 443, on: true, with: { version: b } }
        - { run: make }
  sources:
    double quotes: { kind: yaml, spec: { <<: *path, key: '$.steps[?(@.name=="Set up")].with.version' } }
    number: { kind: yaml, spec: { <<: *path, key: "$.steps[?(@.port > 100)].name" } }
    presence: { kind: yaml, spec: { <<: *path, key: "$.steps[?(@.run)].run" } }
    both: { kind: yaml, spec: { <<: *path, key: "$.steps[?(@.port == 443 && @.name != 'x')].uses" } }
    nested: { kind: yaml, spec: { <<: *path, key: "$.steps[?(@.with.version == 'b')].name" } }
    boolean: { kind: yaml, spec: { <<: *path, key: "$.steps[?(@.on == true)].name" } }
    slice: { kind: yaml, spec: { <<: *path, key: "$.steps[1:2].name" } }
    star: { kind: yaml, spec: { <<: *path, key: "$.steps[1].with.*" } }
    descent: { kind: yaml, spec: { <<: *path, key: "$..[?(@.name == 'Build')].uses" } }

a list at the root:
  input: new
  files: { values.yaml: "- name: a\n  tag: old\n- name: b\n  tag: old\n" }
  targets:
    tag: { kind: yaml, spec: { <<: *path, key: "$.[?(@.name == 'b')].tag" } }
  differs:
    yaml key syntax:
      exit: 0
      pipeline: changed
      target tag: changed
      file values.yaml: [{ name: "a", tag: old }, { name: "b", tag: new }]

a target on empty values and blocks:
  input: new
  files: { values.yaml: "none:\nempty: \"\"\ntilde: ~\nblock: |\n  old\nlast: x\n" }
  targets: { all: { kind: yaml, spec: { <<: *f, keys: [$.empty, $.tilde, $.block] } } }

a target on a key without a value:
  input: new
  files: { values.yaml: "image:\n  tag:\n  name: app\n" }
  targets: { tag: { kind: yaml, spec: { <<: *f, key: $.image.tag } } }

a target on an anchored value:
  input: new
  files: { values.yaml: "tag: &tag old\ncopy: *tag\n" }
  targets: { tag: { kind: yaml, spec: { <<: *path, key: $.tag } } }

an input that ends in a newline:
  input: "2.0.0\n"
  files: { values.yaml: "tag: 1.0.0\nlast: x\n" }
  targets: { tag: { kind: yaml, spec: { <<: *f, key: $.tag } } }
  differs:
    The line end of a one-line value: { file values.yaml: { last: x, tag: 2.0.0 } }

a file that is also a template:
  input: new
  files: { values.tpl: "name: \"{{ .Release.Name }}\"\nref: ${{ github.ref }}\nenv: !Ref Stage\ntag: old\n" }
  targets: { tag: { kind: yaml, spec: { file: values.tpl, key: $.tag } } }

a missing key in one of several files:
  input: new
  files: { a.yaml: "tag: old\n", b.yaml: "other: old\n" }
  targets: { tag: { kind: yaml, spec: { files: [a.yaml, b.yaml], engine: yamlpath, key: $.tag } } }

one of several keys is missing:
  input: new
  files: { values.yaml: "tag: old\n" }
  targets: { tag: { kind: yaml, spec: { <<: *path, keys: [$.tag, $.missing] } } }

fields of another role:
  files: *values
  sources:
    value: { kind: yaml, spec: { <<: *f, key: $.version, value: other } }
    one of files: { kind: yaml, spec: { files: [values.yaml], key: $.image.tag } }
    filter: { kind: yaml, spec: { <<: *f, key: $.image.name, versionfilter: { kind: semver } } }

a condition with nothing to compare:
  files: *values
  conditions: { bare: { kind: yaml, spec: { <<: *f, key: $.version } } }

a target on a map:
  input: new
  files: { values.yaml: "image:\n  tag: old\n" }
  targets: { image: { kind: yaml, spec: { <<: *f, key: $.image } } }
  differs:
    A target on a map or a list: { exit: 1, file values.yaml: null, pipeline: failed, target image: failed }

documentindex after a comment:
  input: new
  files: { values.yaml: "# Top\n---\na: one\n---\na: two\n" }
  targets: { a: { kind: yaml, spec: { <<: *f, key: $.a, documentindex: 1 } } }
  differs:
    yaml documentindex: { file values.yaml: [{ "a": one }, { "a": new }] }
