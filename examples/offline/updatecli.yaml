# Needs no network. From the project's root: bumpline diff -c examples/offline/updatecli.yaml
name: Bump the web image to {{ source "web" }}

sources:
  web:
    kind: json
    spec:
      file: examples/offline/releases.json
      query: releases.[*].tag
      versionfilter:
        kind: semver
        pattern: ^1
    transformers:
      - trimprefix: v

conditions:
  not-withdrawn:
    kind: shell
    spec:
      command: test 1.10.1 !=

targets:
  values:
    kind: yaml
    spec:
      file: examples/offline/values.yaml
      key: $.image.tag
