/** The real Dockerfile, and the real runner in it. Needs root on Linux, buildah, debootstrap and Go. */
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { buildImage } from "../../support/aws/image.ts";
import { addProject, applying, commitsIn, manifest, shell } from "../../support/aws/projects.ts";
import { useDeployment } from "../../support/aws/use-deployment.ts";

const canBuild = process.platform === "linux" && process.arch === "x64" && process.getuid() === 0;
if (!canBuild) console.log("NOTICE: the task's image is built only as root on x86-64 Linux, so that is skipped.");

/** What each command must print. */
const TOOLS = {
  user: ["id -u; id -G", /^10001\n10001$/],
  yq: ["yq --version; echo 'a: {b: 1.10}' | yq .a.b", /mikefarah\/yq.* v4\.54\.3\n1\.10$/],
  gh: ["gh --version", /^gh version 2\.23\./],
  python: [`python3 -c 'import json, ssl, urllib.request; print(json.dumps([1]))'`, /^\[1\]$/],
  ssh: ["ssh -G example.invalid | grep '^user '; command -v ssh-keyscan", /^user bumpline\n.*ssh-keyscan$/],
  node: ["node --version", /^v24\./],
  json: [`echo '{"a":"b"}' | jq -r .a | gawk '{ print $1 }' | sed s/b/c/ | grep c`, /^c$/],
  archives: ["echo a > a; zip -q a.zip a; unzip -p a.zip | xz | xz -d; file -b a; rm a a.zip", /^a\nASCII text$/],
  others: [
    "for t in curl wget git gpg make patch diff bash; do $t --version > /dev/null || exit; done; echo ok",
    /^ok$/,
  ],
  setuid: ["find /usr /opt -type f -perm /6000 | wc -l", /^0$/],
  runner: ["test ! -r /proc/$PPID/environ && test ! -w /opt/bumpline/runner/index.js && echo closed", /^closed$/],
  home: ["echo $HOME; touch ~/file", /^\/home\/bumpline$/],
};

describe.runIf(canBuild)("the task's image", () => {
  const site = useDeployment();
  let image;
  beforeAll(async () => {
    const { stack } = site.aws;
    image = await buildImage(stack.assetOf(stack.one("ECS::TaskDefinition").ContainerDefinitions.at(-1).Image));
  }, 1_800_000);
  afterAll(() => image?.remove());

  async function run(id, pipeline) {
    site.aws.around.Shell = (pass) => pass({ launch: image.launch, env: { BUMPLINE_COMMAND_UID: "10001" } });
    await site.push(id, pipeline);
    const outcome = await site.run(id);
    expect(outcome.error, site.aws.logs.slice(-8).join("")).toBeNull();
    return outcome;
  }

  it("runs each of its tools as the unprivileged user", async () => {
    const sources = Object.fromEntries(Object.entries(TOOLS).map(([id, [command]]) => [id, shell(command)]));
    sources.npm = { kind: "shell", spec: { command: "npm config get cache", environments: [{ name: "PATH" }] } };
    const { steps } = await run("tools", { manifests: { "a.yaml": manifest("tools", { sources }) } });
    for (const [id, [, printed]] of Object.entries(TOOLS))
      expect.soft(steps[id].value ?? steps[id].error, id).toMatch(printed);
    expect(steps.npm).toMatchObject({ value: "/home/bumpline/.npm" });
  }, 300_000);

  it("clones, edits with yq, commits and pushes", async () => {
    const { repository, bump } = addProject(site.github, "image");
    const command = `edit() { V=$1 yq -i '.locked = strenv(V)' app.yaml && git status --short; }; edit`;
    const { result, pipelines } = await run("image", applying({ "a.yaml": bump({ scm: "git", command }) }));
    expect(result, JSON.stringify(pipelines)).toBe("changed");
    expect(repository.git(["show", `${Object.keys(commitsIn(repository))[0]}:app.yaml`])).toContain("locked: v1.2.0");
  }, 300_000);
});
