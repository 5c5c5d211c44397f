.files:
  - &stages
    Dockerfile: |
      ARG GO_VERSION=1.21
      ARG BARE
      FROM --platform=$BUILDPLATFORM golang:1.21 AS build
      ENV TOOL_VERSION=1.0.0
      LABEL version=1.0.0
      FROM alpine AS base
      FROM registry.example/team/app:3.0@sha256:abc AS final
      ENV TOOL_VERSION=1.1.0
  - &f { file: Dockerfile }
  - &golang { keyword: FROM, matcher: golang }
  - &tool { keyword: ENV, matcher: TOOL_VERSION }

sources:
  files: *stages
  sources:
    from: { kind: dockerfile, spec: { <<: *f, instruction: *golang } }
    bare image: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: from, matcher: alpine } } }
    digest: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: FROM, matcher: registry.example/team/app } } }
    arg: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: GO_VERSION } } }
    last: { kind: dockerfile, spec: { <<: *f, instruction: *tool } }
    stage: { kind: dockerfile, spec: { <<: *f, instruction: *tool, stage: build } }
    label: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: LABEL, matcher: version } } }

a source with no match:
  files: *stages
  sources: { none: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: MISSING } } } }

conditions:
  input: "9"
  files: *stages
  conditions:
    from: { kind: dockerfile, spec: { <<: *f, instruction: *golang } }
    part of a name: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: FROM, matcher: go } } }
    prefix: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: GO } } }
    case: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: go_version } } }
    other stage: { kind: dockerfile, spec: { <<: *f, instruction: *tool, stage: base } }
    value: { kind: dockerfile, spec: { <<: *f, instruction: *tool, value: other } }

targets:
  input: 2.0.0
  files: *stages
  runs: [{}, {}]
  targets:
    from: { kind: dockerfile, spec: { <<: *f, instruction: *golang } }
    bare image: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: FROM, matcher: alpine } } }
    digest: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: FROM, matcher: registry.example/team/app } } }
    bare arg: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: BARE } } }
    every stage: { kind: dockerfile, spec: { <<: *f, instruction: *tool } }
    label: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: LABEL, matcher: version }, value: ignored } }

a target in one stage:
  input: 2.0.0
  files: *stages
  targets: { stage: { kind: dockerfile, spec: { <<: *f, instruction: *tool, stage: final } } }

a tag with a digest, in several files:
  input: 1.22@sha256:def
  files: { a.Dockerfile: "FROM golang:1.21\n", b.Dockerfile: "FROM golang@sha256:abc AS build\n" }
  targets: { all: { kind: dockerfile, spec: { files: [a.Dockerfile, b.Dockerfile], instruction: *golang } } }

a matcher that starts two names:
  input: "2"
  files: { Dockerfile: "FROM scratch\nARG GO=1\nARG GOPATH=/go\n" }
  targets: { go: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: GO } } } }

ignoreUnsetValue:
  input: "2"
  files: { Dockerfile: "ARG GO=1\nFROM scratch\nARG GO\n" }
  targets:
    { go: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: GO, ignoreUnsetValue: true } } } }

quotes, spaces and line ends:
  input: "2"
  files: { Dockerfile: "FROM scratch\r\n  ENV  TOOL_VERSION \"1\"\r\nARG TOOL=\"1\"" }
  targets:
    env: { kind: dockerfile, spec: { <<: *f, instruction: *tool } }
    arg: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: TOOL } } }
  differs:
    The rest of an edited file: { file Dockerfile: "FROM scratch\r\n  ENV  TOOL_VERSION \"2\"\r\nARG TOOL=\"2\"" }

several pairs in one instruction:
  input: "2"
  files: { Dockerfile: "FROM scratch\nENV A=1 \\\n    TOOL_VERSION=1\n" }
  targets: { env: { kind: dockerfile, spec: { <<: *f, instruction: *tool } } }
  differs:
    dockerfile instructions with several pairs:
      exit: 0
      pipeline: changed
      target env: changed
      file Dockerfile: "FROM scratch\nENV A=1 \\\n    TOOL_VERSION=2\n"

conditions by position:
  files: *stages
  conditions:
    name: { kind: dockerfile, spec: { <<: *f, Instruction: "ENV[1][0]", Value: TOOL_VERSION } }
    bare: { kind: dockerfile, spec: { <<: *f, instruction: LABEL } }
    absent: { kind: dockerfile, spec: { <<: *f, instruction: "ENV[5][0]" } }

