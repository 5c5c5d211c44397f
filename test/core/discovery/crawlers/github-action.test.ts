import { expect, test } from "vitest";
import { found, titles, updated } from "../support.ts";

const [OLD, NEW] = ["1a".repeat(20), "2b".repeat(20)];
const FILE = ".github/workflows/ci.yml";
const workflow = (step) => ({ [FILE]: `jobs:\n  a:\n    steps:\n      - ${step}\n` });
const versions = ["v3", "v4", "v3.1.0", "v4.2.0", "v5.0.0-beta.1"];

test.each([
  [false, "uses: a/b@v3 # why", "uses: a/b@v4 # why"],
  [false, "uses: 'a/b/sub@v3.1.0'", "uses: 'a/b/sub@v4.2.0'"],
  [false, `uses: a/b@${OLD} # v3.1.0, audited`, `uses: a/b@${NEW} # v4.2.0, audited`],
  [false, `uses: "a/b@${OLD}"  #tag=v3`, `uses: "a/b@${NEW}"  #tag=v4`],
  [false, `uses: a/b@${OLD} # ratchet:a/b@v3`, `uses: a/b@${NEW} # ratchet:a/b@v4`],
  [false, `uses: a/b@${OLD} # main`, `uses: a/b@${NEW} # main`],
  [false, `uses: a/b@${OLD} # 3.1.0`, `uses: a/b@${NEW} # v4.2.0`],
  [false, `uses: a/b@${OLD} #\u00a0v3.1.0`, `uses: a/b@${NEW} #\u00a0v4.2.0`],
  [false, `uses: a/b@${OLD} # Pinned to v3.1.0.`, `uses: a/b@${NEW} # Pinned to v4.2.0.`],
  [false, `uses: a/b@${OLD} # tag: v3`, `uses: a/b@${NEW} # tag: v4`],
  [false, `uses: a/b@${OLD} # v3: audited`, `uses: a/b@${NEW} # v4: audited`],
  [false, `uses: a/b@${OLD} # https://x/releases/tag/v3`, `uses: a/b@${NEW} # https://x/releases/tag/v4`],
  [false, `uses: a/b@${OLD} # ratchet:exclude`, `uses: a/b@${OLD} # ratchet:exclude`],
  [false, "uses: a/b@main", "uses: a/b@main"],
  [true, "uses: a/b@main", `uses: a/b@${NEW} # main`],
  [true, 'uses: "a/b@v3" # why', `uses: "a/b@${NEW}" # v4 # why`],
  [true, "uses: a/b@v3 # v3", `uses: a/b@${NEW} # v4`],
  [true, "uses: a/b@v3 # v3.1.0", `uses: a/b@${NEW} # v4`],
  [true, "uses: a/b@v3 # 2 retries", `uses: a/b@${NEW} # v4 # 2 retries`],
  [true, "{ uses: a/b@v3, name: x }", "{ uses: a/b@v4, name: x }"],
  [true, "uses: >-\n          a/b@v3", "uses: >-\n          a/b@v4"],
])("with digest: %s, %s", async (digest, before, after) => {
  const update = (files) => updated(files, "github/action", { versions, digest: NEW }, { digest });
  expect(await update(workflow(before))).toEqual(workflow(after));
  expect(await update(workflow(after))).toEqual(workflow(after));
});

const files = {
  [FILE]: `jobs:
  call:
    uses: org/flows/.github/workflows/go.yml@v1
  local:
    uses: ./.github/workflows/own.yml
  test:
    container: node:20
    services:
      db: { image: "postgres:15" }
    steps:
      - run: echo \${{ github.sha }}
      - uses: docker://alpine:3.18
      - uses: a/b@${OLD}
`,
  "tool/action.yml": "runs:\n  using: docker\n  image: docker://tool:edge\n",
  "other/ci.yml": "jobs: { a: { uses: a/b@v1 } }",
};

test("finds reusable workflows, containers, services and images", async () => {
  expect(await found(files, "gitea/action")).toEqual([
    `${FILE}:3 org/flows v1`,
    `${FILE}:7 node 20`,
    `${FILE}:9 postgres 15`,
    `${FILE}:12 alpine 3.18`,
    `${FILE}:13 a/b ${OLD} (it is pinned to a commit, and no comment names the version)`,
    "tool/action.yml:3 tool edge",
  ]);
});

test("names manifests as Updatecli does", async () => {
  expect(
    await titles(files, "github/action", { only: [{ actions: { "org/flows": "", node: ">=20", tool: "" } }] }),
  ).toEqual([
    "deps: bump org/flows/.github/workflows/go.yml GitHub workflow",
    'deps: bump Docker image digest for "node"',
    'deps: bump Docker image digest "tool"',
  ]);
});
