import type { GitAddress } from "../../clients/git/address.ts";
import { cloneUrl } from "../../clients/github/endpoints.ts";
import type { Remote } from "../remote.ts";
import { survey } from "./branches.ts";
import { committer, created } from "./commits.ts";
import { objectReader } from "./objects.ts";
import { moveRef, readRef } from "./refs.ts";
import { dataOf, type Session } from "./session.ts";

/** A repository through GitHub's API, with no clone. */
export function githubRemote(session: Session, signedByGitHub: boolean): Remote {
  const { github, at, endpoints, credentials } = session;
  const address: GitAddress = {
    url: cloneUrl(endpoints, at),
    username: credentials?.username,
    password: credentials?.token,
  };
  return {
    name: session.name,
    address,
    survey: (branches) => survey(session, branches),
    ...objectReader(session, address),
    commit: committer(session, signedByGitHub),
    readRef: (ref) => readRef(session, ref),
    moveRef: (ref, move) => moveRef(session, ref, move),
    async tag(tag, object, message, tagger) {
      const text = `${message.trimEnd()}\n`;
      const call = () =>
        github.rest.git.createTag({ ...at, tag, object, type: "commit", message: text, tagger: { ...tagger } });
      return (await dataOf(session.write("contents: write", call), created, "new tag")).sha;
    },
  };
}
