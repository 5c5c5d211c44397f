/** A company's network: its own certificate authority, and a proxy as the only way out. */
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { createServer } from "node:tls";
import { describe, expect, it, onTestFinished } from "vitest";
import { stringify } from "yaml";
import { tempFolder } from "../support/folders.ts";
import { bumpline, runProgram } from "../support/processes.ts";
import { startService } from "../support/service.ts";
import { freePort } from "./start/daemon.ts";
import { createAuthority, forFile, LOGIN, PROXY_PASSWORD, startNginx, startProxy } from "./start/index.ts";
import { createRepository, NO_DNS, run } from "./support.ts";
import { NODE_24 } from "./tools.ts";

const authority = createAuthority();
const [web, proxy] = await Promise.all([startNginx({ authority }), startProxy()].map(forFile));
web.add({ "version.txt": "9.0.0" });
createRepository(web.repositories, "site.git", { "pins.yaml": "tool: v1.0.0\n" }, { objectFormat: "sha256" });
const pem = readFileSync(authority.file, "utf8");

/** One step for each way of reaching a server: a request, git's protocol over a request, and git itself. */
const manifestFor = (origin) => ({
  scms: { site: { kind: "git", spec: { url: `${origin}/git/site.git`, branch: "main", ...LOGIN } } },
  sources: {
    request: { kind: "http", spec: { url: `${origin}/version.txt` } },
    tags: { kind: "gittag", spec: { url: `${origin}/git/site.git`, ...LOGIN, versionfilter: { kind: "semver" } } },
    git: { kind: "yaml", scmid: "site", spec: { file: "pins.yaml", key: "$.tool" } },
  },
  conditions: { page: { kind: "http", disablesourceinput: true, spec: { url: `${origin}/version.txt` } } },
});
const REACHED = { request: "9.0.0", tags: "v1.1.0", git: "v1.0.0", page: "success" };
const allFailWith = (pattern) =>
  Object.fromEntries(Object.keys(REACHED).map((id) => [id, expect.stringMatching(pattern)]));
const reach = async (origin, env, node) => (await run(manifestFor(origin), { env, node })).values;
const fileWith = (content) => join(tempFolder({ "ca.crt": content }), "ca.crt");
const canMount = (await runProgram("unshare", ["-rm", "true"]).catch(() => ({}))).code === 0;

describe.each([
  [`Node ${process.versions.node}`, process.execPath],
  ["Node 24", NODE_24],
])("on %s, a private authority", (_name, node) => {
  it.each([
    ["SSL_CERT_FILE", authority.file],
    ["SSL_CERT_DIR", `${tempFolder()}:${tempFolder({ "corp.crt": pem, README: "" })}`],
    ["NODE_EXTRA_CA_CERTS", authority.file],
  ])("in %s serves requests and git", async (name, value) => {
    expect(await reach(web.url, { [name]: value }, [node])).toEqual(REACHED);
  });

  // The store is replaced for the command alone, in a mount namespace.
  it.runIf(canMount)("in the system's store serves requests and git", async () => {
    const store = tempFolder({ "ca-certificates.crt": pem });
    const inNamespace = ["unshare", "-rm", "sh", "-c", 'mount --bind "$0" /etc/ssl/certs && exec "$@"', store, node];
    expect(await reach(web.url, {}, inNamespace)).toEqual(REACHED);
  });

  it("that is not known gives an error that says what to set", async () => {
    expect(await reach(web.url, {}, [node])).toEqual(allFailWith(/unknown authority: .*SSL_CERT_FILE/));
  });
});

