/** What Updatecli does and Bumpline does not. Each gets an error that says so. */
import { didYouMean } from "../base/text/suggest.ts";

export const NO_CUE = "CUE manifests are not supported; export this one as YAML";
export const NO_SOPS = "SOPS-encrypted files are not supported; decrypt this one first, or use requiredEnv";

const OTHER_FORGE = /^(gitlab|gitea|bitbucket|stash|azuredevops)/;
const UPDATECLI_KIND = /^(aws\/ami|bazelmod|bazelregistry|systemd)$/;

export function unknownKindMessage(kind: string, known: readonly string[]): string {
  if (OTHER_FORGE.test(kind)) return `the kind "${kind}" is not supported: GitHub is the only forge, beside plain git`;
  if (UPDATECLI_KIND.test(kind)) return `the kind "${kind}" is not supported`;
  return `unknown kind "${kind}"${didYouMean(kind, known)}`;
}
