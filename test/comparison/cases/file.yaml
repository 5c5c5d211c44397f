.files:
  - &notes { notes.txt: "name=app\nversion=1.2.3\n\nlib=4.5.6\n" }
  - &f { file: notes.txt }
  - &free { disablesourceinput: true, kind: file }

sources:
  files: *notes
  sources:
    whole: { kind: file, spec: *f }
    line: { kind: file, spec: { <<: *f, line: 2 } }
    past the end: { kind: file, spec: { <<: *f, line: 9 } }
    matches: { kind: file, spec: { <<: *f, matchpattern: '=(\d)\.\d' } }
    lines: { kind: file, spec: { <<: *f, matchpattern: "(?m)^lib.*$" } }
    prefix: { kind: file, spec: { file: "file://notes.txt", line: 1 } }
    list: { kind: file, spec: { files: [notes.txt], line: 4 } }
    url: { kind: file, spec: { file: <web>/version.txt } }
    url line: { kind: file, spec: { file: <web>/values.yaml, line: 2 } }

sources that fail:
  files: *notes
  sources:
    missing: { kind: file, spec: { file: missing.txt } }
    url: { kind: file, spec: { file: <web>/missing } }
    unmatched: { kind: file, spec: { <<: *f, matchpattern: nothing } }
    exclusive: { kind: file, spec: { <<: *f, line: 1, matchpattern: name } }
    several: { kind: file, spec: { files: [notes.txt, updatecli.yaml] } }

conditions without an input:
  files: *notes
  conditions:
    exists: { kind: file, spec: *f }
    line: { kind: file, spec: { <<: *f, line: 2 } }
    blank line: { kind: file, spec: { <<: *f, line: 3 } }
    content: { kind: file, spec: { <<: *f, line: 1, content: name=app } }
    part: { kind: file, spec: { <<: *f, content: name=app } }
    matches: { kind: file, spec: { <<: *f, matchpattern: 'version=1\.' } }
    unmatched: { kind: file, spec: { <<: *f, matchpattern: nothing } }
    url: { kind: file, spec: { file: <web>/version.txt } }
    pattern: { kind: file, spec: { file: "*.txt", searchpattern: true, matchpattern: lib } }

conditions with an input:
  input: name=app
  files: *notes
  conditions:
    whole: { kind: file, spec: { file: input.txt } }
    line: { kind: file, spec: { <<: *f, line: 1 } }
    other: { kind: file, spec: *f }
    beside a pattern: { kind: file, spec: { <<: *f, matchpattern: name=app } }

conditions that fail:
  input: name=app
  files: *notes
  conditions:
    missing: { <<: *free, spec: { file: missing.txt } }
    url: { <<: *free, spec: { file: <web>/missing } }
    both: { kind: file, spec: { <<: *f, line: 1, content: name=app } }

whole files:
  input: 2.0.0
  files: { a.txt: "old\n", b.txt: "old\n", c.txt: old, d.txt: 2.0.0 }
  runs: [{}, {}]
  targets:
    input: { kind: file, spec: { file: a.txt } }
    content: { kind: file, spec: { file: b.txt, content: "v{{ source `input` }}\n" } }
    several: { kind: file, spec: { files: [c.txt, d.txt] } }
    created: { kind: file, spec: { file: new/deep/e.txt, forcecreate: true } }

one line:
  input: version=2.0.0
  files: *notes
  targets: { line: { kind: file, spec: { <<: *f, line: 2 } } }

a line past the end:
  input: more
  files: *notes
  targets: { line: { kind: file, spec: { <<: *f, line: 9 } } }
  differs:
    file targets past the last line: { exit: 1, pipeline: failed, target line: failed }

a line in a file from Windows:
  input: new
  files: { notes.txt: "a\r\nb\r\nc" }
  targets: { line: { kind: file, spec: { <<: *f, line: 2 } } }
  differs:
    The rest of an edited file: { file notes.txt: "a\r\nnew\r\nc" }

patterns:
  input: 2.0.0
  files: { a.txt: &two "v=1.0 w=1.1\n", b.txt: *two, c.txt: *two, d.txt: *two, e.txt: *two, f.txt: *two }
  targets:
    input: { kind: file, spec: { file: a.txt, matchpattern: '1\.\d' } }
    groups: { kind: file, spec: { file: b.txt, matchpattern: '(v=)\S+', replacepattern: '${1}{{ source "input" }}' } }
    named: { kind: file, spec: { file: c.txt, matchpattern: '(?P<key>\w)=\S+', replacepattern: "${key}:$$" } }
    greedy name: { kind: file, spec: { file: d.txt, matchpattern: "(v)=", replacepattern: "$1x=" } }
    content: { kind: file, spec: { file: e.txt, matchpattern: "(w)=.*", content: "$1=fixed" } }
    same: { kind: file, spec: { file: f.txt, matchpattern: '(v=\S+)', replacepattern: "$1" } }

a search through files:
  input: "2"
  files: { docs/a.md: "v1\n", docs/b.md: "none\n", docs/deep/c.md: "v1\n" }
  targets: { docs: { kind: file, spec: { files: ["docs/*.md"], searchpattern: true, matchpattern: '\d' } } }

a template:
  input: 2.0.0
  files: { page.tmpl: "{{ .name | upper }} {{ .source }}\n" }
  targets:
    {
      page:
        { kind: file, spec: { file: page.txt, forcecreate: true, template: page.tmpl, templatedata: { name: app } } },
    }

targets that fail:
  input: 2.0.0
  files: *notes
  targets:
    missing: { kind: file, spec: { file: missing.txt } }
    unmatched: { kind: file, spec: { <<: *f, matchpattern: nothing } }
    search: { kind: file, spec: { file: "*.txt", searchpattern: true, matchpattern: nothing } }
    url: { kind: file, spec: { file: <web>/version.txt } }
    exclusive: { kind: file, spec: { <<: *f, content: a, matchpattern: name, replacepattern: b } }

a pattern that one of two files lacks:
  input: "2"
  files: { a.txt: "v1\n", b.txt: "none\n" }
  targets: { both: { kind: file, spec: { files: [a.txt, b.txt], matchpattern: '\d' } } }