describe("SSL_CERT_FILE", () => {
  const damaged = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n";
  it.each([
    ["in DER", new X509Certificate(pem).raw],
    ["in UTF-16 with CRLF", Buffer.from(`\uFEFF${pem.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["after notes and a damaged certificate", `# Corp's\n${damaged}${pem}`],
  ])("may hold its certificate %s", async (_form, content) => {
    expect(await reach(web.url, { SSL_CERT_FILE: fileWith(content) })).toEqual(REACHED);
  });

  it("is named when it holds nothing", async () => {
    const env = { SSL_CERT_FILE: "missing.pem" };
    expect(await reach(web.url, env)).toEqual(allFailWith("no certificate can be read from SSL_CERT_FILE=missing.pem"));
  });

  it("does not make a certificate good for another host", async () => {
    const other = createAuthority("DNS:other.corp.test");
    const server = await startNginx({ authority: other });
    onTestFinished(server.close);
    const values = await reach(`https://web.corp.test:${server.port}`, { SSL_CERT_FILE: other.file, ...proxy.env });
    expect(values).toEqual(allFailWith(/does not match/));
  });
});

describe("the proxy", () => {
  const secure = `https://web.corp.test:${web.port}`;
  const through = (url) => ({ SSL_CERT_FILE: authority.file, HTTPS_PROXY: url, HTTP_PROXY: url });

  it.each([
    ["a wrong password", secure, `staff:not-theirs@${proxy.host}`, "refused the user name or password"],
    ["no password", secure, proxy.host, "needs a user name and password"],
    ["a host that it blocks", secure.replace("web.", "blocked."), proxy.url, "refused to connect to blocked.corp.test"],
    ["a wrong password, without TLS", `http://web.corp.test:${web.plainPort}`, `staff:not-theirs@${proxy.host}`, ""],
  ])("is named for %s, and no condition is taken as false", async (_what, origin, url, words) => {
    const { values, stdout, stderr } = await run(manifestFor(origin), { env: through(url) });
    expect(values).toEqual(allFailWith(`the proxy ${proxy.host} .*${words}`));
    expect(stdout + stderr).not.toMatch(new RegExp(`not-theirs|${PROXY_PASSWORD}`));
  });

  it("is named for a host that it blocks, without TLS, where git cannot tell who answered", async () => {
    const values = await reach(`http://blocked.corp.test:${web.plainPort}`, through(proxy.url));
    expect(values).toEqual(allFailWith(`the proxy ${proxy.host} `));
    expect(values.git).toContain("either the proxy blocks this host");
  });

  it("may speak TLS itself, under the private authority", async () => {
    const identity = { key: readFileSync(authority.key), cert: readFileSync(authority.certificate) };
    const front = createServer(identity, (socket) =>
      pipeline(socket, connect(proxy.port, "127.0.0.1"), socket, () => {}),
    );
    await once(front.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void front.close());
    const env = through(`https://staff:${PROXY_PASSWORD}@127.0.0.1:${front.address().port}`);
    expect(await reach(secure, env)).toEqual(REACHED);
    expect(await reach(`http://web.corp.test:${web.plainPort}`, env)).toEqual(REACHED);
    expect(await reach(secure, { ...env, SSL_CERT_FILE: "" })).toEqual(allFailWith("unknown authority"));
  });

  it("is named when it is down", async () => {
    const host = `127.0.0.1:${await freePort()}`;
    expect(await reach(secure, through(host))).toEqual(allFailWith(`no reply from the proxy ${host}`));
  });

  it("is not used for loopback, by git either", async () => {
    const before = proxy.targets.length;
    expect(await reach(web.url, { ...through(proxy.url), https_proxy: proxy.url })).toEqual(REACHED);
    expect(await reach(web.url, { SSL_CERT_FILE: authority.file, ALL_PROXY: proxy.url })).toEqual(REACHED);
    expect(proxy.targets).toHaveLength(before);
  });
});

describe("a service whose only way out is the proxy", () => {
  async function hostedRun(settings, manifest) {
    const key = { BUMPLINE_API_KEY: "service-key-0123456789" };
    const service = await startService({ ...NO_DNS, ...proxy.env, SSL_CERT_FILE: authority.file, ...key, ...settings });
    onTestFinished(() => service.stop());
    const options = {
      cwd: tempFolder({ "manifest.yaml": stringify(manifest) }),
      env: { ...key, BUMPLINE_URL: service.url },
    };
    const push = await bumpline(["pipeline", "push", "site", "-c", "manifest.yaml"], options);
    if (push.code !== 0) return push.stdout + push.stderr;
    const { stdout } = await bumpline(["pipeline", "run", "site", "--json"], options);
    const { steps } = JSON.parse(stdout).pipelines[0];
    return Object.fromEntries(steps.map(({ id, error, value, result }) => [id, error ?? (value || result)]));
  }
  const manifest = manifestFor(`https://web.corp.test:${web.port}`);

  it("tells the operator how to opt in", async () => {
    expect(await hostedRun({}, manifest)).toEqual(allFailWith("BUMPLINE_HOSTED_PROXY=true"));
  });

  it("then runs pipelines through it, and still keeps them off its own machine", async () => {
    const sources = { ...manifest.sources, own: { kind: "http", spec: { url: `${web.url}/version.txt` } } };
    const values = await hostedRun({ BUMPLINE_HOSTED_PROXY: "true" }, { ...manifest, sources });
    expect(values).toEqual({ ...REACHED, own: expect.stringContaining("BUMPLINE_ALLOWED_HOSTS") });
  });
});
