import { fileKinds } from "./file-kinds.ts";
import { gitKinds } from "./git-kinds.ts";
import type { Kind, KindLoaders } from "./kind.ts";
import { remoteKinds } from "./remote-kinds.ts";

const kinds: KindLoaders = {
  githubrelease: () => import("./githubrelease/index.ts"),
  shell: () => import("./shell/index.ts"),
  ...fileKinds,
  ...gitKinds,
  ...remoteKinds,
};

export const kindNames: readonly string[] = Object.keys(kinds).sort();

export async function loadKind(name: string): Promise<Kind | undefined> {
  return Object.hasOwn(kinds, name) ? (await kinds[name]?.())?.default : undefined;
}
