name: Release the Actions

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]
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
      - run: npm run build -- action setup cli
      - name: Commit the bundles to the tag and to the v1 branch
        env:
          TOKEN: ${{ github.token }}
        run: |
          credentials=$(printf 'x-access-token:%s' "$TOKEN" | base64 | tr -d '\n')
          echo "::add-mask::$credentials"
          export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=http.extraheader GIT_CONFIG_VALUE_0="Authorization: Basic $credentials"
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"

          bundles=(dist/action dist/setup dist/cli)

          # The tag moves to a child of its commit, which has the bundles too.
          if [ "$GITHUB_REF_TYPE" = tag ]; then
            git add --force "${bundles[@]}"
            commit=$(git commit-tree "$(git write-tree)" -p HEAD -m "Build the Actions for $GITHUB_REF_NAME")
            git push --force origin "$commit:refs/tags/$GITHUB_REF_NAME"
          fi

          # The branch holds only what the runner needs, and keeps its history so that pinned commits stay.
          git read-tree --empty
          git add --force action.yml setup/action.yml LICENSE "${bundles[@]}"
          parent=()
          existing=$(git ls-remote origin refs/heads/v1)
          if [ -n "$existing" ]; then
            git fetch --depth=1 origin refs/heads/v1
            parent=(-p FETCH_HEAD)
          fi
          commit=$(git commit-tree "$(git write-tree)" "${parent[@]}" -m "Build the Actions from $GITHUB_SHA")
          git push origin "$commit:refs/heads/v1"
