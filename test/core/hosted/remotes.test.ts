import { expect, it } from "vitest";
import { manifest, startService, useTables } from "./service.ts";

const newTable = useTables();
const reading = (url) => ({
  scms: { site: { kind: "git", spec: { url } } },
  sources: { a: { kind: "file", scmid: "site", spec: { file: "a" } } },
});
const listing = (url) => ({ sources: { a: { kind: "gittag", spec: { url } } } });
const following = (url) => ({ sources: { a: { kind: "gitref", spec: { url, ref: "v1" } } } });
const crawling = (url) => ({ scms: reading(url).scms, autodiscovery: { scmid: "site", crawlers: { dockerfile: {} } } });

it("a push refuses a git remote that no hosted run can reach, and stores nothing", async () => {
  const { call } = await startService(newTable());
  const push = (parts) => call("PUT", "/v1/pipelines/p", { manifests: { "m.yaml": manifest(parts) } });
  for (const url of ["git@git.example:a/b.git", "ssh://me:hunter2@git.example/b", "git://git.example/b", "../b"]) {
    for (const parts of [reading(url), listing(url), following(url), crawling(url)]) {
      const { status, text } = await push(parts);
      expect([status, text]).toEqual([400, expect.stringContaining("over http or https only")]);
      expect(text).not.toContain("hunter2");
    }
  }
  expect((await call("GET", "/v1/pipelines/p")).status).toBe(404);

  const unused = { ...reading("git@git.example:a/b.git"), ...listing("https://git.example/b") };
  expect((await push(unused)).status).toBeLessThan(300);
});
