import { expect, test } from "vitest";
import { createHttpClient } from "../../../../core/clients/http/client.ts";
import { startNpm } from "../../../stand-ins/npm.ts";
import { serve } from "../../../stand-ins/serve.ts";
import { runManifests } from "../../../support/manifests.ts";
import { started, stepsOf } from "../../kinds/remote/support.ts";

const specsFor = (url) => ({
  maven: { repository: url, groupid: "o.g", artifactid: "a" },
  helmchart: { url, name: "a" },
  npm: { url, name: "a" },
  pypi: { url, name: "a" },
  http: { url },
  golang: { url },
  "golang/module": { proxy: url, module: "x.io/a" },
  jenkins: { url },
  temurin: { url },
});

test.each(["http://ann:hunter2@", "http://ann:hunter/2@", "http://ann:hunter#2@", "oci://ann:hunter2@"])(
  "no kind shows the password in %s, even when the server repeats it",
  async (start) => {
    const server = await started(
      serve(({ headers }) => ({ status: 400, json: { error: `${headers.authorization}` } })),
    );
    const specs = Object.entries(specsFor(server.url.replace("http://", start)));
    const sources = Object.fromEntries(specs.map(([kind, spec], at) => [`s${at}`, { kind, spec }]));
    const { report, results } = await runManifests(JSON.stringify({ sources }));
    expect(Object.values(results)).toEqual(specs.map(() => "failed"));
    expect(JSON.stringify(report)).not.toMatch(new RegExp(`hunter|${btoa("ann:hunter2")}`));
  },
);

test.each(["http", "helmchart"])("nor does %s when the scheme is left out", async (kind) => {
  const { value } = stepsOf(kind, specsFor("ann:hunter2@127.0.0.1")[kind], { http: createHttpClient() });
  const error = await value({}).catch(String);
  expect(error).toContain("127.0.0.1");
  expect(error).not.toContain("hunter");
});

test.each(Object.keys(specsFor("")))("%s sends its login to its own host only", async (kind) => {
  const other = await started(serve(() => ({ status: 401 })));
  const own = await started(serve(() => ({ status: 302, headers: { location: other.url } })));
  const asking = stepsOf(kind, specsFor(own.url.replace("//", "//ann:hunter2@"))[kind]).value({});
  await expect(asking).rejects.toMatchObject({ fault: "denied" });
  expect(own.requests[0].headers.authorization).toBe(`Basic ${btoa("ann:hunter2")}`);
  expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
});

test("a token that was read from a file may keep its line end", async () => {
  const { url } = await started(startNpm({ a: { latest: "1.0.0", versions: { "1.0.0": "" } } }, { token: "secret" }));
  expect(await stepsOf("npm", { name: "a", url, registrytoken: "secret\n" }).value({})).toBe("1.0.0");
});
