/** `/v1/packages` and `bumpline latest TYPE:NAME` against real registries, directly and through the proxy. */
import { beforeAll, describe, expect, it } from "vitest";
import { bumpline } from "../support/processes.ts";
import { startService } from "../support/service.ts";
import {
  createAuthority,
  forFile,
  startImageRegistry,
  startNginx,
  startNpmRegistry,
  startProxy,
  startPythonIndex,
} from "./start/index.ts";
import { createRepository, mavenMetadata, NO_DNS } from "./support.ts";

const authority = createAuthority();
const [images, npm, python, web, proxy] = await Promise.all(
  [
    startImageRegistry({ authority }),
    startNpmRegistry(),
    startPythonIndex({}),
    startNginx({ authority }),
    startProxy(),
  ].map(forFile),
);
for (const tag of ["1.9.0", "1.10.0", "1.10", "1.11.0-rc.1", "latest"]) await images.pushImage("team/app", tag);
for (const version of ["3.0.0", "3.1.0"]) await npm.publish("tool", version);
for (const version of ["5.9", "5.10", "6.0rc1"]) python.publish("my_tool", version);
createRepository(web.repositories, "tool.git", { "a.txt": "a" });
web.add({
  "charts/index.yaml": "apiVersion: v1\nentries:\n  app:\n  - version: 7.1.0\n  - version: 7.0.0\n",
  "maven/org/acme/tool/maven-metadata.xml": mavenMetadata("8.0", "8.1"),
  "go/corp.test/tool/@v/list": "v0.9.0\nv0.11.0\n",
  "crates/to/ol/tool": '{"vers":"2.0.0"}\n{"vers":"2.1.0","yanked":true}\n',
});

describe.each([
  ["directly", "127.0.0.1", {}],
  ["through the proxy", "registry.corp.test", { ...NO_DNS, ...proxy.env, BUMPLINE_HOSTED_PROXY: "true" }],
])("%s", (_way, host, proxyEnv) => {
  const site = `https://${host}:${web.port}`;
  const env = { ...proxyEnv, SSL_CERT_FILE: authority.file };
  let service;
  beforeAll(async () => {
    // With no lifetime, the second question revalidates the first one's list.
    service = await startService({ ...env, BUMPLINE_LOOKUP_HOSTS: host, BUMPLINE_CACHE_TTL: "0" });
    return () => service.stop();
  });

  it.each([
    ["docker", `${host}:${images.port}/team/app`, "", "1.10.0"],
    ["helm", "app", `${site}/charts`, "7.1.0"],
    ["npm", "tool", `http://${host}:${npm.port}`, "3.1.0"],
    ["pypi", "My.Tool", `http://${host}:${python.port}/simple`, "5.10"],
    ["maven", "org.acme:tool", `${site}/maven`, "8.1"],
    ["go", "corp.test/tool", `${site}/go`, "v0.11.0"],
    ["cargo", "tool", `${site}/crates`, "2.0.0"],
    ["git", `${host}:${web.port}/git-public/tool`, "", "v1.1.0"],
  ])("%s:%s", async (type, name, registry, tag) => {
    for (const _time of [1, 2]) {
      const reply = await fetch(`${service.url}/v1/packages/${type}/${name}?registry=${registry}`);
      expect(await reply.json()).toMatchObject({ tag, stale: false });
    }
    const printed = await bumpline(["latest", `${type}:${name}`, `--registry=${registry}`], { env });
    expect(printed).toMatchObject({ code: 0, stdout: `${tag}\n` });
  });
});
