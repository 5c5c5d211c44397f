import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const RELEASE = { tag_name: "v4.0.0", name: null, draft: false, prerelease: false, created_at: "2025-01-01T00:00:00Z" };

/** The command's first run writes its code cache, which holds what that run compiled; so it should be a typical one. */
export async function warmUp(launcher: string): Promise<void> {
  const github = createServer((_request, reply) => reply.end(JSON.stringify([RELEASE])));
  await once(github.listen(0, "127.0.0.1"), "listening");
  try {
    const manifests = ["offline", "github-release"].flatMap((name) => ["-c", `examples/${name}/updatecli.yaml`]);
    await promisify(execFile)(process.execPath, [launcher, "diff", ...manifests], {
      cwd: fileURLToPath(new URL("..", import.meta.url)),
      env: { PATH: process.env.PATH, GITHUB_SERVER_URL: `http://127.0.0.1:${(github.address() as AddressInfo).port}` },
    }).catch(() => console.error("An example did not run, so the command may start a little slower."));
  } finally {
    github.close();
  }
}
