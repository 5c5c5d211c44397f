.source: &in { kind: file, spec: { file: input.txt } }

prefixes and suffixes:
  input: v1.2.3-v
  sources:
    addprefix: { <<: *in, transformers: [addprefix: "app:"] }
    addsuffix: { <<: *in, transformers: [addsuffix: -alpine] }
    trimprefix: { <<: *in, transformers: [trimprefix: v] }
    trimsuffix: { <<: *in, transformers: [trimsuffix: -v] }
    absent: { <<: *in, transformers: [trimprefix: x, trimsuffix: x] }
    once: { <<: *in, transformers: [addprefix: v, trimprefix: v] }
    everything: { <<: *in, transformers: [trimprefix: v1.2.3-v] }
    number: { <<: *in, transformers: [addsuffix: 1] }

keys of one entry apply in a fixed order:
  input: v1.2.3
  sources:
    add before trim: { <<: *in, transformers: [{ trimprefix: v, addprefix: x }] }
    trim before raise: { <<: *in, transformers: [{ quote: true, semverinc: minor, trimprefix: v }] }
    replace before find: { <<: *in, transformers: [{ find: '\d-\d', replacer: { from: ".", to: "-" } }] }
    quote before unquote: { <<: *in, transformers: [{ unquote: true, quote: true }] }

replacers:
  input: a.b.ab
  sources:
    all: { <<: *in, transformers: [replacer: { from: ".", to: _ }] }
    removal: { <<: *in, transformers: [replacer: { from: a }] }
    literal: { <<: *in, transformers: [replacer: { from: b, to: "$&$1" }] }
    one pass: { <<: *in, transformers: [replacers: [{ from: a, to: b }, { from: b, to: c }]] }
    first wins: { <<: *in, transformers: [replacers: [{ from: a, to: "1" }, { from: ab, to: "2" }]] }
    empty from: { <<: *in, transformers: [replacer: { from: "", to: "-" }] }

find:
  input: "go1.22.3 and go1.21.9\n"
  sources:
    first: { <<: *in, transformers: [find: '\d+\.\d+'] }
    groups: { <<: *in, transformers: [find: 'go(\d)'] }
    flags: { <<: *in, transformers: [find: '(?im)GO[\d.]+$'] }
    classes: { <<: *in, transformers: [find: "[[:alpha:]]{3}"] }
    none: { <<: *in, transformers: [find: rust] }

findsubmatch:
  input: jdk-21.0.4+7
  sources:
    whole: { <<: *in, transformers: [findsubmatch: { pattern: &parts '(\d+)\.(\d+)\.(\d+)(x)?' }] }
    group: { <<: *in, transformers: [findsubmatch: { pattern: *parts, captureindex: 3 }] }
    unset group: { <<: *in, transformers: [findsubmatch: { pattern: *parts, captureindex: 4 }] }
    out of range: { <<: *in, transformers: [findsubmatch: { pattern: *parts, captureindex: 9 }] }
    template:
      { <<: *in, transformers: [findsubmatch: { pattern: *parts, captureindex: 1, capturepattern: '\3_\1 \0 \10 \7' }] }
    no match: { <<: *in, transformers: [findsubmatch: { pattern: jre, capturepattern: 'x\0' }] }

semverinc:
  input: v1.2
  sources:
    patch: { <<: *in, transformers: [semverinc: patch] }
    minor: { <<: *in, transformers: [semverinc: minor] }
    major: { <<: *in, transformers: [semverinc: major] }
    several: { <<: *in, transformers: [semverinc: "major,patch,patch"] }
    prerelease patch: { <<: *in, transformers: [addsuffix: .3-rc1+b, semverinc: patch] }
    prerelease minor: { <<: *in, transformers: [addsuffix: .0-rc1, semverinc: minor] }

quotes:
  input: "\"\"a \\ \"é\"\t\n\""
  sources:
    quote: { <<: *in, transformers: [quote: true] }
    unquote: { <<: *in, transformers: [unquote: true] }
    disabled: { <<: *in, transformers: [quote: false] }

