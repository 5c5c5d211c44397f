.repositories:
  - &tagged { url: <github>/acme/tagged.git }
  - &login { username: bot, password: stand-in-token }
  - &start { README.md: "# Project\n" }
  - &scm { home: { kind: git, spec: { <<: *login, url: <remote>, branch: main } } }

tags by date:
  sources:
    newest: { kind: gittag, spec: *tagged }
    highest: { kind: gittag, spec: { <<: *tagged, versionfilter: { kind: semver } } }
    regex: { kind: gittag, spec: { <<: *tagged, versionfilter: { kind: regex, pattern: 'v1\.[12]' } } }
    hash: { kind: gittag, spec: { <<: *tagged, key: hash, versionfilter: { kind: semver } } }

tags without a clone:
  sources:
    last: { kind: gittag, spec: { <<: *tagged, lsremote: true } }
    highest: { kind: gittag, spec: { <<: *tagged, lsremote: true, versionfilter: { kind: semver } } }

the hash of an annotated tag without a clone:
  sources: { hash: { kind: gittag, spec: { <<: *tagged, lsremote: true, key: hash, versionfilter: { kind: semver } } } }

refs of an scm:
  scms: { upstream: { kind: git, spec: { <<: *tagged, branch: main } } }
  sources:
    tag: { kind: gittag, scmid: upstream, spec: { versionfilter: { kind: semver, pattern: "~1.2" } } }
    branch: { kind: gitbranch, scmid: upstream, spec: { versionfilter: { kind: regex, pattern: release } } }
    commit: { kind: gitcommit, scmid: upstream }

tag conditions:
  input: v1.2.0
  conditions:
    input: { kind: gittag, spec: *tagged }
    tag: { kind: gittag, spec: { <<: *tagged, tag: v1.10.0 } }
    absent: { kind: gittag, spec: { <<: *tagged, tag: v1.2 } }
    remote: { kind: gittag, spec: { <<: *tagged, lsremote: true } }
    filter:
      {
        kind: gittag,
        disablesourceinput: true,
        spec: { <<: *tagged, versionfilter: { kind: semver, pattern: "~1.9" } },
      }

a tag condition whose filter finds nothing:
  conditions: { filter: { kind: gittag, spec: { <<: *tagged, versionfilter: { kind: semver, pattern: ">5" } } } }

a repository without tags:
  sources: { none: { kind: gittag, spec: &empty { url: <github>/acme/empty.git } } }
  conditions:
    cloned: { kind: gittag, disablesourceinput: true, spec: { <<: *empty, tag: v1 } }
    remote: { kind: gittag, disablesourceinput: true, spec: { <<: *empty, tag: v1, lsremote: true } }
  differs:
    gittag conditions without any tag: { condition cloned: "false" }

branches:
  sources:
    newest: { kind: gitbranch, spec: *tagged }
    highest: { kind: gitbranch, spec: { <<: *tagged, versionfilter: { kind: semver } } }
    captured: { kind: gitbranch, spec: { <<: *tagged, versionfilter: { kind: regex/semver, regex: "release-(.*)" } } }
    hash: { kind: gitbranch, spec: { <<: *tagged, key: hash } }

branch conditions:
  input: v2.0
  conditions:
    input: { kind: gitbranch, spec: *tagged }
    branch: { kind: gitbranch, spec: { <<: *tagged, branch: main } }
    absent: { kind: gitbranch, spec: { <<: *tagged, branch: v2 } }

commits:
  sources:
    head: { kind: gitcommit, spec: *tagged }
    branch: { kind: gitcommit, spec: { <<: *tagged, branch: v2.0 } }
  conditions:
    known: { kind: gitcommit, sourceid: branch, spec: *tagged }
    unknown:
      { kind: gitcommit, sourceid: branch, spec: { <<: *tagged, hash: "0123456789012345678901234567890123456789" } }

a commit from a shallow clone:
  sources: { main: { kind: gitcommit, spec: { <<: *tagged, branch: main, depth: 1 } } }

a commit of a missing branch:
  sources: { missing: { kind: gitcommit, spec: { <<: *tagged, branch: missing } } }

a new tag, once:
  input: v1.0.0
  repository: *start
  scms: *scm
  runs: [{}, {}]
  targets: { tag: { name: Tag it, kind: gittag, scmid: home, spec: { message: First release } } }
  differs:
    gittag and gitbranch targets with scmid: { exit: 0, pipeline: changed, target tag: changed }

a tag named by its pattern:
  repository: *start
  scms: *scm
  targets: { tag: { name: Tag it, kind: gittag, scmid: home, spec: { versionfilter: { pattern: v2.0.0 } } } }
  differs:
    gittag and gitbranch targets with scmid: { exit: 0, pipeline: changed, target tag: changed }

a tag without an scm:
  input: v1.0.0
  repository: *start
  targets: { tag: { kind: gittag, spec: { <<: *login, url: <remote>, sourcebranch: main, message: First release } } }

a tag after a commit:
  input: v1.0.0
  repository: *start
  scms: *scm
  targets:
    file: { name: Note the version, kind: file, scmid: home, spec: { file: README.md } }
    tag: { name: Tag it, kind: gittag, scmid: home, dependson: [file], spec: { message: First release } }
  differs:
    gittag and gitbranch targets with scmid: { exit: 0, pipeline: changed, target tag: changed }

a tag that is not pushed:
  input: v1.0.0
  repository: *start
  scms: *scm
  runs: [mode: diff, push: false]
  targets: { tag: { name: Tag it, kind: gittag, scmid: home, spec: { message: First release } } }
  differs:
    gittag and gitbranch targets with scmid:
      "run 2: exit": 0
      "run 2: pipeline": changed
      "run 2: target tag": changed
    When tags and branches are pushed: { tag v1.0.0: null }

a branch in diff:
  input: release-1
  repository: *start
  scms: *scm
  runs: [mode: diff]
  targets:
    new: { name: Branch off, kind: gitbranch, scmid: home }
    old: { name: Keep main, kind: gitbranch, scmid: home, spec: { branch: main } }

a new branch:
  input: release-1
  repository: *start
  scms: *scm
  targets: { branch: { name: Branch off, kind: gitbranch, scmid: home } }
  differs:
    gittag and gitbranch targets with scmid:
      exit: 0
      pipeline: changed
      target branch: changed
      branch release-1: []

the repository that the run is in:
  repository: *start
  checkout: true
  sources:
    branch: { kind: gitbranch }
    commit: { kind: gitcommit }
    path: { kind: gitcommit, spec: { path: ., branch: main } }
  conditions:
    branch: { kind: gitbranch, sourceid: branch, spec: { path: . } }
    commit: { kind: gitcommit, sourceid: commit, spec: { path: . } }

a new branch from a path:
  input: release-1
  repository: *start
  checkout: true
  targets: { branch: { kind: gitbranch, spec: { <<: *login, path: ., sourcebranch: main } } }

a new tag from a path:
  input: v1.0.0
  repository: *start
  checkout: true
  targets: { tag: { kind: gittag, spec: { <<: *login, path: ., sourcebranch: main, message: First release } } }
