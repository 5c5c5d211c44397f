import { afterEach, beforeEach } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../stand-ins/github/reads.ts";

export const REPO = { owner: "acme", repo: "tool" };
export const numbered = (count) => Array.from({ length: count }, (_, index) => `v1.0.${index}`);
export const namesOf = ({ items }) => items.map(({ name }) => name);
export const isGit = ({ path }) => !path.startsWith("/api/");

/** A new stand-in for each test. `add` makes a repository, by default acme/tool. */
export function useGitHub() {
  const world = {
    github: undefined,
    add({ name = "acme/tool", tags, releases, ...settings } = {}) {
      const repository = world.github.addRepository(name, settings);
      if (tags) addTags(repository, tags);
      if (releases) addReleases(repository, releases);
      return repository;
    },
    /** The requests since this was last asked. */
    taken: () => world.github.requests.splice(0),
  };
  beforeEach(async () => {
    world.github = await startGitHub();
  });
  afterEach(async () => {
    await world.github.close();
    if (world.github.errors.length > 0) throw world.github.errors[0];
  });
  return world;
}

/** Holds replies back until the test lets them go. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}
