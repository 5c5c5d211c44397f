.source: &list { file: list.json, query: ".[*]" }

order and names:
  files: { list.json: '["1.10","1.2","b","1.9"]' }
  sources:
    latest: { kind: json, spec: { <<: *list, versionfilter: { kind: latest } } }
    exact: { kind: json, spec: { <<: *list, versionfilter: { kind: latest, pattern: "1.2" } } }
    lex: { kind: json, spec: { <<: *list, versionfilter: { kind: lex } } }
    regex: { kind: json, spec: { <<: *list, versionfilter: { kind: regex, pattern: '^1\.[12]' } } }
    any regex: { kind: json, spec: { <<: *list, versionfilter: { kind: regex } } }
    flags: { kind: json, spec: { <<: *list, versionfilter: { kind: regex, pattern: "(?i)B" } } }

semver ranges:
  files:
    {
      list.json: '["0.0.3","0.0.4","0.2.1","0.3.0","v1.2.0","1.2.9","1.3.0-rc.1","1.4.5","2.0.0-rc.1","2.0.0","2.1.0-beta.2"]',
    }
  sources:
    default: { kind: json, spec: { <<: *list, versionfilter: { kind: semver } } }
    "*": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "*" } } }
    "1.2": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "1.2" } } }
    "1.x.x": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "1.x.x" } } }
    "~1": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "~1" } } }
    "~1.2": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "~1.2" } } }
    "~>1.2.0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "~>1.2.0" } } }
    "^1.2.0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "^1.2.0" } } }
    "^0.2": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "^0.2" } } }
    "^0.0.3": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "^0.0.3" } } }
    "1.2 - 1.4": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "1.2 - 1.4" } } }
    "0.2 || 1.2": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "0.2 || 1.2" } } }

semver comparisons:
  files:
    {
      list.json: '["0.0.3","0.0.4","0.2.1","0.3.0","v1.2.0","1.2.9","1.3.0-rc.1","1.4.5","2.0.0-rc.1","2.0.0","2.1.0-beta.2"]',
    }
  sources:
    ">1.2.0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: ">1.2.0" } } }
    ">= 1": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: ">= 1" } } }
    "=>v1.0.0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "=>v1.0.0" } } }
    "=<1.2": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "=<1.2" } } }
    "<1.2": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "<1.2" } } }
    ">=1.2, <2": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: ">=1.2, <2" } } }
    ">=1.2 <1.4": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: ">=1.2 <1.4" } } }
    "!=2.0.0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "!=2.0.0" } } }
    "<2, !=1.4": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "<2, !=1.4" } } }
    "=1.2.0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "=1.2.0" } } }
    "~0.0.0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "~0.0.0" } } }

semver prereleases:
  files:
    {
      list.json: '["0.0.3","0.0.4","0.2.1","0.3.0","v1.2.0","1.2.9","1.3.0-rc.1","1.4.5","2.0.0-rc.1","2.0.0","2.1.0-beta.2"]',
    }
  sources:
    ">=1.0.0-0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: ">=1.0.0-0" } } }
    ">= 1.0.0-0, <2": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: ">= 1.0.0-0, <2" } } }
    "*-0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "*-0" } } }
    "1.x.x-0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "1.x.x-0" } } }
    "~1.3-0": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "~1.3-0" } } }
    ">=1.3.0-rc.0 <=2.0.0-rc.9":
      { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: ">=1.3.0-rc.0 <=2.0.0-rc.9" } } }

lenient and strict parsing:
  files: { list.json: '["1.2.3","v1.3.0","1.4","V9.0.0","9.0.0.1","9.0.0rc1","release-9.0.0","01.05"]' }
  sources:
    lenient: { kind: json, spec: { <<: *list, versionfilter: { kind: semver } } }
    strict: { kind: json, spec: { <<: *list, versionfilter: { kind: semver, strict: true } } }

dates and suffixes as versions:
  files: { list.json: '["22.04","20240115","1.25-alpine","1.27.0-bookworm"]' }
  sources:
    "*": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "*" } } }
    "<100": { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: "<100" } } }
    ">=1.25.0-alpine <2":
      { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: ">=1.25.0-alpine <2" } } }

equal versions:
  files: { list.json: '["1.2","v1.2.0","1.2.0+b"]' }
  sources:
    semver: { kind: json, spec: { <<: *list, versionfilter: { kind: semver } } }
    captured: { kind: json, spec: { <<: *list, versionfilter: { kind: regex/semver, regex: '(\d\.\d)' } } }
  differs:
    Equal versions: { source semver: "= 1.2.0+b" }

