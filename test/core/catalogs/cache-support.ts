import { afterAll, beforeAll, beforeEach } from "vitest";
import { createCachedLists } from "../../../core/catalogs/github/cached-lists.ts";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import { openEmbeddedStore } from "../../../functions/local/embedded-store.ts";
import { useGitHub } from "./support.ts";

/** Adds a real table and a clock that the test moves. Each `start()` stands for one more process on that table. */
export function useCache() {
  const world = useGitHub();
  let skew;
  const now = () => Date.now() + skew;
  beforeAll(async () => {
    world.store = await openEmbeddedStore(undefined);
  });
  afterAll(() => world.store.close());
  beforeEach(() => {
    skew = 0;
  });
  return Object.assign(world, {
    now,
    pass(seconds) {
      skew += seconds * 1000;
    },
    start: ({ env, ...options } = {}) =>
      createCachedLists({
        http: createHttpClient(),
        env: { ...world.github.env, ...env },
        table: world.store.table,
        now,
        ...options,
      }),
    stored: (name = "acme/tool") => world.store.table.query(`lists#1#${world.github.url}/${name}`),
  });
}
