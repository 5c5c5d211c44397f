.parts:
  - &github { url: <github>, token: stand-in-token, username: bot, owner: <owner>, repository: project, branch: main }
  - &git { url: <remote>, username: bot, password: stand-in-token }
  - &a { name: Raise a, kind: yaml, scmid: home, spec: { file: values.yaml, key: $.a } }
  - &b { name: Raise b, kind: yaml, scmid: home, dependson: [a], spec: { file: values.yaml, key: $.b } }
  - &bump
    input: 2.0.0
    pipelineid: bump
    repository: { values.yaml: "a: 1.0.0\nb: 1.0.0\n" }
    scms: { home: { kind: github, spec: *github } }
    targets: { a: *a }
  - &branch updatecli_main_bump

a working branch, once: { <<: *bump, runs: [{}, {}, mode: diff] }
diff pushes nothing: { <<: *bump, runs: [mode: diff] }
push off: { <<: *bump, runs: [push: false] }
nothing to change: { <<: *bump, input: 1.0.0 }
a commit for each target: { <<: *bump, targets: { a: *a, b: *b } }

commit off:
  <<: *bump
  runs: [commit: false]
  differs:
    "--commit=false": { branch updatecli_main_bump: null }

existing branches only:
  <<: *bump
  runs: [existingOnly: true]

the whole message:
  <<: *bump
  exact: true
  differs:
    Commit trailers:
      branch updatecli_main_bump:
        [
          "updatecli-bot <updatecli-bot@updatecli.io>\nchore: Raise a\n\nMade with ❤️️ by updatecli\n\nBumpline-Change: 4db538eb/778d161a/795c5b7f \"1.0.0\" -> \"2.0.0\"",
        ]

the default pipeline id: { <<: *bump, pipelineid: "", name: 'case of {{ source "input" }}' }

characters that a branch cannot hold: { <<: *bump, pipelineid: "deps/a b:c=d+e@f[g]{h}*!" }

a prefix and a separator:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, workingbranchprefix: bot, workingbranchseparator: / } } }

no working branch:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, workingbranch: false, force: false } } }

no working branch and no word on force:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, workingbranch: false } } }

git commits to its branch: { <<: *bump, scms: { home: { kind: git, spec: *git } } }

git with a working branch and an author:
  <<: *bump
  scms: { home: { kind: git, spec: { <<: *git, workingbranch: true, user: Release Bot, email: bot@example.com } } }

git with force and no word on the working branch:
  { <<: *bump, scms: { home: { kind: git, spec: { <<: *git, force: true } } } }

a message with every part:
  <<: *bump
  scms:
    home:
      kind: github
      spec:
        <<: *github
        commitmessage:
          { type: deps, scope: app, title: Ignored, body: Own body, footers: "Signed-off-by: Bot", hidecredit: true }

a long title:
  <<: *bump
  scms: &quiet { home: { kind: github, spec: { <<: *github, commitmessage: { hidecredit: true } } } }
  targets:
    a: { <<: *a, name: 'Raise the version of the application in the values file of the chart to {{ source "input" }}' }
    b: { <<: *b, name: "Raise b\nIt was behind." }

squash:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, commitmessage: { squash: true, hidecredit: true } } } }
  targets: { a: *a, b: *b }

a target without a name:
  <<: *bump
  scms: *quiet
  targets: { a: { kind: yaml, scmid: home, spec: { file: values.yaml, key: $.a } } }
  differs:
    A target's name:
      exit: 0
      pipeline: changed
      target a: changed
      branch updatecli_main_bump: ["updatecli-bot <updatecli-bot@updatecli.io>\nchore: a"]
      "branch updatecli_main_bump: values.yaml": { "a": "2.0.0", "b": "1.0.0" }

a failed target beside a changed one:
  <<: *bump
  scms: *quiet
  targets: { a: *a, b: { <<: *b, spec: { file: values.yaml, key: $.missing } } }
  differs:
    A failed step and publishing: { branch updatecli_main_bump: null, "branch updatecli_main_bump: values.yaml": null }

