import { describe, expect, it } from "vitest";
import { BRANCH, PERSON, PINS, pin, setUp } from "../support.ts";

const BOT = { name: "updatecli-bot", email: "updatecli-bot@updatecli.io" };
const CREDITED = "chore: Bump tool\n\nMade with \u2764\uFE0F\uFE0F by updatecli";
const asPerson = { user: PERSON.name, email: PERSON.email };
const LONG_AGO = "2020-01-01T00:00:00Z";

describe.each(["github", "git"])("under force, a %s scm", (kind) => {
  /** Runs once, and gives a function that remakes the branch's commit and says whether a rebuild spares it. */
  async function afterOneRun(scm) {
    const { site, run, manifest } = await setUp({ kind });
    await run(manifest({ scm }));
    const [tree, base] = [site.resolve(`${BRANCH}^{tree}`), site.resolve("main")];
    const ours = site.git(["log", "-1", "--format=%B", BRANCH]);
    site.commit({ "news.txt": "" });
    return async ({ author, committer = author, subject = "", message = subject + ours, written }) => {
      const env = {
        ...{ GIT_AUTHOR_NAME: author.name, GIT_AUTHOR_EMAIL: author.email, GIT_AUTHOR_DATE: written },
        ...{ GIT_COMMITTER_NAME: committer.name, GIT_COMMITTER_EMAIL: committer.email },
      };
      const commit = site.git(["commit-tree", tree, "-p", base], { input: message, env });
      site.git(["update-ref", `refs/heads/${BRANCH}`, commit]);
      const { publication } = await run(manifest({ scm }));
      return site.resolve(BRANCH) === commit ? /by (.*), which are kept/.exec(publication.notes[0])?.[1] : "rebuilt";
    };
  }

  it("keeps a bot's commit that a person has amended or made their own", async () => {
    const fateOf = await afterOneRun({});
    const agent = { name: "An Agent", email: "noreply@example.com" };
    expect({
      amended: await fateOf({ author: BOT, committer: PERSON }),
      squashed: await fateOf({ author: PERSON }),
      byAgent: await fateOf({ author: BOT, committer: agent }),
      updateclis: await fateOf({ author: BOT, committer: PERSON, message: CREDITED }),
      untouched: await fateOf({ author: BOT }),
    }).toEqual({
      ...{ amended: PERSON.name, squashed: PERSON.name, byAgent: agent.name, updateclis: PERSON.name },
      untouched: "rebuilt",
    });
  });

  it("keeps a person's commit that has copied a bot's message, also among signed commits", async () => {
    const fateOf = await afterOneRun(kind === "github" ? { commitusingapi: true } : {});
    const committer = { name: "GitHub", email: "noreply@github.com" };
    expect([
      await fateOf({ author: PERSON }),
      await fateOf({ author: PERSON, committer, subject: "Adapt the code (#2)\n\n* " }),
      await fateOf({ author: PERSON, committer, message: `Adapt the code (#2)\n\n* ${CREDITED}` }),
      await fateOf({ author: PERSON, committer }),
    ]).toEqual([PERSON.name, PERSON.name, PERSON.name, "rebuilt"]);
  });

  it("keeps the commits of the person whose name it commits under", async () => {
    const fateOf = await afterOneRun(asPerson);
    expect([
      await fateOf({ author: PERSON, message: "chore: fix the build" }),
      await fateOf({ author: PERSON, written: LONG_AGO }),
      await fateOf({ author: PERSON }),
    ]).toEqual([PERSON.name, PERSON.name, "rebuilt"]);
  });
});

it("knows Updatecli's commits without the credit line by their author and type", async () => {
  const { site, run, manifest, subjects } = await setUp();
  const hidden = manifest({ scm: { ...asPerson, commitmessage: { hidecredit: true, type: "deps" } } });
  const files = { "pins.yaml": PINS.replace("tool: v1", "tool: v2") };
  const after = async (message) => {
    site.commit(files, { branch: BRANCH, from: "main", author: PERSON, message });
    site.commit({ "news.txt": message });
    await run(hidden);
    return subjects();
  };
  expect([await after("Bump it myself"), await after("deps: Bump tool")]).toEqual([
    ["Bump it myself"],
    ["deps: Bump tool to v2.0.0"],
  ]);
});

it("rebuilds a branch whose manifests commit under different names", async () => {
  const { site, run, manifest } = await setUp();
  const both = {
    "a.yaml": manifest({ scm: { user: "one" }, targets: { a: pin("tool", "v2.0.0") } }),
    "b.yaml": manifest({ scm: { user: "two" }, targets: { b: pin("other", "v2.0.0") } }),
  };
  await run(both);
  const base = site.commit({ "news.txt": "" });
  await run(both);
  expect(site.resolve(`${BRANCH}~2`)).toBe(base);
});