captures:
  files: { list.json: '["app-1.9.0","app-1.10.0","lib-2.0.0","app_1_11_0","app-0.1.0"]' }
  sources:
    highest: { kind: json, spec: { <<: *list, versionfilter: { kind: regex/semver, regex: "app-(.*)" } } }
    range: { kind: json, spec: { <<: *list, versionfilter: { kind: regex/semver, regex: "-(.*)", pattern: "<1.10" } } }
    replaced:
      {
        kind: json,
        spec:
          {
            <<: *list,
            versionfilter: { kind: regex/semver, regex: "app.(.*)", replaceall: { pattern: _, replacement: "." } },
          },
      }
    replaced regex:
      {
        kind: json,
        spec:
          {
            <<: *list,
            versionfilter: { kind: regex, pattern: '1\.11', replaceall: { pattern: '(\d)_', replacement: "${1}." } },
          },
      }

a captured prerelease:
  files: { list.json: '["app-1.0.0","app-2.0.0-rc.1","new-0.1.0-rc.1"]' }
  sources:
    mixed: { kind: json, spec: { <<: *list, versionfilter: { kind: regex/semver, regex: "app-(.*)" } } }
    alone: { kind: json, spec: { <<: *list, versionfilter: { kind: regex/semver, regex: "new-(.*)" } } }
  differs:
    regex/semver without a pattern: { source mixed: = app-1.0.0 }

times:
  files:
    {
      list.json: '["2024-01-15","2023-12-31","2024-02-30","20240301","19991231","jammy-20240111","jammy-20231004","Mar-2021","Jan-2022"]',
    }
  sources:
    default: { kind: json, spec: { <<: *list, versionfilter: { kind: time } } }
    layout: { kind: json, spec: { <<: *list, versionfilter: { kind: time, pattern: "20060102" } } }
    names: { kind: json, spec: { <<: *list, versionfilter: { kind: time, pattern: Jan-2006 } } }
    captured:
      { kind: json, spec: { <<: *list, versionfilter: { kind: regex/time, pattern: "20060102", regex: "jammy-(.*)" } } }

a time that is written another way:
  files: { list.json: '["23.10","24.04"]' }
  sources:
    short: { kind: json, spec: { <<: *list, versionfilter: { kind: time, pattern: "06.1" } } }
  differs:
    A time that its layout writes differently: { source short: = 24.04 }

pep440:
  files: { list.json: '["1.4.2","1.10","1.10.post1","1.11rc1","2.0.dev1","1!0.1a1","junk"]' }
  sources:
    default: { kind: json, spec: { <<: *list, versionfilter: { kind: pep440 } } }
    ">=1,<1.10": { kind: json, spec: { <<: *list, versionfilter: { kind: pep440, pattern: ">=1,<1.10" } } }
    "~=1.4": { kind: json, spec: { <<: *list, versionfilter: { kind: pep440, pattern: "~=1.4" } } }
    "==1.10.*": { kind: json, spec: { <<: *list, versionfilter: { kind: pep440, pattern: "==1.10.*" } } }
    "<2": { kind: json, spec: { <<: *list, versionfilter: { kind: pep440, pattern: "<2" } } }
    "<=1.10": { kind: json, spec: { <<: *list, versionfilter: { kind: pep440, pattern: "<=1.10" } } }
    "!=1.10.*,<1.11": { kind: json, spec: { <<: *list, versionfilter: { kind: pep440, pattern: "!=1.10.*,<1.11" } } }
    ">=1.11rc1,<3": { kind: json, spec: { <<: *list, versionfilter: { kind: pep440, pattern: ">=1.11rc1,<3" } } }

filters that fail:
  files: { list.json: '["1.0.0","a"]' }
  sources:
    range: { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: ">1" } } }
    no kind: { kind: json, spec: { <<: *list, versionfilter: { kind: latest, pattern: "1.x" } } }
    constraint: { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: ">=1<2" } } }
    autodiscovery word: { kind: json, spec: { <<: *list, versionfilter: { kind: semver, pattern: minor } } }
    regex: { kind: json, spec: { <<: *list, versionfilter: { kind: regex, pattern: "(" } } }
    no group: { kind: json, spec: { <<: *list, versionfilter: { kind: regex/semver, regex: "1.*" } } }
    time: { kind: json, spec: { <<: *list, versionfilter: { kind: time } } }
    unknown: { kind: json, spec: { <<: *list, versionfilter: { kind: newest } } }

a filter's kind in upper case:
  files: { list.json: '["1.0.0"]' }
  sources:
    upper case: { kind: json, spec: { <<: *list, versionfilter: { kind: SemVer } } }
  differs:
    Letter case: { exit: 0, pipeline: success, source upper case: = 1.0.0 }

regexp is regex:
  files: { list.json: '["a1","b2","a3","b4"]' }
  sources:
    old: { kind: json, spec: { <<: *list, versionfilter: { kind: regexp, pattern: ^a } } }
  differs:
    More filters: { exit: 0, pipeline: success, source old: = a3 }

stable:
  files: { list.json: '["v1.0.0","v1.1.0","v2.0.0-rc.1","nightly"]' }
  sources:
    stable: { kind: json, spec: { <<: *list, versionfilter: { kind: stable } } }
  differs:
    More filters: { exit: 0, pipeline: success, source stable: = v1.1.0 }