jsonmatch:
  input: '{"name":"app","size":12,"ok":true,"tags":["a","b","c"],"items":[{"k":"x","v":"1"},{"k":"y","v":"2"}]}'
  sources:
    key: { <<: *in, transformers: [jsonmatch: { key: name }] }
    number: { <<: *in, transformers: [jsonmatch: { key: .size }] }
    boolean: { <<: *in, transformers: [jsonmatch: { key: ok }] }
    index: { <<: *in, transformers: [jsonmatch: { key: "tags.[1]" }] }
    filter: { <<: *in, transformers: [jsonmatch: { key: "items.all().filter(equal(k,y)).v" }] }
    joined: { <<: *in, transformers: [jsonmatch: { key: tags.all(), joinmultiplematches: "," }] }
    first: { <<: *in, transformers: [jsonmatch: { key: tags.all(), multiplematchselector: first }] }
    last: { <<: *in, transformers: [jsonmatch: { key: tags.all(), multiplematchselector: last }] }
    from the end: { <<: *in, transformers: [jsonmatch: { key: tags.all(), multiplematchselector: "[-2]" }] }

jsonmatch without a match:
  input: '{"items":[{"k":"x"}]}'
  sources:
    error: { <<: *in, transformers: [jsonmatch: { key: &none "items.all().filter(equal(k,z))" }] }
    itself: { <<: *in, transformers: [jsonmatch: { key: *none, nomatchresult: <input> }] }
    blank: { <<: *in, transformers: [jsonmatch: { key: *none, nomatchresult: <blank> }] }
    text: { <<: *in, transformers: [jsonmatch: { key: *none, nomatchresult: other }] }
    missing key: { <<: *in, transformers: [jsonmatch: { key: missing, nomatchresult: other }] }
    optional key: { <<: *in, transformers: [jsonmatch: { key: "missing?", nomatchresult: other }] }

transformers that fail:
  input: '["a","b"]'
  sources:
    empty input: { <<: *in, transformers: [find: x, addprefix: v] }
    no version: { <<: *in, transformers: [semverinc: patch] }
    spaces: { <<: *in, transformers: [{ find: a }, { replacer: { from: a, to: "1" } }, { semverinc: "major, minor" }] }
    regex: { <<: *in, transformers: [find: "(?=a)"] }
    several: { <<: *in, transformers: [jsonmatch: { key: all() }] }
    out of range: { <<: *in, transformers: [jsonmatch: { key: all(), multiplematchselector: "[5]" }] }
    no JSON: { <<: *in, transformers: [addprefix: x, jsonmatch: { key: a }] }

older spellings:
  input: v1.2.3
  sources:
    add: { <<: *in, transformers: [addPrefix: a, addSuffix: z] }
    trim: { <<: *in, transformers: [trimPrefix: v, trimSuffix: ".3"] }
    raise: { <<: *in, transformers: [semverInc: major] }
    text: { <<: *in, transformers: [findSubMatch: '\d\.(\d)'] }
    map: { <<: *in, transformers: [findSubMatch: { pattern: '\d\.(\d)', captureIndex: 1 }] }
    both: { <<: *in, transformers: [{ addPrefix: old, addprefix: new }] }
    unknown: { <<: *in, transformers: [kind: semver] }

a step's transformers change only its own input:
  input: v1.2.3
  files: { values.yaml: "bare: x\nwhole: x\nfixed: x\ncurrent: 1.2.3\n" }
  conditions:
    bare: { kind: yaml, transformers: [trimprefix: v], spec: { file: values.yaml, key: $.current } }
  targets:
    bare: { kind: yaml, transformers: [trimprefix: v], spec: { file: values.yaml, key: $.bare } }
    whole: { kind: yaml, spec: { file: values.yaml, key: $.whole } }
    fixed: { kind: yaml, transformers: [trimprefix: v], spec: { file: values.yaml, key: $.fixed, value: v9 } }

a transformer without an input:
  input: v1
  files: { values.yaml: "a: x\n" }
  targets:
    a:
      {
        kind: yaml,
        disablesourceinput: true,
        transformers: [addprefix: v],
        spec: { file: values.yaml, key: $.a, value: b },
      }

a placeholder in a transformer:
  input: 1.2.3
  sources:
    joined: { <<: *in, transformers: [addsuffix: '-{{ source "input" }}'] }
