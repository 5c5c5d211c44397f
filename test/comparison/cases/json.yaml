.files:
  - &data
    data.json: |
      {"version": "1.0.0", "a": {"b": "1.1.0", "list": ["1.2.0", "1.10.0", "1.3.0"]}, "x.y": {"a": {"b": "1.4.0"}},
       "items": [{"name": "a", "v": "1.5.0"}, {"name": "b", "v": "1.6.0"}], "count": 12, "ok": true}
  - &f { file: data.json }
  - &v2 { file: data.json, engine: dasel/v2 }
  - &v3 { file: data.json, engine: dasel/v3 }
  - &toml
    tool.toml: |
      title = "app"
      [tool]
      version = "1.0.0"
      count = 3
      list = ["1.2.0", "1.10.0", "1.3.0"]
      [[deps]]
      name = "a"
      v = "1.5.0"
      [[deps]]
      name = "b"
      v = "1.6.0"
  - &t { file: tool.toml }

selectors of Dasel 1:
  files: *data
  sources:
    .a: { kind: json, spec: { <<: *f, key: .version } }
    a: { kind: json, spec: { <<: *f, key: version } }
    .a.b: { kind: json, spec: { <<: *f, key: .a.b } }
    index: { kind: json, spec: { <<: *f, key: ".a.list.[0]" } }
    escaped: { kind: json, spec: { <<: *f, key: '.x\.y.a.b' } }
    filter: { kind: json, spec: { <<: *f, key: .items.(name=b).v } }
    number: { kind: json, spec: { <<: *f, key: count } }
    boolean: { kind: json, spec: { <<: *f, key: ok } }
    root list: { kind: json, spec: { file: <web>/index.json, key: ".[0].version" } }
    negated: { kind: json, spec: { file: <web>/index.json, key: ".(lts!=false).version" } }
    query: { kind: json, spec: { <<: *f, query: ".items.[*].v", versionfilter: { kind: semver, pattern: "<1.6" } } }

an index without brackets:
  files: *data
  sources:
    one: { kind: json, spec: { <<: *f, key: a.list.1 } }
    two: { kind: json, spec: { <<: *v2, key: a.list.0 } }
  differs:
    Dasel selectors: { exit: 0, pipeline: success, source one: = 1.10.0, source two: = 1.2.0 }

a query without a filter:
  files: *data
  sources: { all: { kind: json, spec: { <<: *f, query: ".a.list.[*]" } } }
  differs:
    Dasel selectors: { exit: 0, pipeline: success, source all: = 1.3.0 }

a selector that ends in a dot:
  files: *data
  sources:
    one: { kind: json, spec: { <<: *f, key: version. } }
    two: { kind: json, spec: { <<: *v2, key: a.b. } }

selectors of Dasel 2:
  files: *data
  sources:
    plain: { kind: json, spec: { <<: *v2, key: .a.b } }
    escaped: { kind: json, spec: { <<: *v2, key: 'x\.y.a.b' } }
    index: { kind: json, spec: { <<: *v2, key: ".items.[0].v" } }
    last: { kind: json, spec: { <<: *v2, key: .items.last().name } }
    all: { kind: json, spec: { <<: *v2, key: a.list.all() } }
    highest: { kind: json, spec: { <<: *v2, key: .a.list.all(), versionfilter: { kind: semver } } }
    chain: { kind: json, spec: { <<: *v2, key: "items.all().filter(equal(name,a)).v" } }
    length: { kind: json, spec: { <<: *v2, key: items.len() } }

selectors of Dasel 3:
  files: *data
  sources:
    plain: { kind: json, spec: { <<: *v3, key: a.b } }
    index: { kind: json, spec: { <<: *v3, key: "items[1].v" } }
    spread: { kind: json, spec: { <<: *v3, key: a.list..., versionfilter: { kind: semver } } }
    alias: { kind: json, spec: { <<: *f, engine: dasel, key: version } }

a large number:
  files: { data.json: '{"build": 1234567, "go": 1.10}' }
  sources:
    build: { kind: json, spec: { <<: *v2, key: build } }
    one: { kind: json, spec: { <<: *f, key: .build } }
    go: { kind: json, spec: { <<: *f, key: go } }
  differs:
    Reading numbers and dates: { source build: = 1234567, source go: = 1.10, source one: = 1234567 }

