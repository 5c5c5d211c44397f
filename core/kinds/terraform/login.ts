import * as z from "zod";
import { invalid } from "../../base/errors.ts";
import { decodeText } from "../../base/text/encoding.ts";
import type { StepContext } from "../../model/kind.ts";

const LOGIN_FILE = "~/.terraform.d/credentials.tfrc.json";
const logins = z.object({ credentials: z.record(z.string(), z.object({ token: z.string().optional() })).optional() });

/** A registry's token, from where Terraform takes it: a variable such as `TF_TOKEN_app_terraform_io`, or its login. */
export async function tokenFor(host: string, { env, readSettings, hide }: StepContext): Promise<string | undefined> {
  const hostOf = (variable: string) => variable.slice("TF_TOKEN_".length).replaceAll("__", "-").replaceAll("_", ".");
  const variable = Object.keys(env).find((name) => name.startsWith("TF_TOKEN_") && hostOf(name).toLowerCase() === host);
  const token = (variable && env[variable]) || savedToken(await readSettings(LOGIN_FILE), host);
  if (token) hide(token);
  return token;
}

function savedToken(bytes: Uint8Array | undefined, host: string): string | undefined {
  try {
    return bytes && logins.parse(JSON.parse(decodeText(bytes, LOGIN_FILE).text)).credentials?.[host]?.token;
  } catch {
    // The parser's own message would quote the file.
    throw invalid(`${LOGIN_FILE} is not a file of Terraform's credentials`);
  }
}
