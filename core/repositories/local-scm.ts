import { invalid, messageOf } from "../base/errors.ts";
import { gitText } from "../clients/git/command.ts";
import { endpointsFor } from "../clients/github/endpoints.ts";
import type { Scm } from "../model/pipeline.ts";
import type { RepositoryContext } from "./context.ts";

const OVERRIDES = {
  git: ["branch", "directory", "email", "url", "user", "username"],
  github: ["branch", "directory", "email", "url", "user", "username", "owner", "repository", "token"],
};
const HOST_AND_NAME = /^(?:[a-z+]+:\/\/)?(?:[^/]*@)?([^/:]+)(?::\d+)?[:/]([^/]+)\/([^/]+?)(?:\.git)?\/*$/i;

/** `scmid: local`: the repository that the run's folder was cloned from. */
export async function guessLocalScm({ services }: Pick<RepositoryContext, "services">): Promise<Scm> {
  const { workingDirectory, env } = services;
  if (!workingDirectory) throw invalid("scmid: local needs a checkout, which hosted pipelines lack; declare the scm");
  const git = (args: string[]) => gitText(services, args, { cwd: workingDirectory });
  const [url, directory] = await Promise.all([
    git(["remote", "get-url", "origin"]),
    git(["rev-parse", "--show-toplevel"]),
  ]).catch((error) => {
    throw invalid(`scmid: local needs a checkout with a remote named origin: ${messageOf(error)}`, error);
  });
  const [, host, owner, repository] = HOST_AND_NAME.exec(url) ?? [];
  const server = new URL(endpointsFor(env).serverUrl);
  const isOwnServer = host === server.hostname && (!/^https?:/.test(url) || new URL(url).port === server.port);
  const kind = isOwnServer || host === "github.com" ? "github" : "git";
  const guessed = kind === "git" ? { url } : { owner, repository, ...(!isOwnServer && { url: host }) };
  const overrides = OVERRIDES[kind].flatMap((key) => {
    const value = env[`UPDATECLI_SCM_LOCAL_${key.toUpperCase()}`];
    return value ? [[key, value]] : [];
  });
  services.masker.add(env.UPDATECLI_SCM_LOCAL_TOKEN);
  return { kind, spec: { ...guessed, directory, ...Object.fromEntries(overrides) }, place: { file: directory } };
}