sources and conditions read the repository:
  <<: *bump
  scms: *quiet
  sources:
    before: { kind: yaml, scmid: home, spec: { file: values.yaml, key: $.b } }
    shell: { kind: shell, scmid: home, spec: { command: git branch --show-current && git log -1 --format=%s main } }
  conditions: { same: { kind: yaml, scmid: home, sourceid: before, spec: { file: values.yaml, key: $.b } } }
  targets: { a: { <<: *a, sourceid: before, transformers: [semverinc: patch] } }

a path that leaves the repository: { <<: *bump, targets: { a: { <<: *a, spec: { file: ../values.yaml, key: $.a } } } }

a shell target commits what it changed:
  <<: *bump
  scms: *quiet
  repository: { old.txt: "old\n", kept.txt: "kept\n", .gitignore: "*.log\n" }
  targets:
    script:
      {
        name: Run it,
        kind: shell,
        scmid: home,
        spec: { command: "rm old.txt; echo a > run.log; echo done; echo > new.txt" },
      }

a shell target that only says it changed something:
  <<: *bump
  targets: { script: { name: Run it, kind: shell, scmid: home, spec: { command: echo } } }
  differs:
    A shell target that changes no file: { exit: 0, pipeline: success, target script: success }

two targets raise a chart's version once:
  <<: *bump
  scms: *quiet
  repository: { app/Chart.yaml: "apiVersion: v2\nname: app\nversion: 0.3.1\n", app/values.yaml: "a: 1.0.0\nb: 1.0.0\n" }
  targets:
    a: { <<: *a, kind: helmchart, spec: { name: app, key: $.a } }
    b: { <<: *b, kind: helmchart, spec: { name: app, key: $.b } }

the base moves on:
  <<: *bump
  scms: *quiet
  runs: [{}, { before: { files: { other.txt: "other\n" } } }]

a person commits to the branch:
  <<: *bump
  scms: *quiet
  runs: [{}, { before: { branch: *branch, files: { values.yaml: "a: 1.5.0\nb: by hand\n" } } }]

a person commits to the branch and the base moves on:
  <<: *bump
  scms: *quiet
  runs:
    - {}
    - { mode: diff, before: { branch: *branch, files: { fix.txt: "by hand\n" } } }
    - { before: { files: { other.txt: "other\n" } } }
  differs:
    People's commits on a working branch:
      branch updatecli_main_bump:
        ["updatecli-bot <updatecli-bot@updatecli.io>\nchore: Raise a", "A Person <person@example.com>\nEdit by hand"]
      "branch updatecli_main_bump: other.txt": null
      "run 3: pipeline": success
      "run 3: target a": success
      "branch updatecli_main_bump: fix.txt": "by hand\n"

manifests with one pipeline id share a branch:
  repository: { values.yaml: "a: 1.0.0\nb: 1.0.0\n" }
  text: |
    {{- range list "a" "b" }}
    ---
    name: {{ . }}
    pipelineid: shared
    scms:
      home:
        kind: git
        spec: { url: "<remote>", username: bot, password: stand-in-token, workingbranch: true, commitmessage: { hidecredit: true } }
    targets:
      raise: { name: Raise {{ . }}, kind: yaml, scmid: home, spec: { file: values.yaml, key: $.{{ . }}, value: 2.0.0 } }
    {{- end }}

an scm inside a step:
  input: 2.0.0
  repository: { values.yaml: "a: 1.0.0\n" }
  files: { values.yaml: "a: 1.0.0\n" }
  targets:
    a:
      {
        name: Raise a,
        kind: yaml,
        scm: { git: { <<: *git, commitmessage: { hidecredit: true } } },
        spec: { file: values.yaml, key: $.a },
      }
  differs:
    scm inside a step:
      file values.yaml: null
      branch main: ["updatecli-bot <updatecli-bot@updatecli.io>\nchore: Raise a"]
      "branch main: values.yaml": { "a": "2.0.0" }

a repository that does not exist:
  { <<: *bump, scms: { home: { kind: github, spec: { <<: *github, repository: missing } } } }

