import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { webPage } from "../../../../functions/api/page/index.ts";
import { built } from "../../../support/built.ts";
import { tempFolder } from "../../../support/folders.ts";
import { runProgram } from "../../../support/processes.ts";
import { gatewayEvent } from "../events.ts";

const ask = (request, env = {}) => webPage(env).fetch(new Request("http://service.test/", request));

test("the Lambda bundle serves the page by itself, as one small reply that its policy allows", async () => {
  const folder = tempFolder();
  cpSync(await built("api"), folder, { recursive: true });
  async function invoke(path) {
    const script = `console.log(JSON.stringify(await (await import("./index.js")).handler(${JSON.stringify(gatewayEvent(path))})))`;
    const { stdout } = await runProgram(process.execPath, ["--input-type=module", "-e", script], { cwd: folder });
    return JSON.parse(stdout);
  }
  const { statusCode, headers, body } = await invoke("/");
  expect([statusCode, headers["content-type"]]).toEqual([200, "text/html; charset=utf-8"]);
  expect(gzipSync(body).length).toBeLessThan(20_000);

  const policy = headers["content-security-policy"];
  expect(policy).toMatch(/^default-src 'none';(?!.*(unsafe|\*|http))/);
  for (const tag of ["script", "style"]) {
    const [, content] = new RegExp(`<${tag}>(.*?)</${tag}>`, "s").exec(body);
    expect(policy).toContain(`${tag}-src 'sha256-${createHash("sha256").update(content).digest("base64")}';`);
  }

  const holders = readdirSync(folder).filter((name) =>
    readFileSync(join(folder, name), "utf8").includes("<!doctype html>"),
  );
  expect(holders).toHaveLength(1);
  rmSync(join(folder, holders[0]));
  const withoutPage = await invoke("/openapi.json");
  expect(withoutPage.statusCode, "only the page's own route loads it").toBe(200);
});

test("is revalidated by its ETag, and is read-only", async () => {
  const etag = (await ask()).headers.get("etag");
  const known = { headers: { "if-none-match": `W/${etag}` } };
  expect((await ask(known)).status).toBe(304);
  expect((await ask(known, { GITHUB_SERVER_URL: "https://git.example" })).status).toBe(200);
  expect((await ask({ method: "POST" })).status).toBe(405);
});

test("names the operator's GitHub as text, without its credentials", async () => {
  const reply = await ask({}, { GITHUB_SERVER_URL: "https://me:secret@git.example/a&amp$'" });
  expect(await reply.text()).toContain(`<meta name="github-server" content="https://git.example/a&#38;amp$'">`);
});
