# Public releases need no token. From the project's root: bumpline diff -c examples/github-release/updatecli.yaml
name: Bump Helm to {{ source "helm" }}

sources:
  helm:
    kind: githubrelease
    spec:
      owner: helm
      repository: helm
      versionfilter:
        kind: semver

conditions:
  looks-right:
    kind: shell
    spec:
      command: test -n

targets:
  tools:
    kind: yaml
    guard:
      downgrade: refuse
    spec:
      file: examples/github-release/tools.yaml
      key: $.tools.helm
