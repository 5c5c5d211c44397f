.parts:
  - &github { url: <github>, token: stand-in-token, username: bot, owner: <owner>, repository: project, branch: main }
  - &a { name: 'Raise a to {{ source "next" }}', kind: yaml, scmid: home, spec: { file: values.yaml, key: $.a } }
  - &action { kind: github/pullrequest, scmid: home }
  - &bump
    pipelineid: bump
    repository: { values.yaml: "a: 1.0.0\n" }
    scms: { home: { kind: github, spec: { <<: *github, commitmessage: { hidecredit: true } } } }
    sources: { next: { kind: shell, spec: { command: 'echo {{ .next | default "2.0.0" }}' } } }
    targets: { a: *a }
    actions: { pull: *action }
  - &newer { valuesInline: ["next: 3.0.0"] }

the manifest's name is the title, and a second run changes nothing: { <<: *bump, runs: [{}, {}] }
nothing to change: { <<: *bump, runs: [valuesInline: ["next: 1.0.0"]] }
diff opens none: { <<: *bump, runs: [mode: diff] }
push off opens none: { <<: *bump, runs: [push: false] }

the action's title:
  <<: *bump
  actions: { pull: { <<: *action, title: 'Raise to {{ source "next" }}' } }

the title in spec wins:
  <<: *bump
  actions: { pull: { <<: *action, title: Outer, spec: { title: Inner, description: Please review. } } }

a title from the pipeline function:
  <<: *bump
  actions: { pull: { <<: *action, title: 'Raise to {{ pipeline "Sources.next.Output" }}' } }

a draft with labels, of which one does not exist:
  <<: *bump
  actions: { pull: { <<: *action, spec: { draft: true, labels: [dependencies, unknown, chart] } } }

auto-merge:
  <<: *bump
  actions:
    { pull: { <<: *action, spec: { merge: { strategy: auto }, mergemethod: squash, usetitleforautomerge: true } } }

a newer version updates the same one:
  <<: *bump
  actions: { pull: { <<: *action, title: 'Raise to {{ source "next" }}' } }
  runs: [{}, *newer]

a closed one stays closed for its version: { <<: *bump, runs: [{}, close: 1] }

a newer version opens a new one:
  <<: *bump
  runs: [{}, { <<: *newer, close: 1 }]

the base gets the change another way:
  <<: *bump
  runs: [{}, before: { files: { values.yaml: "a: 2.0.0\n" } }]
  differs:
    A branch whose change reached the base:
      branch updatecli_main_bump: ["updatecli-bot <updatecli-bot@updatecli.io>\nchore: Raise a to 2.0.0"]

a false condition opens none:
  <<: *bump
  conditions: { unmet: { kind: shell, spec: { command: "false" } } }

an action on a git scm:
  <<: *bump
  scms: { home: { kind: git, spec: { url: <remote>, username: bot, password: stand-in-token } } }

an action without an scm:
  <<: *bump
  actions: { pull: { kind: github/pullrequest } }

two actions for one scm:
  <<: *bump
  actions:
    one: { <<: *action, title: Same, spec: { labels: [chart] } }
    two: { <<: *action, title: Same, spec: { labels: [dependencies] } }

automerge overrides the strategy:
  <<: *bump
  actions: { pull: { <<: *action, spec: { automerge: false, merge: { strategy: auto } } } }

a merge method that does not exist:
  <<: *bump
  actions: { pull: { <<: *action, spec: { mergemethod: octopus } } }

keys that real manifests misplace:
  <<: *bump
  actions:
    pull:
      {
        <<: *action,
        name: Name,
        targets: [a],
        sourceid: next,
        mergemethod: squash,
        spec: { body: Body, sourcebranch: other },
      }

an action without a working branch:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, workingbranch: false, force: false } } }

a title that names a skipped source:
  <<: *bump
  conditions: { unmet: { kind: shell, disablesourceinput: true, spec: { command: "false" } } }
  sources:
    next: { kind: shell, spec: { command: echo 2.0.0 } }
    skipped: { kind: shell, dependson: ["condition#unmet"], spec: { command: echo 3.0.0 } }
  targets: { a: { <<: *a, sourceid: next, disableconditions: true } }
  actions: { pull: { <<: *action, title: 'Raise to {{ source "skipped" }}' } }

a branch without its pull request:
  <<: *bump
  runs: [before: { branch: updatecli_main_bump, from: main, files: { values.yaml: "a: 2.0.0\n" } }]

commits through the API:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, commitusingapi: true } } }

older spellings:
  <<: *bump
  actions: {}
  pullrequests: { pull: { kind: github, scmID: home, spec: { automerge: true, mergemethod: Rebase } } }

a closed one after the base moves on:
  <<: *bump
  runs: [{}, { close: 1, before: { files: { other.txt: "other\n" } } }]
  differs:
    A pull request that a person closed:
      branch updatecli_main_bump: ["updatecli-bot <updatecli-bot@updatecli.io>\nchore: Raise a to 2.0.0"]
      "branch updatecli_main_bump: other.txt": null
      pull request 2: null

the version goes back:
  <<: *bump
  runs: [{}, valuesInline: ["next: 1.0.0"]]

commits through the API with push off:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, commitusingapi: true } } }
  runs: [push: false]
  differs:
    commitusingapi: { branch updatecli_main_bump: null, "branch updatecli_main_bump: values.yaml": null }

a shared branch is rebuilt by one of its manifests:
  repository: { values.yaml: "a: 1.0.0\n", other.yaml: "a: 1.0.0\n" }
  pipelineid: bump
  name: "case {{ .file }}"
  scms: { home: { kind: github, spec: { <<: *github, commitmessage: { hidecredit: true } } } }
  targets:
    { a: { name: "Raise {{ .file }}", kind: yaml, scmid: home, spec: { file: "{{ .file }}", key: $.a, value: 2.0.0 } } }
  runs:
    - { valuesInline: ["file: other.yaml"] }
    - { valuesInline: ["file: values.yaml"], before: { files: { README.md: "# Project\n" } } }
  differs:
    A shared branch that is rebuilt:
      branch updatecli_main_bump:
        [
          "A Person <person@example.com>\nEdit by hand",
          "updatecli-bot <updatecli-bot@updatecli.io>\nchore: Raise values.yaml",
          "updatecli-bot <updatecli-bot@updatecli.io>\nchore: Raise other.yaml",
        ]
      "branch updatecli_main_bump: other.yaml": { "a": "2.0.0" }
