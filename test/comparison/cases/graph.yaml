.steps:
  - &value { kind: shell, spec: { command: echo 1.0.0 } }
  - &other { kind: shell, spec: { command: echo 2.0.0 } }
  - &pass { kind: shell, disablesourceinput: true, spec: { command: "true" } }
  - &refuse { kind: shell, disablesourceinput: true, spec: { command: "false" } }
  - &change { kind: shell, disablesourceinput: true, spec: { command: echo changed } }
  - &broken { kind: file, spec: { file: missing.txt } }
  - &write { kind: file, spec: { file: out.txt, forcecreate: true } }
  - &alone { disableconditions: true }

one source feeds every step:
  sources: { only: *value }
  conditions: { equal: { kind: shell, spec: { command: test 1.0.0 = } } }
  targets: { write: *write }

sourceid chooses among several:
  sources: { one: *value, two: *other }
  targets: { write: { <<: *write, sourceid: two } }

several sources need a sourceid:
  sources: { one: *value, two: *other }
  targets: { write: *write }

an unknown sourceid:
  sources: { one: *value }
  targets: { write: { <<: *write, sourceid: missing } }

a number as an id:
  sources: { 1: *value, 2: *other }
  targets: { write: { <<: *write, sourceid: 1 } }

sourceid excludes disablesourceinput:
  sources: { one: *value }
  targets: { write: { <<: *change, sourceid: one } }

no source at all:
  conditions: { check: { kind: shell, spec: { command: test -z } } }
  targets: { echo: { kind: shell, spec: { command: echo changed } } }

a false condition skips every target:
  sources: { one: *value }
  conditions: { met: *pass, unmet: *refuse }
  targets: { write: *write, named: { <<: *change, dependson: ["condition#met"] } }

a false condition with no target:
  conditions: { unmet: *refuse }

failwhen:
  conditions: { met: { <<: *pass, failwhen: true }, unmet: { <<: *refuse, failwhen: true } }
  targets:
    after met: { <<: [*change, *alone], dependson: ["condition#met"] }
    after unmet: { <<: [*change, *alone], dependson: ["condition#unmet"] }

failwhen leaves an error an error:
  conditions: { broken: { <<: *broken, failwhen: true } }

disableconditions:
  conditions: { unmet: *refuse }
  targets: { free: { <<: [*change, *alone] }, bound: *change }

conditionids:
  conditions: { met: *pass, unmet: *refuse }
  targets:
    met: { <<: *change, conditionids: [met] }
    both: { <<: *change, conditionids: [met, unmet] }

conditionids beside dependson:
  conditions: { met: *pass, unmet: *refuse }
  targets: { both: { <<: *change, conditionids: [met], dependson: ["condition#met"] } }

conditionids with an unknown id:
  conditions: { met: *pass }
  targets: { unknown: { <<: *change, conditionids: [missing] } }

or over conditions:
  conditions: { met: *pass, unmet: *refuse, neither: *refuse }
  targets:
    one: { <<: [*change, *alone], dependson: ["condition#met:or", "condition#unmet:or"] }
    none: { <<: [*change, *alone], dependson: ["condition#neither:or", "condition#unmet:or"] }
    blocked: { <<: [*change, *alone], dependson: ["condition#met:or", "condition#unmet:and"] }
    outvoted: { <<: [*change, *alone], dependson: ["condition#met", "condition#unmet:or"] }

an implicit source outvotes or:
  sources: { one: *value }
  conditions: { unmet: *refuse }
  targets: { write: { <<: [*write, *alone], dependson: ["condition#unmet:or"] } }

or over targets:
  targets:
    same: *pass
    changed: *change
    after same: { <<: *change, dependson: ["same:or"] }
    after changed: { <<: *change, dependson: ["changed:or"] }

an operator in upper case:
  targets:
    first: *change
    second: { <<: *change, dependson: ["target#first:AND"] }
  differs:
    Operators in dependson: { target second: changed }

an unknown operator:
  targets:
    first: *change
    second: { <<: *change, dependson: ["first:xor"] }
  differs:
    Operators in dependson: { exit: 1, pipeline: null, target first: null, target second: null }

an id with a colon:
  targets:
    "a:b": *change
    second: { <<: *change, dependson: ["a:b:and"] }

a skipped target does not block, a failed one does:
  conditions: { unmet: *refuse }
  targets:
    skipped: *change
    failed: { <<: [*refuse, *alone] }
    after skipped: { <<: [*change, *alone], dependson: [skipped] }
    after failed: { <<: [*change, *alone], dependson: ["target#failed"] }

dependsonchange:
  targets:
    same: *pass
    changed: *change
    after same: { <<: *change, dependsonchange: true, dependson: [same] }
    after changed: { <<: *change, dependsonchange: true, dependson: [changed] }
    after both: { <<: *change, dependsonchange: true, dependson: [same, changed] }
    after either: { <<: *change, dependsonchange: true, dependson: ["same:or", "changed:or"] }
    after nothing: { <<: *change, dependsonchange: true }