JSON conditions:
  input: 1.0.0
  files: *data
  conditions:
    equal: { kind: json, spec: { <<: *f, key: version } }
    other: { kind: json, spec: { <<: *f, key: a.b } }
    value: { kind: json, spec: { <<: *v2, key: a.b, value: 1.1.0 } }
    not all: { kind: json, spec: { <<: *f, query: ".items.[*].v", value: 1.5.0 } }
    three: { kind: json, spec: { <<: *v3, key: "items[0].name", value: a } }

JSON targets:
  input: 2.0.0
  files: *data
  runs: [{}, {}]
  targets:
    plain: { kind: json, spec: { <<: *f, key: .version } }
    escaped: { kind: json, spec: { <<: *v2, key: 'x\.y.a.b', value: '<a & "b">' } }
    index: { kind: json, spec: { <<: *f, key: ".a.list.[1]" } }
    query: { kind: json, spec: { <<: *f, query: ".items.[*].v" } }
    three: { kind: json, spec: { <<: *v3, key: a.b } }

a JSON target on several files:
  input: new
  files: { a.json: '{"l":[{"v":"a"},{"v":"b"}]}', b.json: '{"l":[{"v":"new"}]}' }
  targets: { all: { kind: json, spec: { files: [a.json, b.json], key: ".l.[*].v", multiple: true } } }

a number over a JSON number:
  input: "13"
  files: { data.json: '{"count": 12}' }
  targets: { count: { kind: json, spec: { <<: *f, key: count } } }
  differs:
    Types of written values: { file data.json: { count: 13 } }

the layout of a JSON file:
  input: new
  exact: true
  files: { data.json: "{\n\t\"z\": \"old\",\n\t\"a\": [1, 2]\n}\n" }
  targets: { z: { kind: json, spec: { <<: *f, key: z } } }
  differs:
    The rest of an edited file: { file data.json: "{\n\t\"z\": \"new\",\n\t\"a\": [1, 2]\n}\n" }

JSON steps that fail:
  files: { <<: *data, broken.txt: "{" }
  sources:
    key: { kind: json, spec: { <<: *f, key: missing } }
    two: { kind: json, spec: { <<: *v2, key: absent } }
    file: { kind: json, spec: { file: missing.json, key: a } }
    broken: { kind: json, spec: { file: broken.txt, key: a } }
  conditions: { key: { kind: json, disablesourceinput: true, spec: { <<: *f, key: missing, value: a } } }
  targets:
    { key: { kind: json, disablesourceinput: true, disableconditions: true, spec: { <<: *f, key: missing, value: a } } }

TOML sources:
  files: *toml
  sources:
    a.b: { kind: toml, spec: { <<: *t, key: tool.version } }
    number: { kind: toml, spec: { <<: *t, key: .tool.count } }
    table: { kind: toml, spec: { <<: *t, key: "deps.[1].v" } }
    query: { kind: toml, spec: { <<: *t, query: "tool.list.[*]", versionfilter: { kind: semver } } }
    two: { kind: toml, spec: { <<: *t, engine: dasel/v2, key: deps.first().name } }
    three: { kind: toml, spec: { <<: *t, engine: dasel/v3, key: "tool.list[0]" } }
    url: { kind: toml, spec: { file: <web>/tool.toml, key: tool.version } }

TOML conditions:
  input: 1.0.0
  files: *toml
  conditions:
    equal: { kind: toml, spec: { <<: *t, key: tool.version } }
    other: { kind: toml, spec: { <<: *t, key: title } }
    value: { kind: toml, spec: { <<: *t, key: title, value: app } }

TOML targets:
  input: 2.0.0
  files: *toml
  targets:
    plain: { kind: toml, spec: { <<: *t, key: tool.version } }
    query: { kind: toml, spec: { <<: *t, query: "deps.[*].v" } }
    created: { kind: toml, spec: { <<: *t, key: tool.added, createmissingkey: true } }

a TOML target with nothing to change:
  input: 1.0.0
  files: *toml
  targets: { same: { kind: toml, spec: { <<: *t, key: tool.version } } }
  differs:
    Targets with nothing to change: { pipeline: success, target same: success }

