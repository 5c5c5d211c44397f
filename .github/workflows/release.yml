name: Release the Action

on:
  release:
    types: [released]
  workflow_dispatch:

permissions: {}

concurrency:
  group: release

jobs:
  publish:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          # Installing and testing run others' code, which must not find a token that can push.
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci
      - run: npx vitest run --project main test/functions/action
      - run: npm run build -- action
      - name: Commit the bundle to the v1 branch
        env:
          TOKEN: ${{ github.token }}
        run: |
          credentials=$(printf 'x-access-token:%s' "$TOKEN" | base64 | tr -d '\n')
          echo "::add-mask::$credentials"
          export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=http.extraheader GIT_CONFIG_VALUE_0="Authorization: Basic $credentials"
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"

          # The branch holds only what the runner needs, and keeps its history so that pinned commits stay.
          git read-tree --empty
          git add --force action.yml LICENSE dist/action
          parent=()
          existing=$(git ls-remote origin refs/heads/v1)
          if [ -n "$existing" ]; then
            git fetch --depth=1 origin refs/heads/v1
            parent=(-p FETCH_HEAD)
          fi
          commit=$(git commit-tree "$(git write-tree)" "${parent[@]}" -m "Build the Action from $GITHUB_SHA")
          git push origin "$commit:refs/heads/v1"
