.files:
  - &pom
    pom.xml: |
      <?xml version="1.0" encoding="UTF-8"?>
      <project xmlns="http://maven.apache.org/POM/4.0.0">
        <!-- A comment -->
        <version>1.0.0</version>
        <description> a &amp; b </description>
        <properties><lib.version>1.1.0</lib.version></properties>
        <dependencies>
          <dependency scope="test"><artifactId>a</artifactId><version>1.2.0</version></dependency>
          <dependency scope="main"><artifactId>b</artifactId><version>1.3.0</version></dependency>
        </dependencies>
      </project>
  - &x { file: pom.xml }
  - &terraform
    main.tf: |
      # A comment
      top = "1.0.0"
      locals {
        version = "1.1.0"
        count   = 3
      }
      module "network" {
        version = "1.2.0" # pinned
      }
      resource "cluster" "main" {
        pool {
          version = "1.3.0"
        }
      }
  - &h { file: main.tf }
  - &module
    go.mod: |
      module example.com/app

      go 1.21

      require (
      	example.com/direct v1.2.0
      	example.com/hidden v0.3.0 // indirect
      )

      replace example.com/old v1.0.0 => example.com/fork v1.0.1

XML sources:
  files: *pom
  sources:
    absolute: { kind: xml, spec: { <<: *x, path: /project/version } }
    relative: { kind: xml, spec: { <<: *x, path: project/properties/lib.version } }
    descent: { kind: xml, spec: { <<: *x, path: //dependency/version } }
    child: { kind: xml, spec: { <<: *x, path: "//dependency[artifactId='b']/version" } }
    attribute: { kind: xml, spec: { <<: *x, path: "//dependency[@scope='main']/artifactId" } }
    position: { kind: xml, spec: { <<: *x, path: "/project/dependencies/dependency[2]/version" } }
    untrimmed: { kind: xml, spec: { <<: *x, path: /project/description } }
    url: { kind: xml, spec: { file: <web>/pom.xml, path: /project/version } }

XML conditions:
  input: 1.0.0
  files: *pom
  conditions:
    equal: { kind: xml, spec: { <<: *x, path: /project/version } }
    other: { kind: xml, spec: { <<: *x, path: //lib.version } }
    value: { kind: xml, spec: { <<: *x, path: //lib.version, value: 1.1.0 } }
    missing: { kind: xml, spec: { <<: *x, path: /project/missing } }

XML targets:
  input: 2.0.0
  files: *pom
  runs: [{}, {}]
  targets:
    plain: { kind: xml, spec: { <<: *x, path: /project/version } }
    first: { kind: xml, spec: { <<: *x, path: //dependency/version } }
    escaped: { kind: xml, spec: { <<: *x, path: //description, value: "1 < 2 & 3" } }

a missing XML element:
  files: *pom
  sources: { path: { kind: xml, spec: { <<: *x, path: /project/missing } } }
  targets: { path: { kind: xml, disablesourceinput: true, spec: { <<: *x, path: /project/missing, value: a } } }

HCL sources:
  files: *terraform
  sources:
    top: { kind: hcl, spec: { <<: *h, path: top } }
    block: { kind: hcl, spec: { <<: *h, path: locals.version } }
    number: { kind: hcl, spec: { <<: *h, path: locals.count } }
    nested: { kind: terraform/file, spec: { <<: *h, path: resource.cluster.main.pool.version } }

an HCL value before a comment:
  files: *terraform
  sources: { label: { kind: hcl, spec: { <<: *h, path: module.network.version } } }
  differs:
    hcl values before a comment: { source label: = 1.2.0 }

HCL conditions:
  input: 1.1.0
  files: *terraform
  conditions:
    equal: { kind: hcl, spec: { <<: *h, path: locals.version } }
    other: { kind: hcl, spec: { <<: *h, path: top } }
    value: { kind: terraform/file, spec: { <<: *h, path: locals.count, value: "3" } }

HCL targets:
  input: 2.0.0
  files: { <<: *terraform, other.tf: "top = \"0.1.0\"\n" }
  runs: [{}, {}]
  targets:
    label: { kind: hcl, spec: { <<: *h, path: module.network.version } }
    number: { kind: terraform/file, spec: { <<: *h, path: locals.count, value: "4" } }
    several: { kind: hcl, spec: { files: [main.tf, other.tf], path: top } }
  differs:
    hcl values before a comment: { "run 2: pipeline": success, "run 2: target label": success }

an integer over HCL text:
  input: "21"
  files: { main.tf: "java = \"17\"\nother    =   1\n" }
  targets: { java: { kind: hcl, spec: { <<: *h, path: java } } }
  differs:
    Types of written values: { file main.tf: "java = \"21\"\nother    =   1\n" }

a missing HCL attribute:
  files: *terraform
  sources: { path: { kind: hcl, spec: &missing { <<: *h, path: locals.missing, value: a } } }
  conditions: { path: { kind: hcl, disablesourceinput: true, spec: *missing } }
  targets: { path: { kind: hcl, disablesourceinput: true, disableconditions: true, spec: *missing } }

go.mod sources:
  files: *module
  sources:
    go: { kind: golang/gomod }
    direct: { kind: golang/gomod, spec: { file: go.mod, module: example.com/direct } }
    indirect: { kind: golang/gomod, spec: { module: example.com/hidden, indirect: true } }
    replaced: { kind: golang/gomod, spec: { module: example.com/old, replace: true } }

go.mod sources that fail:
  files: *module
  sources:
    missing: { kind: golang/gomod, spec: { module: example.com/missing } }
    marker: { kind: golang/gomod, spec: { module: example.com/hidden } }

go.mod conditions:
  input: v1.2.0
  files: *module
  conditions:
    equal: { kind: golang/gomod, spec: { module: example.com/direct } }
    other: { kind: golang/gomod, spec: { module: example.com/direct, version: v1.3.0 } }
    go: { kind: golang/gomod, spec: { version: "1.21" } }
    present: { kind: golang/gomod, disablesourceinput: true, spec: { module: example.com/direct } }

a go.mod condition on a missing module:
  files: *module
  conditions: { absent: { kind: golang/gomod, spec: { module: example.com/missing } } }

go.mod targets:
  input: v1.3.0
  files: *module
  runs: [{}, {}]
  targets:
    go: { kind: golang/gomod, spec: { version: 1.22.3 } }
    direct: { kind: golang/gomod, spec: { module: example.com/direct } }
    indirect: { kind: golang/gomod, spec: { module: example.com/hidden, indirect: true } }

a go.mod replacement:
  input: v1.3.0
  files: *module
  targets: { fork: { kind: golang/gomod, spec: { module: example.com/old, replace: true, replaceversion: v1.0.0 } } }

an XML value after a comment:
  input: "2"
  files: { pom.xml: "<a><!-- c -->1</a>" }
  targets: { a: { kind: xml, spec: { <<: *x, path: /a } } }
  differs:
    xml targets on mixed content: { file pom.xml: "<a><!-- c -->2</a>" }

XML with two roots:
  files: { pom.xml: "<a>1</a><b>2</b>" }
  sources: { a: { kind: xml, spec: { <<: *x, path: /a } } }
  differs:
    xml that is not well-formed: { exit: 1, pipeline: failed, source a: failed }

an HCL condition on several files:
  files: { a.tf: "top = \"1\"\n", b.tf: "top = \"1\"\n" }
  conditions: { all: { kind: hcl, spec: { files: [a.tf, b.tf], path: top, value: "1" } } }
  differs:
    hcl conditions on several files: { condition all: success, exit: 0, pipeline: success }

an HCL value with an expression:
  input: "${var.other}"
  files: { main.tf: "top = \"1\"\n" }
  targets: { top: { kind: hcl, spec: { <<: *h, path: top } } }
  differs:
    "hcl escapes and ${…}": { file main.tf: "top = \"$${var.other}\"\n" }

a module version without its v:
  input: 1.3.0
  files: { go.mod: "module example.com/app\n\nrequire example.com/direct v1.2.0\n" }
  targets: { direct: { kind: golang/gomod, spec: { module: example.com/direct } } }
  differs:
    golang/gomod versions that Go refuses: { exit: 1, file go.mod: null, pipeline: failed, target direct: failed }

an XML filter without quotes:
  files: { a.xml: '<a><b c="d">1</b></a>' }
  conditions: { b: { kind: xml, disablesourceinput: true, spec: { file: a.xml, path: "/a/b[@c=d]", value: "1" } } }
  differs:
    xml filters such as [@a=b]: { exit: 1, pipeline: failed, condition b: failed }

XML 1.1:
  files: { a.xml: '<?xml version="1.1"?><a>1</a>' }
  sources: { a: { kind: xml, spec: { file: a.xml, path: /a } } }
  differs:
    xml entities, encodings and XML 1.1: { exit: 0, pipeline: success, source a: = 1 }

a module that is required twice:
  input: v1.2.0
  files: { go.mod: "module x.io/m\n\ngo 1.22\n\nrequire x.io/a v1.0.0\n\nrequire x.io/a v1.1.0\n" }
  targets: { a: { kind: golang/gomod, spec: { module: x.io/a } } }
  differs:
    golang/gomod repeated or damaged lines:
      file go.mod: "module x.io/m\n\ngo 1.22\n\nrequire x.io/a v1.2.0\n\nrequire x.io/a v1.2.0\n"
