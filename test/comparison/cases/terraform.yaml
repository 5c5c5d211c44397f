.parts:
  - &trust { SSL_CERT_FILE: <certificate> }
  - &provider { type: provider, hostname: <terraform>, namespace: acme, name: cloud }
  - &versions
    versions.tf: |
      terraform {
        required_version = ">= 1.5"
        required_providers {
          cloud = {
            source  = "acme/cloud"
            version = "~> 1.9" # Keep in step
          }
          old = "1.0.0"
          bare = {
            source = "acme/bare"
          }
        }
      }

      provider "cloud" {
        version = "1.9.0"
      }
  - &lock
    .terraform.lock.hcl: |
      # This file is maintained automatically by "terraform init".

      provider "<terraform>/acme/cloud" {
        version     = "1.9.0"
        constraints = "~> 1.9"
        hashes = [
          "h1:old",
          "zh:old",
        ]
      }

      provider "registry.terraform.io/hashicorp/null" {
        version = "3.2.1"
        hashes = [
          "h1:other",
        ]
      }
  - &locked { file: .terraform.lock.hcl, provider: <terraform>/acme/cloud, platforms: [linux_amd64, darwin_arm64] }

registry sources:
  env: *trust
  sources:
    provider: { kind: terraform/registry, spec: *provider }
    raw: { kind: terraform/registry, spec: { type: provider, rawstring: <terraform>/acme/cloud } }
    range: { kind: terraform/registry, spec: { <<: *provider, versionfilter: { kind: semver, pattern: "<1.10" } } }
    module: { kind: terraform/registry, spec: { <<: *provider, type: module, name: network, targetsystem: aws } }

a provider that the registry lacks:
  env: *trust
  sources:
    missing: { kind: terraform/registry, spec: { <<: *provider, name: missing } }

registry conditions:
  env: *trust
  input: 1.9.0
  conditions:
    input: { kind: terraform/registry, spec: *provider }
    prerelease: { kind: terraform/registry, spec: { <<: *provider, version: 3.0.0-beta1 } }
    absent: { kind: terraform/registry, spec: { <<: *provider, version: 1.9.1 } }

a provider's constraint is set:
  files: *versions
  input: "~> 2.0"
  exact: true
  targets:
    cloud: { kind: terraform/provider, spec: { file: versions.tf, provider: cloud } }

a provider without a version:
  files: *versions
  input: 2.0.0
  targets:
    bare: { kind: terraform/provider, spec: { file: versions.tf, provider: bare } }

provider conditions:
  files:
    versions.tf: |
      terraform {
        required_providers {
          cloud = { source = "acme/cloud", version = "1.9.0" }
        }
      }
  input: 1.9.0
  conditions:
    same: { kind: terraform/provider, spec: { file: versions.tf, provider: cloud } }
    other: { kind: terraform/provider, spec: { file: versions.tf, provider: cloud, value: 2.0.0 } }

a lock file is updated, once:
  env: *trust
  files: *lock
  input: 1.10.0
  exact: true
  runs: [{}, {}]
  targets:
    lock: { kind: terraform/lock, spec: *locked }

a lock file keeps its constraints:
  env: *trust
  files: *lock
  input: 1.10.0
  exact: true
  targets:
    lock: { kind: terraform/lock, spec: { <<: *locked, skipconstraints: true } }
  conditions:
    stale hashes: { kind: terraform/lock, failwhen: true, spec: { <<: *locked, value: 1.9.0 } }

a version that cannot be locked:
  env: *trust
  files: *lock
  input: 9.9.9
  targets:
    lock: { kind: terraform/lock, spec: *locked }
