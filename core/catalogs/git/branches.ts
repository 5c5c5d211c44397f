import { errorFromReply } from "../../clients/github/errors.ts";
import type { HttpClient, HttpRequest } from "../../clients/http/types.ts";

const COMMAND = "0014command=ls-refs\n0001001bref-prefix refs/heads/\n0000";
/** A packet starts with its length in four hexadecimal digits, which run into the commit's id. */
const BRANCH = /([\da-f]{64}|[\da-f]{40}) refs\/heads\/([^\s\0]+)/g;

/** A repository's branches over git's smart HTTP, with no git. A server without protocol v2 is asked the older way. */
export async function listBranches(http: HttpClient, url: string, authorization?: string) {
  const send = (request: HttpRequest) => {
    const headers = { "user-agent": "git/2.0 (bumpline)", ...(authorization && { authorization }), ...request.headers };
    return http({ ...request, headers });
  };
  const branchesIn = (body: Uint8Array) =>
    [...Buffer.from(body).toString().matchAll(BRANCH)].map(([, sha = "", name = ""]) => ({ name, sha }));

  const headers = { "git-protocol": "version=2", "content-type": "application/x-git-upload-pack-request" };
  const quick = await send({ method: "POST", url: `${url}/git-upload-pack`, headers, body: COMMAND });
  const branches = quick.status === 200 ? branchesIn(quick.body) : [];
  if (branches.length > 0) return branches;
  const reply = await send({ url: `${url}/info/refs?service=git-upload-pack` });
  if (reply.status !== 200) throw errorFromReply(reply, Date.now());
  return branchesIn(reply.body);
}
