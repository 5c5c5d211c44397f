import * as z from "zod";
import type { CredentialSpec } from "../clients/github/credentials.ts";
import { secret } from "./fields.ts";
import type { SpecProblem } from "./kind.ts";

const app = z.object({
  clientid: z.string().describe("The App's client ID."),
  installationid: z.string().describe("The ID of the App's installation."),
  privatekey: secret("The App's private key, in PEM form."),
  privatekeypath: z.string().optional().describe("A file that holds the private key."),
  expirationtime: z.string().optional().describe("No effect: GitHub sets the lifetime of an installation's token."),
});

/** The fields that every spec which talks to GitHub shares. */
export const credentialFields = {
  token: secret("A GitHub token. UPDATECLI_GITHUB_TOKEN overrides it, and GITHUB_TOKEN stands in for it."),
  username: z.string().optional().describe("The user name that goes with the token."),
  url: z.string().optional().describe("The address of a GitHub Enterprise installation."),
  app: app.optional().describe("A GitHub App to log in as, in place of a token."),
};

export function checkCredentials({ token, app }: CredentialSpec): SpecProblem[] {
  if (app && token) return [{ path: ["app"], message: "cannot be used together with token" }];
  if (app && !app.privatekey && !app.privatekeypath) {
    return [{ path: ["app"], message: "needs privatekey or privatekeypath" }];
  }
  return [];
}
