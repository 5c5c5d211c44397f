.kinds:
  - &codes { kind: exitcode }
  - &checksum { kind: file/checksum, spec: { files: [watched.txt] } }

output:
  sources:
    line: { kind: shell, spec: { command: echo 1.2.3 } }
    none: { kind: shell, spec: { command: "true" } }
    inner: { kind: shell, spec: { command: "printf ' a\\n\\nb '" } }
    stderr: { kind: shell, spec: { command: echo out; echo err >&2 } }
    script: { kind: shell, spec: { command: "false\necho a | tr a b\n" } }
    stdin: { kind: shell, spec: { command: cat } }

several line ends at the end:
  sources: { lines: { kind: shell, spec: { command: "printf 'a\\r\\n\\n'" } } }
  differs:
    Line ends after the output: { source lines: = a }

a failing source:
  sources: { exit: { kind: shell, spec: { command: echo a; exit 3 } }, empty: { kind: shell, spec: { command: "" } } }

the default environment:
  env: { PRIVATE: hidden, LANG: C, USER: someone }
  sources:
    names:
      {
        kind: shell,
        spec:
          { command: "echo ${PRIVATE-unset} $LANG $USER [${LOGNAME-unset}] ${HOME:+home} $UPDATECLI_PIPELINE_STAGE" },
      }

listed variables:
  env: { INHERITED: outer, PRIVATE: hidden }
  sources:
    listed:
      kind: shell
      spec:
        command: echo $INHERITED $GIVEN ${PRIVATE-unset} ${HOME-unset}
        environments: [name: INHERITED, { name: GIVEN, value: inner }, name: PATH]
    none: { kind: shell, spec: { command: "echo ${HOME-unset}", environments: [] } }
    absent: { kind: shell, spec: { command: "echo [${ABSENT-unset}]", environments: [name: ABSENT] } }

an empty value:
  env: { INHERITED: outer }
  sources:
    { empty: { kind: shell, spec: { command: 'echo "[$INHERITED]"', environments: [{ name: INHERITED, value: "" }] } } }
  differs:
    An empty value in environments: { source empty: "= [outer]" }

variables that are refused:
  sources:
    twice: { kind: shell, spec: { command: echo 1, environments: [name: PATH, name: PATH] } }
    reserved: { kind: shell, spec: { command: echo 2, environments: [{ name: DRY_RUN, value: "no" }] } }
    unnamed: { kind: shell, spec: { command: echo 3, environments: [value: a] } }

DRY_RUN in a target:
  runs: [mode: diff, {}]
  targets: { log: { kind: shell, spec: { command: echo $DRY_RUN $UPDATECLI_PIPELINE_STAGE >> log.txt } } }

DRY_RUN in a source:
  sources: { dry: { kind: shell, spec: { command: "echo ${DRY_RUN-unset}" } } }
  differs:
    DRY_RUN: { source dry: = false }

the same source twice:
  sources:
    first: &count { kind: shell, spec: { command: echo x >> count.txt; grep -c x count.txt } }
    second: { <<: *count, dependson: [first] }
  differs:
    Repeated shell sources: { file count.txt: "x\nx\n", source second: = 2 }

shell and workdir:
  files: { sub/name.txt: inner }
  sources:
    workdir: { kind: shell, spec: { command: cat name.txt, workdir: sub } }
    options: { kind: shell, spec: { command: "false\necho reached", shell: /bin/sh -e } }
    missing: { kind: shell, spec: { command: pwd, workdir: missing } }

the input is the last argument:
  input: 1.2.3
  conditions:
    equal: { kind: shell, spec: { command: test 1.2.3 = } }
    none: { kind: shell, disablesourceinput: true, spec: { command: test } }
  targets:
    write: { kind: shell, disableconditions: true, spec: { command: "echo > out.txt" } }

an input with spaces and shell syntax:
  input: a  $(echo b)
  targets: { write: { kind: shell, spec: { command: "printf '[%s]' > out.txt" } } }
  differs:
    A shell step's input: { file out.txt: "[a  $(echo b)]" }

an input after a block:
  input: 1.2.3
  targets: { write: { kind: shell, spec: { command: "echo > out.txt\n" } } }
  differs:
    A shell step's input: { exit: 0, file out.txt: "1.2.3\n", pipeline: success, target write: success }

a placeholder in quotes:
  input: 1.2.3+b
  targets:
    write:
      kind: shell
      disablesourceinput: true
      spec: { command: "echo \"a {{ source `input` }}\" {{ source \"input\" }} > out.txt\n" }