a position with another value:
  files: *stages
  conditions: { name: { kind: dockerfile, spec: { <<: *f, instruction: "ENV[1][0]", value: OTHER } } }
  differs:
    dockerfile positions: { condition name: "false" }

a source by position:
  files: *stages
  sources: { value: { kind: dockerfile, spec: { <<: *f, instruction: "ENV[0][1]" } } }
  differs:
    dockerfile positions: { source value: = 1.0.0 }

a target by position:
  input: "2"
  files: { Dockerfile: "# Top\nFROM scratch\nENV TOOL_VERSION=1\n" }
  targets: { value: { kind: dockerfile, spec: { <<: *f, instruction: "ENV[0][1]" } } }
  differs:
    The rest of an edited file: { file Dockerfile: "# Top\nFROM scratch\nENV TOOL_VERSION=2\n" }

targets that fail:
  input: "2"
  files: *stages
  targets:
    unmatched: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: MISSING } } }
    keyword: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: RUN, matcher: make } } }
    position: { kind: dockerfile, spec: { <<: *f, instruction: "ENV[5][1]" } }
    file: { kind: dockerfile, spec: { file: missing, instruction: *tool } }

images with ports, variables and lower case:
  input: "2"
  files: { Dockerfile: "FROM host:5000/app:1\nFROM ${REGISTRY}/tool:1 as tool\nFROM node:${NODE}-alpine\n" }
  targets:
    variable: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: FROM, matcher: "${REGISTRY}/tool" } } }
    tag: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: FROM, matcher: node } } }

an image on a port:
  input: "2"
  files: { Dockerfile: "FROM host:5000/app:1\n" }
  targets: { port: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: FROM, matcher: "host:5000/app" } } } }

a digest alone:
  input: "@sha256:def"
  files: { Dockerfile: "FROM golang:1.21@sha256:abc\n" }
  targets: { digest: { kind: dockerfile, spec: { <<: *f, instruction: *golang } } }

sources with quotes and without a value:
  files:
    {
      Dockerfile: "FROM scratch\nARG DOUBLE=\"1\"\nARG SINGLE='1'\nARG BARE\nENV OLD 1\nLABEL org.example.version=\"1\"\n",
    }
  sources:
    double: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: DOUBLE } } }
    single: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: SINGLE } } }
    bare: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ARG, matcher: BARE } } }
    old: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: ENV, matcher: OLD } } }
    label: { kind: dockerfile, spec: { <<: *f, instruction: { keyword: LABEL, matcher: org.example.version } } }
  differs:
    dockerfile quotes: { source single: = 1 }

a value that is current but quoted:
  input: "1"
  files: { Dockerfile: "FROM scratch\nENV TOOL_VERSION=\"1\"\n" }
  targets: { same: { kind: dockerfile, spec: { <<: *f, instruction: *tool } } }
  differs:
    dockerfile quotes: { file Dockerfile: null, pipeline: success, target same: success }

a stage that does not exist:
  input: "2"
  files: *stages
  conditions: { stage: { kind: dockerfile, spec: { <<: *f, instruction: *tool, stage: missing } } }

a condition on several files:
  files: { a.Dockerfile: "FROM golang:1\n", b.Dockerfile: "FROM node:1\n" }
  conditions: { all: { kind: dockerfile, spec: { files: [a.Dockerfile, b.Dockerfile], instruction: *golang } } }

a target on several files, of which one has no match:
  input: "2"
  files: { a.Dockerfile: "FROM node:1\n", b.Dockerfile: "FROM golang:1\n" }
  targets: { all: { kind: dockerfile, spec: { files: [a.Dockerfile, b.Dockerfile], instruction: *golang } } }

a stage in another case:
  files: *stages
  conditions: { stage: { kind: dockerfile, spec: { <<: *f, instruction: *tool, stage: BUILD } } }
  differs:
    dockerfile stage: { condition stage: success }

FROM an earlier stage:
  input: "2"
  files: { Dockerfile: "FROM golang:1 AS golang\nFROM golang\n" }
  targets: { from: { kind: dockerfile, spec: { <<: *f, instruction: *golang } } }
  differs:
    dockerfile here-documents and FROM an earlier stage: { file Dockerfile: "FROM golang:2 AS golang\nFROM golang\n" }

a value without a source:
  files: { Dockerfile: "FROM scratch\nENV TOOL_VERSION=1\n" }
  targets: { value: { kind: dockerfile, spec: { <<: *f, instruction: *tool, value: "2" } } }
  differs:
    dockerfile values: { file Dockerfile: "FROM scratch\nENV TOOL_VERSION=2\n" }
