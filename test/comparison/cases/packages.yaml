.packages:
  - &widget { url: <npm>/, name: widget }
  - &gadget { url: <pypi>/, name: gadget }
  - &lib { repository: <maven>/releases, groupid: org.acme, artifactid: lib }
  - &mod { proxy: <goproxy>, module: example.com/Acme/mod }
  - &week { age: { minimum: 7d } }

npm sources:
  sources:
    tag: { kind: npm, spec: *widget }
    scoped: { kind: npm, spec: { <<: *widget, name: "@acme/widget" } }
    semver: { kind: npm, spec: { <<: *widget, name: "@acme/widget", versionfilter: { kind: semver } } }
    range: { kind: npm, spec: { <<: *widget, versionfilter: { kind: semver, pattern: "<1.10" } } }
    regex: { kind: npm, spec: { <<: *widget, versionfilter: { kind: regex, pattern: '^1\.' } } }
    pattern alone: { kind: npm, spec: { <<: *widget, versionfilter: { pattern: 1.2.0 } } }
    token: { kind: npm, spec: { <<: *widget, url: <private-npm>/, registrytoken: stand-in-token } }

npm sources that fail:
  sources:
    missing: { kind: npm, spec: { <<: *widget, name: missing } }
    denied: { kind: npm, spec: { <<: *widget, url: <private-npm>/ } }
    unmatched: { kind: npm, spec: { <<: *widget, versionfilter: { kind: semver, pattern: ">5" } } }

an npm registry without its final slash:
  sources:
    widget: { kind: npm, spec: { <<: *widget, url: <npm> } }
  differs:
    npm url: { exit: 0, pipeline: success, source widget: = 1.10.0 }

npm conditions:
  input: 1.9.0
  conditions:
    input: { kind: npm, spec: *widget }
    version: { kind: npm, spec: { <<: *widget, version: 2.0.0-beta.1 } }
    absent: { kind: npm, spec: { <<: *widget, version: "1.9" } }

a condition on a missing npm package:
  conditions:
    missing: { kind: npm, spec: { <<: *widget, name: missing, version: 1.0.0 } }

a condition on an npm registry that refuses:
  conditions:
    denied: { kind: npm, spec: { <<: *widget, url: <private-npm>/, version: 1.9.0 } }
  differs:
    A condition that cannot read its repository: { condition denied: failed, exit: 1, pipeline: failed }

a young npm release:
  sources:
    semver: { kind: npm, spec: { <<: [*widget, *week], versionfilter: { kind: semver } } }
  differs:
    age: { source semver: = 1.9.0 }

a young npm release with the latest tag:
  sources:
    latest: { kind: npm, spec: { <<: [*widget, *week] } }
  differs:
    age: { source latest: = 1.9.0 }

a condition on a young npm release:
  conditions:
    young: { kind: npm, spec: { <<: [*widget, *week], version: 1.10.0 } }
    old: { kind: npm, spec: { <<: [*widget, *week], version: 1.9.0 } }
  differs:
    age: { condition young: "false" }

no npm release is old enough:
  sources:
    held: { kind: npm, spec: { <<: *widget, age: { minimum: 100y }, versionfilter: { kind: semver } } }
  differs:
    age: { source held: skipped }

pypi sources:
  sources:
    current: { kind: pypi, spec: *gadget }
    semver: { kind: pypi, spec: { <<: *gadget, versionfilter: { kind: semver } } }
    prerelease: { kind: pypi, spec: { <<: *gadget, versionfilter: { kind: semver, pattern: ">=1.0.0-0" } } }
    post: { kind: pypi, spec: { <<: *gadget, name: patched, versionfilter: { kind: pep440 } } }
    no slash: { kind: pypi, spec: { <<: *gadget, url: <pypi> } }

pypi with pep440:
  sources:
    any: { kind: pypi, spec: { <<: *gadget, versionfilter: { kind: pep440 } } }
    range: { kind: pypi, spec: { <<: *gadget, versionfilter: { kind: pep440, pattern: ">=1,<1.10" } } }
    compatible: { kind: pypi, spec: { <<: *gadget, versionfilter: { kind: pep440, pattern: "~=1.4.0" } } }
    open: { kind: pypi, spec: { <<: *gadget, versionfilter: { kind: pep440, pattern: ">=1.4" } } }
    previews only: { kind: pypi, spec: { <<: *gadget, name: early, versionfilter: { kind: pep440 } } }

a Python project whose current version is a post-release:
  sources:
    current: { kind: pypi, spec: { <<: *gadget, name: patched } }
  differs:
    pypi post-releases and prereleases: { exit: 0, pipeline: success, source current: = 1.2.post1 }

a young Python release:
  sources:
    aged: { kind: pypi, spec: { <<: [*gadget, *week], name: fresh } }
  differs:
    age: { source aged: = 1.0 }