a placeholder whose value is shell syntax:
  input: $(echo b)
  targets:
    { write: { kind: shell, disablesourceinput: true, spec: { command: 'echo {{ source "input" }} > out.txt' } } }
  differs:
    A source's value in command: { exit: 1, file out.txt: null, pipeline: failed, target write: failed }

targets change when they print:
  targets:
    prints: { kind: shell, spec: { command: echo done } }
    silent: { kind: shell, spec: { command: echo done >&2 } }
    blank line: { kind: shell, spec: { command: echo } }
    fails: { kind: shell, spec: { command: echo done; exit 1 } }

exit codes of targets:
  targets:
    success: { kind: shell, spec: { command: echo a, changedif: *codes } }
    warning: { kind: shell, spec: { command: exit 2, changedif: *codes } }
    failure: { kind: shell, spec: { command: exit 1, changedif: *codes } }
    other: { kind: shell, spec: { command: exit 9, changedif: *codes } }
    own:
      {
        kind: shell,
        spec: { command: exit 0, changedif: { kind: exitcode, spec: { warning: 0, success: 1, failure: 2 } } },
      }
    half set: { kind: shell, spec: { command: exit 2, changedif: { kind: exitcode, spec: { warning: 2 } } } }

exit codes of sources and conditions:
  sources:
    own:
      {
        kind: shell,
        spec: { command: echo a; exit 3, changedif: { kind: exitcode, spec: { success: 3, failure: 1 } } },
      }
    warning: { kind: shell, spec: { command: exit 2, changedif: *codes } }
  conditions:
    success: { kind: shell, disablesourceinput: true, spec: { command: exit 0, changedif: *codes } }
    failure: { kind: shell, disablesourceinput: true, spec: { command: exit 1, changedif: *codes } }

checksums of a target:
  files: { watched.txt: "old\n" }
  runs: [{}, {}]
  targets:
    { write: { kind: shell, spec: { command: echo new > watched.txt; echo done; exit 1, changedif: *checksum } } }

checksums of a new file:
  targets: { write: { kind: shell, spec: { command: echo new > watched.txt, changedif: *checksum } } }

checksums of a file that never exists:
  targets: { write: { kind: shell, spec: { command: "true", changedif: *checksum } } }

checksums of sources and conditions:
  files: { watched.txt: "old\n" }
  sources: { same: { kind: shell, spec: { command: echo a, changedif: *checksum } } }
  conditions:
    same: { kind: shell, spec: { command: "false", changedif: *checksum } }
    changed: { kind: shell, dependson: [same], spec: { command: echo > watched.txt, changedif: *checksum } }

an unknown changedif:
  targets: { odd: { kind: shell, spec: { command: "true", changedif: { kind: mtime } } } }

commands that an argument can follow in odd ways:
  input: 1.2.3
  targets:
    semicolon: { kind: shell, spec: { command: "true; echo a > a.txt; echo > b.txt" } }
    pipe: { kind: shell, spec: { command: "echo 1.2.3 | grep -c > c.txt" } }
    quoted hash: { kind: shell, spec: { command: "echo '# a' > d.txt" } }
    continued: { kind: shell, spec: { command: "echo > e.txt \\\n  a" } }

an input after a comment:
  input: 1.2.3
  targets: { comment: { kind: shell, spec: { command: "echo done # the input is not needed" } } }
  differs:
    A shell step's input: { exit: 1, pipeline: failed, target comment: failed }

an input after a command that ignores it:
  input: 1.2.3
  conditions:
    exit: { kind: shell, spec: { command: "test -f input.txt && true" } }
    empty word: { kind: shell, spec: { command: ":" } }

an input with a line end:
  input: "1.2.3\n"
  conditions: { equal: { kind: shell, spec: { command: test 1.2.3 = } } }

echo with backslashes:
  sources: { echo: { kind: shell, spec: { command: 'echo "a\tb"', shell: /bin/sh } } }

a script from the folder:
  files: { scripts/version.sh: "echo \"$1-$(basename \"$PWD\")\"\n" }
  sources: { script: { kind: shell, spec: { command: sh version.sh a, workdir: ./scripts/ } } }

a placeholder in a variable:
  input: "a b"
  sources:
    {
      echo: { kind: shell, spec: { command: 'echo "$V"', environments: [{ name: V, value: '{{ source "input" }}' }] } },
    }