the local scm:
  input: 2.0.0
  repository: { values.yaml: "a: 1.0.0\n" }
  checkout: true
  runs: [mode: diff]
  targets: { a: { <<: *a, scmid: local } }
  differs:
    "scmid: local": { exit: 0, pipeline: changed, source input: = 2.0.0, target a: changed }

another base branch:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, branch: release/1.x, commitmessage: { hidecredit: true } } } }
  runs: [before: { branch: release/1.x, from: main, files: { other.txt: "other\n" } }]

a base branch that does not exist:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, branch: missing } } }

github without a branch:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, branch: "" } } }
  differs:
    A github scm without branch:
      exit: 0
      pipeline: changed
      target a: changed
      branch updatecli_main_bump:
        ["updatecli-bot <updatecli-bot@updatecli.io>\nchore: Raise a\n\nMade with ❤️️ by updatecli"]
      "branch updatecli_main_bump: values.yaml": { "a": "2.0.0", "b": "1.0.0" }

github without a username:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, username: "" } } }

github with a token from the environment:
  <<: *bump
  env: { GITHUB_TOKEN: stand-in-token }
  scms: { home: { kind: github, spec: { url: <github>, owner: <owner>, repository: project, branch: main } } }

keys that real manifests misplace:
  <<: *bump
  scms:
    home:
      kind: github
      spec:
        {
          <<: *github,
          hidecredit: true,
          depth: 1,
          commitmessage: { message: Ignored, title: Ignored, type: "", scope: deps },
        }

a title that is cut inside a character:
  <<: *bump
  scms: *quiet
  targets: { a: { <<: *a, name: "Raise the version of the application in the values file of théééé chart" } }
  differs:
    A long commit title:
      branch updatecli_main_bump:
        [
          "updatecli-bot <updatecli-bot@updatecli.io>\nchore: Raise the version of the application in the values file of th...\n\n... éééé chart",
        ]

the base moves on without force:
  <<: *bump
  scms: { home: { kind: github, spec: { <<: *github, force: false, commitmessage: { hidecredit: true } } } }
  runs: [{}, { before: { files: { other.txt: "other\n" } } }]

a source sees the working branch:
  <<: *bump
  scms: *quiet
  sources: { current: { kind: yaml, scmid: home, spec: { file: values.yaml, key: $.a } } }
  targets: { a: { <<: *a, sourceid: input, dependson: ["source#current"] } }
  runs: [{}, {}]

targets in the repository and in the folder:
  <<: *bump
  scms: *quiet
  files: { values.yaml: "a: 0.1.0\n" }
  targets: { a: *a, local: { kind: yaml, spec: { file: values.yaml, key: $.a } } }

a new file in the repository:
  <<: *bump
  scms: *quiet
  targets: { a: { name: Add it, kind: file, scmid: home, spec: { file: deep/new.txt, forcecreate: true } } }

a script that runs only after a change:
  <<: *bump
  scms: *quiet
  runs: [{}, {}]
  targets:
    a: *a
    lock:
      name: Lock it
      kind: shell
      scmid: home
      disablesourceinput: true
      dependsonchange: true
      dependson: [a]
      spec: { command: cp values.yaml lock.txt, changedif: { kind: file/checksum, spec: { files: [lock.txt] } } }

a script that edits without saying so:
  <<: *bump
  scms: *quiet
  targets:
    script: { name: Run it, kind: shell, scmid: home, spec: { command: echo > silent.txt } }
    a: { <<: *a, dependson: [script] }

a script that commits:
  <<: *bump
  scms: *quiet
  targets:
    script:
      name: Run it
      kind: shell
      scmid: home
      disablesourceinput: true
      spec: { command: "echo a > a.txt && git add a.txt && git commit -qm Own && echo b > b.txt && echo done" }
  differs:
    Commits that a shell target makes:
      branch updatecli_main_bump: ["updatecli-bot <updatecli-bot@updatecli.io>\nchore: Run it"]

a script in diff:
  <<: *bump
  runs: [mode: diff]
  targets: { script: { name: Run it, kind: shell, scmid: home, spec: { command: echo would write } } }