the layout of a TOML file:
  input: new
  exact: true
  files: { tool.toml: "# Top\n[tool]\nz = 'old' # pinned\na = 1\n" }
  targets: { z: { kind: toml, spec: { <<: *t, key: tool.z } } }
  differs:
    The rest of an edited file: { file tool.toml: "# Top\n[tool]\nz = 'new' # pinned\na = 1\n" }

a missing TOML key:
  files: *toml
  sources: { key: { kind: toml, spec: { <<: *t, key: missing } } }
  conditions: { key: { kind: toml, disablesourceinput: true, spec: { <<: *t, key: missing, value: a } } }
  targets:
    { key: { kind: toml, disablesourceinput: true, disableconditions: true, spec: { <<: *t, key: missing, value: a } } }

JSON values that are not text:
  files: { data.json: '{"none": null, "list": ["a", "b"], "map": {"k": "v"}, "half": 0.5, "empty": ""}' }
  sources:
    none: { kind: json, spec: { <<: *f, key: none } }
    list: { kind: json, spec: { <<: *f, key: list } }
    map: { kind: json, spec: { <<: *v2, key: map } }
    half: { kind: json, spec: { <<: *v2, key: half } }
    empty: { kind: json, spec: { <<: *f, key: empty } }

chains of Dasel 2:
  files:
    data.json: |
      [{"v": "3.0", "lts": false, "n": 3, "tags": {"@a/b": "x"}}, {"v": "2.0", "lts": "Iron", "n": 2}, {"v": "1.0", "lts": "Old", "n": 1}]
  sources:
    not: { kind: json, spec: { <<: *v2, key: "all().filter(not(equal(lts,false))).v" } }
    or: { kind: json, spec: { <<: *v2, key: "all().filterOr(equal(v,3.0),equal(v,2.0)).v" } }
    more: { kind: json, spec: { <<: *v2, key: "all().filter(moreThan(n,1)).v" } }
    first: { kind: json, spec: { <<: *v2, key: first().v } }
    keys: { kind: json, spec: { <<: *v2, key: "[0].tags.keys().all()" } }
    scoped: { kind: json, spec: { <<: *v2, key: "[0].tags.@a/b" } }
  differs:
    Dasel selectors: { source more: = 2.0 }

chains of Dasel 3:
  files: { data.json: '{"l": [{"v": "3.0", "lts": false}, {"v": "2.0", "lts": true}], "a-b": {"c.d": "x"}}' }
  sources:
    filter: { kind: json, spec: { <<: *v3, key: "l.filter(lts == true).first().v" } }
    map: { kind: json, spec: { <<: *v3, key: l.map(v)..., versionfilter: { kind: semver } } }
    brackets: { kind: json, spec: { <<: *v3, key: '$root["a-b"]["c.d"]' } }
    get: { kind: json, spec: { <<: *v3, key: 'get("a-b").get("c.d")' } }
  differs:
    Dasel selectors: { exit: 0, pipeline: success, source brackets: = x }

a JSON target on a boolean and a null:
  files: { data.json: '{"flag": true, "none": null}' }
  targets:
    flag: { kind: json, spec: { <<: *f, key: flag, value: text } }
    none: { kind: json, spec: { <<: *f, key: none, value: text } }

a Dasel 2 target with an index and a filter:
  input: new
  files: *data
  targets:
    index: { kind: json, spec: { <<: *v2, key: "a.list.[0]" } }
    filter: { kind: json, spec: { <<: *f, key: ".items.(name=b).v" } }

JSON with a comment:
  files: { data.jsonc: "// Top\n{\"a\": \"b\",}\n" }
  sources: { a: { kind: json, spec: { file: data.jsonc, key: a } } }
  differs:
    JSON with comments or trailing commas: { exit: 0, pipeline: success, source a: = b }

a missing TOML key is created, twice:
  input: new
  files: { tool.toml: "[tool]\na = 1\n" }
  runs: [{}, {}]
  targets: { b: { kind: toml, spec: { <<: *t, key: tool.b, createmissingkey: true } } }
  differs:
    toml createmissingkey: { "run 2: pipeline": success, "run 2: target b": success }
