.images:
  - &app { image: <registry>/team/app }
  - &lone { image: <registry>/team/lone }
  - &login { username: reader, password: stand-in-password }
  - &semver { versionfilter: { kind: semver } }

tags over several pages:
  sources:
    last: { kind: dockerimage, spec: *app }
    semver: { kind: dockerimage, spec: { <<: [*app, *semver] } }
    range: { kind: dockerimage, spec: { <<: *app, versionFilter: { kind: semver, pattern: "<2" } } }
    regex: { kind: dockerimage, spec: { <<: *app, versionfilter: { kind: regex, pattern: alpine } } }

tagfilter comes first:
  sources:
    alpine:
      kind: dockerimage
      spec: { <<: *app, tagfilter: alpine$, versionfilter: { kind: semver, pattern: ">=1.0.0-0" } }
    numbers: { kind: dockerimage, spec: { <<: *app, tagfilter: '^1\.\d+\.\d+$' } }

the winner must have the architecture:
  sources:
    amd64: { kind: dockerimage, spec: { <<: [*app, *semver], architecture: amd64 } }
    arm64: { kind: dockerimage, spec: { <<: [*app, *semver], architecture: arm64 } }
    first: { kind: dockerimage, spec: { <<: [*app, *semver], architectures: [amd64, arm64] } }
    variant: { kind: dockerimage, spec: { <<: *app, architecture: linux/arm/v7 } }

image sources that fail:
  sources:
    missing: { kind: dockerimage, spec: { image: <registry>/team/missing } }
    filtered: { kind: dockerimage, spec: { <<: *app, tagfilter: nothing } }
    broken: { kind: dockerimage, spec: { <<: *app, tagfilter: "(" } }
    both: { kind: dockerimage, spec: { <<: *app, architecture: amd64, architectures: [arm64] } }

logins:
  sources:
    bearer: { kind: dockerimage, spec: { <<: *login, image: <private-registry>/team/app } }
    basic: { kind: dockerimage, spec: { <<: *login, image: <basic-registry>/team/app } }

a login from Docker's configuration:
  env: { DOCKER_CONFIG: docker }
  files: { docker/config.json: '{"auths":{"<private-registry>":{"auth":"cmVhZGVyOnN0YW5kLWluLXBhc3N3b3Jk"}}}' }
  sources:
    saved: { kind: dockerimage, spec: { image: <private-registry>/team/app } }

refused logins:
  sources:
    none: { kind: dockerimage, spec: { image: <private-registry>/team/app } }
    wrong: { kind: dockerimage, spec: { image: <basic-registry>/team/app, username: reader, password: wrong-password } }
    half: { kind: dockerimage, spec: { <<: *app, username: reader } }

image conditions:
  input: 1.10.0
  conditions:
    input: { kind: dockerimage, spec: *app }
    tag: { kind: dockerimage, spec: { <<: *app, tag: 2.0.0 } }
    all: { kind: dockerimage, spec: { <<: *app, architectures: [amd64, linux/arm64, linux/arm/v7] } }
    one lacking: { kind: dockerimage, spec: { <<: *app, tag: 2.0.0, architectures: [amd64, arm64] } }
    other system: { kind: dockerimage, spec: { <<: *app, architecture: windows/amd64 } }

a condition on a missing tag:
  conditions:
    tag: { kind: dockerimage, spec: { <<: *app, tag: 9.9.9 } }
    architecture: { kind: dockerimage, spec: { <<: *app, tag: 9.9.9, architecture: amd64 } }
    repository: { kind: dockerimage, spec: { image: <registry>/team/missing, tag: 1.0.0 } }
  differs:
    A condition on a missing image or artifact:
      condition architecture: "false"
      condition repository: "false"
      condition tag: "false"
      exit: 0
      pipeline: success

an image without an index:
  input: 1.0.0
  conditions:
    own: { kind: dockerimage, spec: { <<: *lone, architecture: amd64 } }
    other: { kind: dockerimage, spec: { <<: *lone, architecture: arm64 } }
  differs:
    An image without an index: { condition other: "false" }

arm64 with its only variant:
  conditions:
    v8: { kind: dockerimage, spec: { <<: *app, tag: latest, architecture: linux/arm64/v8 } }
  differs:
    linux/arm64/v8: { condition v8: success }

digests:
  sources:
    default: { kind: dockerdigest, spec: *app }
    tag: { kind: dockerdigest, spec: { <<: *app, tag: 1.9.0 } }
    hidden: { kind: dockerdigest, spec: { <<: *app, tag: 1.9.0, hidetag: true } }
    platform: { kind: dockerdigest, spec: { <<: *app, tag: 1.9.0, architecture: arm64 } }
    variant: { kind: dockerdigest, spec: { <<: *app, tag: 1.9.0, architecture: linux/arm/v7 } }
    pinned: { kind: dockerdigest, spec: { <<: *app, tag: "2.0.0@sha256:abc" } }
    lone: { kind: dockerdigest, spec: { <<: *lone, tag: 1.0.0, architecture: amd64 } }
    private: { kind: dockerdigest, spec: { <<: *login, image: <private-registry>/team/app } }

digests that do not exist:
  sources:
    tag: { kind: dockerdigest, spec: { <<: *app, tag: 9.9.9 } }
    platform: { kind: dockerdigest, spec: { <<: *app, tag: 2.0.0, architecture: arm64 } }

the digest of a tag that was looked up:
  sources:
    tag: { kind: dockerimage, spec: { <<: [*app, *semver] } }
    digest: { kind: dockerdigest, spec: { <<: *app, tag: '{{ source "tag" }}' } }
  conditions:
    whole: { kind: dockerdigest, sourceid: digest, spec: *app }
    at: { kind: dockerdigest, sourceid: digest, spec: *app, transformers: [trimprefix: 2.0.0] }
    bare: { kind: dockerdigest, sourceid: digest, spec: *app, transformers: [trimprefix: 2.0.0@] }

a condition on a missing digest:
  conditions:
    absent:
      kind: dockerdigest
      spec: { <<: *app, digest: "sha256:0000000000000000000000000000000000000000000000000000000000000000" }

an image name with a tag:
  sources:
    tags: { kind: dockerimage, spec: { image: "<registry>/team/app:1.9.0" } }
    digest: { kind: dockerdigest, spec: { image: "<registry>/team/app:1.9.0" } }
  differs:
    dockerdigest with a tag in image:
      source digest: "= 1.9.0@sha256:7f7bafcb10d6618a62626f7776496a509ef20d5ac689cdd0204890651f5a7c9e"

a condition on a tag with a digest:
  sources: { digest: { kind: dockerdigest, spec: { <<: *app, tag: 1.9.0 } } }
  conditions: { pinned: { kind: dockerimage, spec: *app } }

a condition with nothing to look for:
  conditions: { bare: { kind: dockerimage, spec: *app } }

a source with a tag:
  sources: { tag: { kind: dockerimage, spec: { <<: *app, tag: 1.9.0 } } }

a digest condition with a tag and an architecture:
  sources: { digest: { kind: dockerdigest, spec: { <<: *app, tag: 2.0.0 } } }
  conditions: { other: { kind: dockerdigest, spec: { <<: *app, tag: 1.9.0, architecture: arm64 } } }
