/** Real servers on loopback, for files named `*.servers.ts`. */
import { afterAll } from "vitest";

export { createAuthority } from "./authority.ts";
export { LOGIN } from "./daemon.ts";
export { startImageRegistry } from "./image-registry.ts";
export { startNginx } from "./nginx.ts";
export { startNpmRegistry, startPythonIndex } from "./package-registries.ts";
export { PROXY_PASSWORD, startProxy } from "./proxy.ts";
export { startSshd } from "./sshd.ts";

/** At the top of a test file: `const registry = await forFile(startImageRegistry())` keeps it until the file ends. */
export async function forFile(starting) {
  const server = await starting;
  afterAll(() => server.close());
  return server;
}
