# Opens a pull request in the repository that values.yaml names. It needs GITHUB_TOKEN.
# From the project's root: bumpline apply -c examples/pull-request/updatecli.yaml -v examples/pull-request/values.yaml
name: Bump Helm to {{ source "helm" }}
pipelineid: helm

scms:
  site:
    kind: github
    spec:
      owner: {{ .owner }}
      repository: {{ .repository }}
      branch: main

sources:
  helm:
    kind: githubrelease
    spec:
      owner: helm
      repository: helm
      versionfilter:
        kind: stable
      age:
        minimum: 3d

targets:
  tools:
    name: Bump Helm to {{ source "helm" }}
    kind: yaml
    scmid: site
    guard:
      maxstep: minor
    spec:
      file: tools.yaml
      key: $.tools.helm

actions:
  pull:
    kind: github/pullrequest
    scmid: site
    spec:
      labels: [dependencies]
