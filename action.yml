name: Bumpline latest tag
description: Finds the latest tag or release of a GitHub repository, or version of a package. A drop-in for oprypin/find-latest-tag.
inputs:
  repository:
    description: The repository, as owner/name, or a package, as TYPE:NAME.
    required: true
  prefix:
    description: Considers only tags that start with this text.
  regex:
    description: >-
      Considers only tags that match this JavaScript regular expression.
      For the kinds regex/semver and regex/time, a Go one whose first group is the version.
  exclude:
    description: Leaves out tags that match this JavaScript regular expression.
  releases-only:
    description: If true, considers only tags that have a release.
  sort-tags:
    description: >-
      If true, takes the greatest tag; if false, the first that GitHub lists.
      The default is true, but false for releases.
  kind:
    description: Chooses by another rule. One of stable, semver, regex/semver, time, regex/time, pep440, regex, lex, latest.
  pattern:
    description: By kind, a version constraint, a Go regular expression, a Go time layout or an exact name.
  strict:
    description: For the semver kinds. If true, takes only three numbers with no v in front.
  replaceall-pattern:
    description: For the regex kinds, a Go regular expression to replace before matching.
  replaceall-replacement:
    description: What replaces it. May hold $1, $2 and so on.
  type:
    description: Considers only releases of these types. A comma list of release, prerelease, draft and latest.
  min-age:
    description: Holds back what is newer than this, such as 7d.
  asset:
    description: Considers only releases with a file that matches this glob.
  registry:
    description: For a package, the URL of its registry, in place of the public one.
  token:
    description: The token for GitHub. Set it to an empty value to ask anonymously.
    default: ${{ github.token }}
outputs:
  tag:
    description: The whole name of the tag.
  version:
    description: The version in the tag, without its prefix.
  asset-url:
    description: With asset, the address of the first file that matches.
  asset-digest:
    description: That file's digest, such as sha256:…, if GitHub has one.
runs:
  using: node24
  # Built by the release workflow, and present only on the v1 branch.
  main: dist/action/index.js
branding:
  icon: tag
  color: blue
