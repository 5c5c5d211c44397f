/** Where the real servers' programs are. `install.ts` installs them. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const TOOLS = fileURLToPath(new URL("../../.cache/servers", import.meta.url));
export const NODE_24 = join(TOOLS, "node_modules/node/bin/node");

/** Each program, and the Debian package that has it. */
export const SYSTEM_PROGRAMS = {
  "docker-registry": "docker-registry",
  fcgiwrap: "fcgiwrap",
  htpasswd: "apache2-utils",
  nginx: "nginx-light",
  openssl: "openssl",
  ssh: "openssh-client",
  sshd: "openssh-server",
  tinyproxy: "tinyproxy-bin",
};

export function findProgram(name) {
  const own = [join(TOOLS, "python/bin"), join(TOOLS, "node_modules/.bin")];
  const folders = [...own, ...process.env.PATH.split(delimiter), "/usr/sbin"];
  return folders.map((folder) => join(folder, name)).find((file) => existsSync(file));
}