pypi conditions:
  input: 1.9.0
  conditions:
    input: { kind: pypi, spec: *gadget }
    yanked: { kind: pypi, spec: { <<: *gadget, version: 1.11.0 } }
    absent: { kind: pypi, spec: { <<: *gadget, version: 9.9.9 } }
    prerelease: { kind: pypi, spec: { <<: *gadget, version: 2.0rc1 } }

a missing Python project:
  sources:
    missing: { kind: pypi, spec: { <<: *gadget, name: missing } }
  conditions:
    missing: { kind: pypi, disablesourceinput: true, spec: { <<: *gadget, name: missing, version: "1.0" } }
  differs:
    A condition on a missing image or artifact: { condition missing: "false" }

the latest Maven version:
  sources:
    latest: { kind: maven, spec: *lib }

Maven with a range:
  sources:
    range: { kind: maven, spec: { <<: *lib, versionfilter: { kind: semver, pattern: "1.x" } } }

Maven with a regex:
  sources:
    regex: { kind: maven, spec: { <<: *lib, versionfilter: { kind: regex, pattern: '^1\.' } } }

Maven with semver and no pattern:
  sources:
    semver: { kind: maven, spec: { <<: *lib, versionfilter: { kind: semver } } }

Maven metadata that names no latest version:
  sources:
    release: { kind: maven, spec: { <<: *lib, artifactid: plain } }
  differs:
    maven without <latest>: { exit: 0, pipeline: success, source release: = 1.1 }

Maven conditions:
  input: 1.9.1
  conditions:
    input: { kind: maven, spec: *lib }
    version: { kind: maven, spec: { <<: *lib, version: 2.0.0-M1 } }
    absent: { kind: maven, spec: { <<: *lib, version: "1.9" } }

a missing Maven artifact:
  sources:
    missing: { kind: maven, spec: { <<: *lib, artifactid: missing } }
  conditions:
    missing: { kind: maven, disablesourceinput: true, spec: { <<: *lib, artifactid: missing, version: "1.0" } }
  differs:
    A condition on a missing image or artifact: { condition missing: "false" }

Go module sources:
  sources:
    default: { kind: golang/module, spec: *mod }
    range: { kind: golang/module, spec: { <<: *mod, versionfilter: { kind: semver, pattern: "~1.9" } } }
    regex: { kind: golang/module, spec: { <<: *mod, versionfilter: { kind: regex, pattern: '^v1\.1' } } }
    untagged: { kind: golang/module, spec: { <<: *mod, module: example.com/untagged } }
    second proxy: { kind: golang/module, spec: { <<: *mod, proxy: "<web>,<goproxy>" } }
    aged: { kind: golang/module, spec: { <<: [*mod, *week] } }

a Go proxy that is broken:
  sources:
    second: { kind: golang/module, spec: { <<: *mod, proxy: "<private-npm>,<goproxy>" } }
  differs:
    Several Go proxies or Maven repositories: { exit: 1, pipeline: failed, source second: failed }

a Go module's latest version:
  sources:
    latest: { kind: golang/module, spec: { <<: *mod, versionfilter: { kind: latest } } }
  differs:
    "Go versions with kind: latest": { source latest: = v1.10.0 }

a Go module with a pattern and no kind:
  sources:
    pattern: { kind: golang/module, spec: { <<: *mod, versionfilter: { pattern: "~1.9" } } }
  differs:
    Go versions with a pattern and no kind: { exit: 0, pipeline: success, source pattern: = v1.9.0 }

a Go module with nothing old enough:
  files: { version.txt: v0 }
  sources:
    held: { kind: golang/module, spec: { <<: [*mod, *week], module: example.com/fresh } }
  targets:
    file: { kind: file, spec: { file: version.txt } }

Go module conditions:
  input: v1.9.0
  conditions:
    input: { kind: golang/module, spec: *mod }
    absent: { kind: golang/module, spec: { <<: *mod, version: v9.9.9 } }
    pseudo:
      {
        kind: golang/module,
        spec: { <<: *mod, module: example.com/untagged, version: v0.0.0-20210102000000-0123456789ab },
      }
    young: { kind: golang/module, spec: { <<: [*mod, *week], version: v1.10.0 } }

a missing Go module:
  sources:
    missing: { kind: golang/module, spec: { <<: *mod, module: example.com/missing } }
  conditions:
    missing:
      {
        kind: golang/module,
        disablesourceinput: true,
        spec: { <<: *mod, module: example.com/missing, version: v1.0.0 },
      }

a token in .npmrc for a registry without a scope:
  files: { npmrc: "//<private-npm-host>/:_authToken=stand-in-token\n" }
  sources: { widget: { kind: npm, spec: { <<: *widget, url: <private-npm>/, npmrcpath: npmrc } } }
  differs:
    .npmrc: { exit: 0, pipeline: success, source widget: = 1.10.0 }
