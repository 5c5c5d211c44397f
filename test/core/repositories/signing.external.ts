import { expect, it, onTestFinished } from "vitest";
import { tempFolder } from "../../support/folders.ts";
import { runProgram } from "../../support/processes.ts";
import { BRANCH, setUp } from "./support.ts";

it("signs commits with the scm's key, and says when the passphrase is wrong", async () => {
  const env = { GNUPGHOME: tempFolder() };
  const gpg = (...args) =>
    runProgram("gpg", ["--batch", "--pinentry-mode=loopback", "--passphrase=open-sesame", ...args], { env });
  onTestFinished(() => runProgram("gpgconf", ["--kill", "gpg-agent"], { env }));
  await gpg("--quick-generate-key", "Bot <bot@example.com>", "ed25519");
  const signingkey = (await gpg("--armor", "--export-secret-keys")).stdout;

  const { site, run, manifest, states } = await setUp();
  const wrong = await run(manifest({ scm: { gpg: { signingkey, passphrase: "not-this" } } }));
  expect([wrong.pipeline.error, wrong.writes]).toEqual([expect.stringContaining("check gpg.passphrase"), []]);
  await run(manifest({ scm: { gpg: { signingkey, passphrase: "open-sesame" } } }));
  expect([site.git(["log", "-1", "--format=%G? %GS", BRANCH], { env }), states()]).toEqual([
    "G Bot <bot@example.com>",
    ["open"],
  ]);
});
