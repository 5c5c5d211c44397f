/** The main flow against a GitHub that someone else wrote. It has no GraphQL, as if it were an older Enterprise Server. */
import { createEmulator } from "emulate";
import { expect, it, onTestFinished } from "vitest";
import { runManifests } from "../../../support/manifests.ts";
import { BRANCH, PINS, pin } from "../support.ts";

it("opens, updates, rebuilds and closes a pull request on emulate", async () => {
  const token = "emulate-token";
  const seed = {
    tokens: { [token]: { login: "acme", scopes: ["repo", "user"] } },
    github: { users: [{ login: "acme" }], repos: [{ owner: "acme", name: "site", auto_init: true }] },
  };
  const emulator = await createEmulator({ service: "github", port: 0, seed });
  onTestFinished(() => emulator.close());
  const url = `http://127.0.0.1:${new URL(emulator.url).port}`;
  const api = async (method, path, body) => {
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
    return (await fetch(`${url}/repos/acme/site/${path}`, { method, headers, body: JSON.stringify(body) })).json();
  };
  const put = async (path, text) => {
    const { sha } = await api("GET", `contents/${path}`);
    await api("PUT", `contents/${path}`, { message: "By hand", content: Buffer.from(text).toString("base64"), sha });
  };
  const read = async (path) =>
    Buffer.from((await api("GET", `contents/${path}?ref=${BRANCH}`)).content, "base64").toString();
  const bump = async (version) => {
    const manifest = {
      name: "Bump",
      pipelineid: "bump",
      scms: { site: { kind: "github", spec: { owner: "acme", repository: "site", branch: "main" } } },
      targets: { a: pin("tool", version, { spec: { file: "deploy/pins.yaml", key: "tool", value: version } }) },
      actions: { pull: { kind: "github/pullrequest", scmid: "site", spec: { labels: ["deps"] } } },
    };
    const env = {
      GITHUB_TOKEN: token,
      GITHUB_SERVER_URL: url,
      GITHUB_API_URL: url,
      GITHUB_GRAPHQL_URL: `${url}/graphql`,
    };
    const { report, steps } = await runManifests(JSON.stringify(manifest), { env });
    const [{ error, publications }] = report.pipelines;
    return steps.a.error ?? error ?? `${publications[0].result} ${publications[0].pullRequest?.state}`;
  };
  await put("deploy/pins.yaml", PINS);
  await api("POST", "labels", { name: "deps", color: "ffffff" });

  expect([await bump("v2.0.0"), await bump("v2.0.0"), await bump("v3.0.0")]).toEqual([
    "published created",
    "unchanged unchanged",
    "published updated",
  ]);
  await put("news.txt", "news");
  expect(await bump("v3.0.0")).toBe("published unchanged");
  expect([await read("deploy/pins.yaml"), await read("news.txt")]).toEqual([
    PINS.replace("tool: v1", "tool: v3"),
    "news",
  ]);
  await put("deploy/pins.yaml", await read("deploy/pins.yaml"));
  expect(await bump("v3.0.0")).toBe("unchanged closed");
  expect(await api("GET", "pulls?state=all")).toMatchObject([{ state: "closed", labels: [{ name: "deps" }] }]);
});
