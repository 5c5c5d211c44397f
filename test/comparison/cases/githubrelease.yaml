.repositories:
  - &tool { url: <github>, token: stand-in-token, owner: acme, repository: tool }
  - &mono { <<: *tool, repository: mono }
  - &tagged { <<: *tool, repository: tagged }

the newest release wins by default:
  sources:
    plain: { kind: githubrelease, spec: *tool }
    latest: { kind: githubrelease, spec: { <<: *tool, versionfilter: { kind: latest } } }
    exact: { kind: githubrelease, spec: { <<: *tool, versionfilter: { pattern: v1.9.0 } } }

version filters:
  sources:
    semver: { kind: githubrelease, spec: { <<: *tool, versionfilter: { kind: semver } } }
    range: { kind: githubrelease, spec: { <<: *tool, versionfilter: { kind: semver, pattern: "~1.10" } } }
    regex: { kind: githubrelease, spec: { <<: *tool, versionfilter: { kind: regex, pattern: 'v1\.9' } } }
    lex: { kind: githubrelease, spec: { <<: *mono, versionfilter: { kind: lex } } }
    captured: { kind: githubrelease, spec: { <<: *mono, versionfilter: { kind: regex/semver, regex: "chart-(.*)" } } }

type filters:
  sources:
    prerelease: { kind: githubrelease, spec: { <<: *tool, typefilter: { prerelease: true } } }
    draft: { kind: githubrelease, spec: { <<: *tool, typefilter: { draft: true } } }
    release: { kind: githubrelease, spec: { <<: *tool, typefilter: { release: true } } }
    both: { kind: githubrelease, spec: { <<: *tool, typefilter: { release: true, prerelease: true } } }
    latest: { kind: githubrelease, spec: { <<: *tool, typefilter: { latest: true, prerelease: true } } }
    none: { kind: githubrelease, spec: { <<: *tool, typefilter: { release: false } } }

keys:
  sources:
    tagname: { kind: githubrelease, spec: { <<: *tool, key: tagname } }
    name: { kind: githubrelease, spec: { <<: *tool, key: name } }
    taghash: { kind: githubrelease, spec: { <<: *tool, key: taghash } }
    hash: { kind: githubrelease, spec: { <<: *tool, key: hash, versionfilter: { kind: semver } } }
    title: { kind: githubrelease, spec: { <<: *tool, key: title } }

the title of a release that is not the newest:
  sources:
    title: { kind: githubrelease, spec: { <<: *tool, key: title, versionfilter: { kind: semver } } }
  differs:
    "githubrelease key: title": { source title: = Second edition }

older spellings:
  sources:
    old: { kind: githubRelease, spec: { <<: *tool, username: bot, versionFilter: { Kind: semver, Pattern: "<2" } } }

a winner on the second page:
  sources:
    highest: { kind: githubrelease, spec: { <<: *tool, repository: many, versionfilter: { kind: semver } } }
    oldest: { kind: githubrelease, spec: { <<: *tool, repository: many, versionfilter: { kind: regex, pattern: v9 } } }

a capture after a slash:
  sources:
    bare:
      { kind: githubrelease, spec: &cli { <<: *mono, versionfilter: { kind: regex/semver, regex: "@acme/cli/(.*)" } } }
    transformed: { kind: githubrelease, spec: *cli, transformers: [trimprefix: "@acme/"] }
  differs:
    githubrelease with regex/semver: { source bare: = 4.10.0 }

tags stand in for releases:
  sources:
    newest: { kind: githubrelease, spec: *tagged }
    highest: { kind: githubrelease, spec: { <<: *tagged, versionfilter: { kind: semver } } }
    previews: { kind: githubrelease, spec: { <<: *tool, repository: previews } }

the hash of a tag that stands in:
  sources:
    hash: { kind: githubrelease, spec: { <<: *tagged, key: taghash } }
  differs:
    "githubrelease key: taghash on tags": { source hash: = a5e74d0c94a88c06f4166b77717b8ef75e237d54 }

