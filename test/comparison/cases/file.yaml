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

a pattern with an input that ends in a newline:
  input: "2.0.0\n"
  files: *notes
  targets: { version: { kind: file, spec: { <<: *f, matchpattern: '1\.2\.3' } } }
  differs:
    The line end of a one-line value: { file notes.txt: "name=app\nversion=2.0.0\n\nlib=4.5.6\n" }

patterns over lines and empty matches:
  input: new
  files: { a.txt: &lines "a: 1\nb: 2\n", b.txt: *lines, c.txt: *lines, d.txt: *lines }
  targets:
    dot all: { kind: file, spec: { file: a.txt, matchpattern: "(?s)a:.*b", replacepattern: x } }
    starts: { kind: file, spec: { file: b.txt, matchpattern: "(?m)^", replacepattern: "# " } }
    escapes stay: { kind: file, spec: { file: c.txt, matchpattern: '(\d)', replacepattern: '\1\n$0' } }
    everything: { kind: file, spec: { file: d.txt, matchpattern: ".*" } }

a pattern on a file that is created:
  input: new
  targets: { created: { kind: file, spec: { file: new.txt, forcecreate: true, matchpattern: ".*" } } }

a target with nothing to write:
  files: *notes
  targets: { blank: { kind: file, spec: *f } }

a pattern with nothing to write:
  files: *notes
  targets: { blank: { kind: file, spec: { <<: *f, matchpattern: lib } } }

a replacement without a pattern:
  input: new
  files: *notes
  targets: { whole: { kind: file, spec: { <<: *f, replacepattern: other } } }
  differs:
    file replacepattern without matchpattern: { exit: 1, file notes.txt: null, pipeline: failed, target whole: failed }

a source with fields of a target:
  files: *notes
  sources:
    replacepattern: { kind: file, spec: { <<: *f, matchpattern: "version=(.*)", replacepattern: $1 } }
    content: { kind: file, spec: { <<: *f, content: other } }
    forcecreate: { kind: file, spec: { <<: *f, forcecreate: true } }

a source on a pattern of files:
  files: *notes
  sources: { one: { kind: file, spec: { file: "no*.txt", searchpattern: true, line: 1 } } }

a condition with content and a pattern:
  files: *notes
  conditions:
    both: { kind: file, spec: { <<: *f, matchpattern: lib, content: lib } }
    replacepattern: { kind: file, spec: { <<: *f, matchpattern: lib, replacepattern: x } }

a condition on a folder, and on an empty file:
  files: { docs/empty.txt: "" }
  conditions:
    folder: { kind: file, spec: { file: docs } }
    empty: { kind: file, spec: { file: docs/empty.txt } }

a condition on a pattern of files that finds none:
  conditions: { none: { kind: file, spec: { file: "*.md", searchpattern: true } } }

a file that is listed twice:
  input: new
  files: *notes
  targets: { twice: { kind: file, spec: { files: [notes.txt, notes.txt], matchpattern: lib } } }
  differs:
    A file that is listed twice:
      exit: 0
      pipeline: changed
      target twice: changed
      file notes.txt: "name=app\nversion=1.2.3\n\nnew=4.5.6\n"

a line from an input that ends in a newline, twice:
  input: "new\n"
  files: { notes.txt: "a\nb\n" }
  runs: [{}, {}]
  targets: { line: { kind: file, spec: { <<: *f, line: 1 } } }
  differs:
    file targets that put several lines in a line:
      file notes.txt: "new\nb\n"
      "run 2: pipeline": success
      "run 2: target line": success

a pattern in a file from Windows:
  input: v=2
  files: { notes.txt: "v=1\r\nb\r\n" }
  targets: { line: { kind: file, spec: { <<: *f, matchpattern: "v=.*" } } }
  differs:
    file on CRLF text: { file notes.txt: "v=2\r\nb\r\n" }

a source on a file with a NUL:
  files: { a.bin: "v1\0\n" }
  sources:
    match: { kind: file, spec: { file: a.bin, matchpattern: v1 } }
    whole: { kind: file, spec: { file: a.bin } }
  differs:
    file sources on binary content: { exit: 1, pipeline: failed, source whole: failed }
