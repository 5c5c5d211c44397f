import { createHash } from "node:crypto";
import { afterAll, afterEach, expect, it } from "vitest";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import lock from "../../../core/kinds/terraform/lock.ts";
import provider from "../../../core/kinds/terraform/provider.ts";
import lookUp from "../../../core/kinds/terraform/registry.ts";
import { startTerraformRegistry } from "../../stand-ins/terraform.ts";
import { runKind } from "../../support/steps.ts";
import { zipOf } from "../../support/zip.ts";
import { readIn, rolesOf } from "./files/support.ts";

const registry = await startTerraformRegistry({ "acme/cloud": ["1.0.0", "2.0.0"] }, { token: "secret" });
afterAll(registry.close);
afterEach(() => {
  registry.intercept = undefined;
});

const address = `${registry.host}/acme/cloud`;
const login = { credentials: { [registry.host]: { token: "secret" } } };
const context = {
  http: createHttpClient({ env: { SSL_CERT_FILE: registry.certificateFile } }),
  readSettings: async () => Buffer.from(JSON.stringify(login)),
};
const relock = (text) =>
  runKind(
    lock,
    "target",
    { file: "f", provider: address, platforms: ["linux_amd64"] },
    { ...context, files: { f: text }, input: "2.0.0" },
  );
const LOCK = `provider "${address}" {\r\n  version = "1.0.0"\r\n}\r\n`;

it("logs in with Terraform's own variable or file", async () => {
  const ask = (overrides) =>
    runKind(lookUp, "source", { type: "provider", rawstring: address }, { ...context, ...overrides });
  const readSettings = async () => undefined;
  await expect(ask({ readSettings })).rejects.toThrow("401");
  const env = { [`TF_TOKEN_${registry.host.replaceAll(".", "_")}`]: "secret" };
  expect([(await ask({})).value, (await ask({ readSettings, env })).value]).toEqual(["2.0.0", "2.0.0"]);
});

it("adds checksums with the file's line ends, and sends no token with a download", async () => {
  const { folder } = await relock(LOCK);
  expect(readIn(folder, "f")).toMatch(/"2\.0\.0"\r\n {2}hashes = \[\r\n( {4}"(h1|zh):\S+",\r\n){6} {2}\]\r\n\}\r\n$/);
  expect(registry.requests.filter(({ path, headers }) => path.startsWith("/files") && headers.authorization)).toEqual(
    [],
  );
});

it.each([
  ["linux_amd64", "other bytes", "does not match its checksum"],
  ["SHA256SUMS", `${"0".repeat(64)}  other.zip`, "that its publisher does not list"],
  ["SHA256SUMS", '", "h1:added', "is not a list of checksums"],
])("refuses a %s of %j", async (file, body, message) => {
  registry.intercept = ({ path }) => (path === `/files/cloud/2.0.0/${file}` ? { body } : undefined);
  await expect(relock(LOCK)).rejects.toThrow(message);
});

it("sets a constraint by the provider's address, and writes nothing but a constraint", async () => {
  const text = (version) =>
    `terraform {\n required_providers {\n  a={version="${version}",source="Acme/Cloud"}\n }\n}\n`;
  const { write } = rolesOf(provider);
  expect(await write(text("1.0"), { provider: "acme/cloud" }, ">= 2, < 3")).toBe(text(">= 2, < 3"));
  await expect(write(text("1.0"), { provider: "a" }, '${file("x")}')).rejects.toThrow("is not a version constraint");
});

it("gives a package with a folder the checksum that Terraform 1.11 gives it", async () => {
  const body = zipOf({ "terraform-provider-b_v1.0.0": "hello".repeat(50), "d/": "", "d/x": "y" });
  const shasum = createHash("sha256").update(body).digest("hex");
  registry.intercept = ({ path }) => {
    if (path.includes("/download/")) return { json: { filename: "p", download_url: "/p", shasums_url: "/s", shasum } };
    return { "/p": { body }, "/s": { body: `${shasum}  p\n` } }[path];
  };
  expect(readIn((await relock(LOCK)).folder, "f")).toContain("h1:ef9ur4BWiuGGLm/YnCta1MzfT7yVLF2wYSt+4wuRtkM=");
});