sources that find nothing:
  sources:
    typed: { kind: githubrelease, spec: { <<: *tagged, typefilter: { release: true } } }
    unmatched: { kind: githubrelease, spec: { <<: *tool, versionfilter: { kind: semver, pattern: ">5" } } }
    empty: { kind: githubrelease, spec: { <<: *tool, repository: empty } }
    missing: { kind: githubrelease, spec: { <<: *tool, repository: missing } }
    key: { kind: githubrelease, spec: { <<: *tool, key: body } }

a wrong token:
  sources:
    denied: { kind: githubrelease, spec: { <<: *tool, token: wrong-token } }

no token:
  sources:
    public: { kind: githubrelease, spec: { url: <github>, owner: acme, repository: tool } }
  differs:
    githubrelease without a token: { exit: 0, pipeline: success, source public: = v1.10.4 }

GITHUB_TOKEN is the last resort:
  env: { GITHUB_TOKEN: stand-in-token }
  sources:
    draft: { kind: githubrelease, spec: { url: <github>, owner: acme, repository: tool, typefilter: { draft: true } } }

UPDATECLI_GITHUB_TOKEN beats the manifest:
  env: { UPDATECLI_GITHUB_TOKEN: stand-in-token }
  sources:
    release: { kind: githubrelease, spec: { <<: *tool, token: wrong-token } }

conditions:
  input: v1.10.3
  conditions:
    input: { kind: githubrelease, spec: *tool }
    tag: { kind: githubrelease, spec: { <<: *tool, tag: v2.0.0 } }
    absent: { kind: githubrelease, spec: { <<: *tool, tag: 2.0.0 } }
    prerelease: { kind: githubrelease, spec: { <<: *tool, tag: v2.1.0-rc.1 } }
    typed: { kind: githubrelease, spec: { <<: *tool, tag: v2.1.0-rc.1, typefilter: { prerelease: true } } }
    filtered: { kind: githubrelease, spec: { <<: *tool, versionfilter: { kind: semver, pattern: ">=2" } } }
    title: { kind: githubrelease, spec: { <<: *tool, tag: Backport, key: title } }
    fallback: { kind: githubrelease, spec: { <<: *tagged, tag: v1.2.0 } }

a condition on a hash:
  sources:
    hash: { kind: githubrelease, spec: &hash { <<: *tool, key: taghash } }
  conditions:
    known: { kind: githubrelease, spec: *hash }

a condition on a repository with nothing:
  conditions:
    empty: { kind: githubrelease, spec: { <<: *tool, repository: empty, tag: v1 } }

there is no target:
  input: v1
  targets:
    release: { kind: githubrelease, spec: *tool }

fields that a filter does not use:
  sources:
    regex: { kind: githubrelease, spec: { <<: *tool, versionfilter: { kind: semver, regex: "(", strict: false } } }
    lex: { kind: githubrelease, spec: { <<: *tool, versionfilter: { kind: lex, pattern: v1 } } }
    empty: { kind: githubrelease, spec: { <<: *tool, key: "", versionfilter: { kind: "", pattern: "" } } }
    slash: { kind: githubrelease, spec: { <<: *tool, url: <github>/ } }

a condition with a filter and nothing to look for:
  conditions: { filter: { kind: githubrelease, spec: { <<: *tool, versionfilter: { kind: semver } } } }

a condition with a filter that is invalid:
  conditions:
    {
      filter: { kind: githubrelease, spec: { <<: *tool, tag: v2.0.0, versionfilter: { kind: semver, pattern: junk } } },
    }
  differs:
    An invalid pattern: { condition filter: failed, exit: 1, pipeline: failed }

semver leaves out prereleases that the type filter lets in:
  sources:
    semver:
      {
        kind: githubrelease,
        spec: { <<: *tool, typefilter: &all { release: true, prerelease: true }, versionfilter: { kind: semver } },
      }
    any:
      { kind: githubrelease, spec: { <<: *tool, typefilter: *all, versionfilter: { kind: semver, pattern: ">=0-0" } } }
