/** `/v1/packages` and `bumpline latest TYPE:NAME` against real registries, one of them under a private CA. */
import { afterAll, expect, it } from "vitest";
import { bumpline } from "../support/processes.ts";
import { startService } from "../support/service.ts";
import {
  createAuthority,
  forFile,
  startImageRegistry,
  startNginx,
  startNpmRegistry,
  startPythonIndex,
} from "./start/index.ts";
import { createRepository } from "./support.ts";

const authority = createAuthority();
const [images, npm, python, web] = await Promise.all(
  [startImageRegistry({ auth: "token" }), startNpmRegistry(), startPythonIndex({}), startNginx({ authority })].map(
    forFile,
  ),
);
for (const tag of ["1.9.0", "1.10.0", "1.10", "1.11.0-rc.1", "latest"]) await images.pushImage("team/app", tag);
for (const version of ["3.0.0", "3.1.0"]) await npm.publish("tool", version);
for (const version of ["5.9", "5.10", "6.0rc1"]) python.publish("my_tool", version);
createRepository(web.repositories, "tool.git", { "a.txt": "a" });
web.add({
  "charts/index.yaml": "apiVersion: v1\nentries:\n  app:\n  - version: 7.1.0\n  - version: 7.0.0\n",
  "maven/org/acme/tool/maven-metadata.xml":
    "<metadata><versioning><release>8.1</release><versions><version>8.0</version><version>8.1</version></versions></versioning></metadata>",
  "go/corp.test/tool/@v/list": "v0.9.0\nv0.11.0\n",
  "crates/to/ol/tool": '{"vers":"2.0.0"}\n{"vers":"2.1.0","yanked":true}\n',
});

const site = `https://127.0.0.1:${web.port}`;
const env = { SSL_CERT_FILE: authority.file };
// With no lifetime, the second question revalidates the first one's list.
const service = await startService({ ...env, BUMPLINE_LOOKUP_HOSTS: "127.0.0.1", BUMPLINE_CACHE_TTL: "0" });
afterAll(() => service.stop());

it.each([
  ["docker", `127.0.0.1:${images.port}/team/app`, "", "1.10.0"],
  ["helm", "app", `${site}/charts`, "7.1.0"],
  ["npm", "tool", npm.url, "3.1.0"],
  ["pypi", "My.Tool", `${python.url}/simple`, "5.10"],
  ["maven", "org.acme:tool", `${site}/maven`, "8.1"],
  ["go", "corp.test/tool", `${site}/go`, "v0.11.0"],
  ["cargo", "tool", `${site}/crates`, "2.0.0"],
  ["git", `127.0.0.1:${web.port}/git-public/tool`, "", "v1.1.0"],
])("%s:%s", async (type, name, registry, tag) => {
  for (const _time of [1, 2]) {
    const reply = await fetch(`${service.url}/v1/packages/${type}/${name}?registry=${registry}`);
    expect(await reply.json()).toMatchObject({ tag, stale: false });
  }
  const printed = await bumpline(["latest", `${type}:${name}`, `--registry=${registry}`], { env });
  expect(printed).toMatchObject({ code: 0, stdout: `${tag}\n` });
});