dependsonchange with only a source:
  sources: { one: *value }
  targets: { write: { <<: *write, dependsonchange: true } }

dependsonchange ignores a false condition:
  conditions: { unmet: *refuse }
  targets:
    changed: { <<: [*change, *alone] }
    after: { <<: *change, dependsonchange: true, dependson: [changed] }

dependsonchange after a failed source:
  sources: { broken: *broken }
  targets:
    changed: *change
    after: { kind: shell, spec: { command: echo changed }, dependsonchange: true, dependson: [changed] }
  differs:
    A failed source or condition: { exit: 1, pipeline: failed }
    dependsonchange after a failure: { target after: skipped }

any type depends on any other:
  sources:
    after target: { kind: shell, dependson: ["target#write"], spec: { command: cat out.txt } }
    after condition: { <<: *value, dependson: ["condition#unmet"] }
    after source: { <<: *other, dependson: [after condition] }
  conditions:
    unmet: *refuse
    after condition: { <<: *pass, dependson: [unmet] }
    after source: { <<: *pass, dependson: ["source#after target"] }
  targets:
    write:
      { kind: file, <<: *alone, disablesourceinput: true, spec: { file: out.txt, content: new, forcecreate: true } }

a placeholder orders sources:
  sources:
    second: { kind: shell, spec: { command: 'echo v{{ source "first" }}' } }
    first: *value

a placeholder of a skipped source:
  sources: { skipped: { <<: *value, dependson: ["condition#unmet"] } }
  conditions: { unmet: *refuse }
  targets: { echo: { <<: [*change, *alone], spec: { command: 'echo {{ source "skipped" }}' } } }

a placeholder of an unknown source:
  targets: { echo: { <<: *change, spec: { command: 'echo {{ source "missing" }}' } } }

an unknown dependency:
  targets: { lost: { <<: *change, dependson: [missing] } }

a cycle:
  targets: { a: { <<: *change, dependson: [b] }, b: { <<: *change, dependson: [a] } }

a failed source with a target:
  sources: { broken: *broken }
  targets: { write: *write }
  differs:
    A failed source or condition: { exit: 1, pipeline: failed }

a failed source beside unrelated steps:
  sources: { broken: *broken, fine: *value }
  targets: { write: { <<: *write, sourceid: fine } }

a failed source that a placeholder names:
  sources: { broken: *broken }
  targets: { echo: { <<: *change, spec: { command: 'echo {{ source "broken" }}' } } }

a broken condition with a target:
  conditions: { broken: *broken }
  targets: { echo: *change }
  differs:
    A failed source or condition: { exit: 1, pipeline: failed }

some targets skipped and the rest unchanged:
  conditions: { unmet: *refuse }
  targets: { skipped: *change, same: { <<: [*pass, *alone] } }

an unknown kind fails only its step:
  sources: { odd: { kind: teapot, spec: { size: large } }, fine: *value }

older keys:
  sources: { one: *value, two: { <<: *other, depends_on: [one] } }
  targets: { write: { <<: *write, sourceID: two } }

keys in another case:
  sources: { one: *value, two: *other }
  targets: { write: { <<: *write, sourceId: two } }
  differs:
    Letter case:
      exit: 0
      file out.txt: "2.0.0"
      pipeline: changed
      source one: = 1.0.0
      source two: = 2.0.0
      target write: changed

a source that reads a file again after a target:
  files: { out.txt: old }
  sources:
    before: { kind: file, spec: { file: out.txt } }
    after: { kind: file, dependson: ["target#write"], spec: { file: out.txt } }
  targets: { write: { kind: file, sourceid: before, transformers: [addsuffix: er], spec: { file: out.txt } } }
  differs:
    Repeated sources: { source after: = older }

two targets with one edit, in diff:
  input: new
  files: { out.txt: old }
  runs: [mode: diff]
  targets: { first: *write, second: { <<: *write, dependson: [first] } }
  differs:
    diff after an earlier edit: { target second: success }

a downgrade:
  input: 3.21.4
  files: { values.yaml: "warned: 4.2.4\nrefused: 4.2.4\n" }
  targets:
    warned: { kind: yaml, spec: { file: values.yaml, key: $.warned } }
    refused: { kind: yaml, guard: { downgrade: refuse }, spec: { file: values.yaml, key: $.refused } }
  differs:
    Downgrades and large steps: { file values.yaml: { refused: "4.2.4", warned: "3.21.4" }, target refused: skipped }

a step that is too large:
  input: 2.0.0
  files: { values.yaml: "a: 1.9.0\n" }
  targets: { a: { kind: yaml, guard: { maxstep: minor }, spec: { file: values.yaml, key: $.a } } }
  differs:
    Downgrades and large steps: { file values.yaml: null, pipeline: skipped, target a: skipped }
