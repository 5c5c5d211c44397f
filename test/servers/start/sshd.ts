import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { tempFolder } from "../../support/folders.ts";
import { freePort, prepare, startDaemon } from "./daemon.ts";

/**
 * OpenSSH, for this user with a key of its own. With `env`, git finds the key and knows the host.
 * As by default, it drops `GIT_PROTOCOL`, so git speaks its older protocol.
 */
export async function startSshd() {
  const [folder, port] = [tempFolder(), await freePort()];
  const file = (name) => join(folder, name);
  for (const name of ["host", "user"]) prepare("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", file(name)]);
  const settings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${file("host")}`,
    `AuthorizedKeysFile ${file("user.pub")}`,
    ...["PidFile none", "StrictModes no", "PasswordAuthentication no", "KbdInteractiveAuthentication no"],
  ];
  writeFileSync(file("sshd_config"), settings.join("\n"));
  writeFileSync(file("known_hosts"), `[127.0.0.1]:${port} ${readFileSync(file("host.pub"))}`);
  if (process.getuid() === 0) mkdirSync("/run/sshd", { recursive: true });
  const { close } = await startDaemon("sshd", ["-D", "-e", "-f", file("sshd_config")], port);
  const options = ["BatchMode=yes", "IdentitiesOnly=yes", `UserKnownHostsFile=${file("known_hosts")}`];
  return {
    url: `ssh://${userInfo().username}@127.0.0.1:${port}`,
    env: { GIT_SSH_COMMAND: `ssh -F none -i ${file("user")} -o ${options.join(" -o ")}` },
    close,
  };
}
