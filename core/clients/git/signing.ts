import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { codeOf, invalid } from "../../base/errors.ts";
import type { GitConfigEntry } from "./command.ts";
import type { Mirror } from "./mirror.ts";

interface Signer {
  author: { name: string; email: string };
  message: string;
  gpg?: { signingkey?: string; passphrase?: string };
}

/** Makes a commit again, signed, with a key ring that lives no longer than this call. */
export async function signedCopy(mirror: Mirror, commit: string, { author, message, gpg }: Signer): Promise<string> {
  // Not in the scratch folder: the agent's socket needs a short path.
  const home = await mkdtemp(join(tmpdir(), "gpg-"));
  const env = { PATH: mirror.services.processEnv.PATH, GNUPGHOME: home };
  try {
    const passphrase = join(home, "passphrase");
    await writeFile(passphrase, gpg?.passphrase ?? "", { mode: 0o600 });
    await writeFile(join(home, "gpg.conf"), `batch\npinentry-mode loopback\npassphrase-file ${passphrase}\n`);
    const status = await runTool("gpg", ["--status-fd=1", "--import"], env, gpg?.signingkey);
    const key = /IMPORT_OK (?:16|17) (\w+)/.exec(status)?.[1];
    if (!key) throw invalid("gpg.signingkey holds no private key");
    const settings: GitConfigEntry[] = [
      ["gpg.format", "openpgp"],
      ["gpg.program", "gpg"],
    ];
    const identity = ["AUTHOR", "COMMITTER"].flatMap((role) => [
      [`GIT_${role}_NAME`, author.name],
      [`GIT_${role}_EMAIL`, author.email],
    ]);
    const options = { input: message, settings, env: { GNUPGHOME: home, ...Object.fromEntries(identity) } };
    return await mirror
      .text(["commit-tree", `-S${key}`, "-p", `${commit}^`, `${commit}^{tree}`], options)
      .catch((error) => {
        throw invalid(`cannot sign the commit; check gpg.passphrase: ${error.message}`, error);
      });
  } finally {
    await runTool("gpgconf", ["--kill", "gpg-agent"], env).catch(() => {});
    await rm(home, { recursive: true, force: true, maxRetries: 3 });
  }
}

function runTool(program: string, args: string[], env: NodeJS.ProcessEnv, input?: string): Promise<string> {
  return new Promise((done, fail) => {
    const child = execFile(program, args, { env, timeout: 60_000 }, (error, stdout, stderr) => {
      if (!error) done(stdout);
      else if (codeOf(error) === "ENOENT") fail(invalid("signing commits needs gpg, which is not installed"));
      else fail(invalid(`gpg.signingkey cannot be read: ${stderr.trim().split("\n").at(-1)}`));
    });
    child.stdin?.on("error", () => {}).end(input);
  });
}
