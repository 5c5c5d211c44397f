import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { basicAuth } from "../../../core/clients/http/url.ts";
import { tempFolder } from "../../support/folders.ts";
import { runProgram } from "../../support/processes.ts";
import { freePort, LOGIN, passwordFile, startDaemon } from "./daemon.ts";

/** Verdaccio, with no uplink. Packages of the scope `@private` ask for `LOGIN`. */
export async function startNpmRegistry() {
  const [folder, port] = [tempFolder(), await freePort()];
  const config = {
    storage: join(folder, "storage"),
    auth: { htpasswd: { file: passwordFile(), max_users: -1 } },
    packages: {
      "@private/*": { access: "$authenticated", publish: "$authenticated" },
      "**": { access: "$all", publish: "$authenticated" },
    },
    web: { enable: false },
    log: { type: "stdout", level: "error" },
  };
  const file = join(folder, "config.yaml");
  writeFileSync(file, JSON.stringify(config));
  const { close } = await startDaemon("verdaccio", ["-c", file, "-l", `127.0.0.1:${port}`], port);
  const url = `http://127.0.0.1:${port}`;

  /** Runs npm itself against this registry, with `npmrc` as the user's settings. */
  function npm(args, npmrc, files = {}) {
    const cwd = tempFolder({ ...files, ".npmrc": `registry=${url}/\nupdate-notifier=false\n${npmrc}` });
    return runProgram("npm", args, { cwd, env: { HOME: cwd } });
  }

  async function publish(name, version, tag = "latest") {
    const npmrc = `//127.0.0.1:${port}/:_auth=${basicAuth(LOGIN.username, LOGIN.password).slice("Basic ".length)}`;
    const { code, stderr } = await npm(["publish", "--tag", tag], npmrc, {
      "package.json": JSON.stringify({ name, version }),
    });
    if (code !== 0) throw new Error(`npm publish failed:\n${stderr}`);
  }

  return { port, url, npm, publish, close };
}

/** pypiserver, which has only the simple API. With `isPrivate` it asks for `LOGIN`. */
export async function startPythonIndex({ isPrivate = false } = {}) {
  const [folder, port] = [tempFolder(), await freePort()];
  const access = isPrivate ? ["-a", "list,download", "-P", passwordFile("-m")] : ["-a", ".", "-P", "."];
  const args = ["run", "-i", "127.0.0.1", "-p", `${port}`, "--disable-fallback", ...access, folder];
  const { close } = await startDaemon("pypi-server", args, port);
  const publish = (name, version) => writeFileSync(join(folder, `${name}-${version}.tar.gz`), "");
  return { port, url: `http://127.0.0.1:${port}`, publish, close };
}
