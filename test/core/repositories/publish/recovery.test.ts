/** Lost replies. `test/servers/killed.servers.ts` kills a real process in the same stories. */
import { expect, it } from "vitest";
import { isWrite } from "../../../stand-ins/github/writes.ts";
import { setUp } from "../support.ts";
import { remember, STORIES, stateOf } from "./stories.ts";

it.each(Object.keys(STORIES))(
  "%s ends the same whichever write loses its reply",
  { timeout: 240_000 },
  async (story) => {
    const world = await setUp();
    const { github, site } = world;
    // With one token, this many runs could have to wait for its write budget.
    const run = (text) =>
      world.run(text, { env: { GITHUB_TOKEN: github.addToken(`token-of-run-${github.tokens.size}`) } });
    site.labels = ["deps"];
    const manifest = await STORIES[story](world);
    const restore = remember(site);
    const { writes } = await run(manifest);
    const undisturbed = stateOf(site);
    expect(writes.length).toBeGreaterThan(0);

    for (const last of writes.keys()) {
      restore();
      let seen = 0;
      github.intercept = async (request, pass) =>
        isWrite(request) && seen++ === last ? (await pass()) && { drop: true } : undefined;
      const disturbed = await run(manifest);
      expect([disturbed.pipeline.error, stateOf(site)], `lost reply ${last}`).toEqual([null, undisturbed]);
      expect(disturbed.writes.filter(({ path }) => path.endsWith("/pulls")).length).toBeLessThan(2);
    }
  },
);

it("commits once when git's reply is lost", async () => {
  const { github, run, subjects } = await setUp({ kind: "git" });
  github.intercept = async (request, pass) =>
    isWrite(request) && request.headers.authorization ? (await pass()) && { drop: true } : undefined;
  const { pipeline } = await run();
  expect([pipeline.error, subjects().length]).toEqual([null, 1]);
});
