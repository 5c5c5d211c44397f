import { beforeAll, expect, test } from "vitest";
import { addReleases } from "../../../stand-ins/github/reads.ts";
import { API_KEY, eventually, MARKUP, overflowOf, PHONE, pushPipeline, signIn, textOf, useBrowser } from "./browser.ts";

const world = useBrowser();
const [PIPELINES, EACH] = [5, 100];
const rows = (page) => page.locator("tbody tr");
/** With `SCREENSHOTS` set to a folder, the pages are saved there to be looked at. */
const save = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });

/** Most are up to date. Of each hundred, two fail, three are held back, ten are behind and one has a pull request. */
function manifestFor(team, at) {
  const isProposed = at === 15;
  const edit = { kind: "yaml", spec: { file: at < 2 ? "gone.yaml" : "tools.yaml", key: at < 16 ? "$.old" : "$.new" } };
  return JSON.stringify({
    name:
      at === 7
        ? MARKUP
        : `Bump library-${team}-${at}${at % 9 === 4 ? " in the chart of the billing service".repeat(3) : ""}`,
    pipelineid: `library-${team}-${at}`,
    sources: { latest: { name: "Latest release", kind: "githubrelease", spec: { owner: "acme", repository: "tool" } } },
    targets: {
      edit: { ...edit, ...(at < 5 && { guard: { maxstep: "minor" } }), ...(isProposed && { scmid: "local" }) },
    },
    ...(isProposed && { actions: { pull: { kind: "github/pullrequest", scmid: "local" } } }),
  });
}

beforeAll(async () => {
  addReleases(world.github.addRepository("acme/tool"), ["v2.10.3"]);
  const headers = { authorization: `Bearer ${API_KEY}` };
  for (let team = 0; team < PIPELINES; team++) {
    const manifests = Array.from({ length: EACH }, (_, at) => {
      // Targets without an scm share a workspace, so each needs its own line to edit.
      const content = manifestFor(team, at).replace("$.old", `$.old${at}`);
      return { path: `${String(at).padStart(3, "0")}.yaml`, content };
    });
    const lines = Array.from({ length: 16 }, (_, at) => `old${at}: v1.${at}.0\n`).join("");
    world.github.addRepository(`acme/team-${team}`, { files: { "tools.yaml": `${lines}new: v2.10.3\n` } });
    const settings = { mode: "apply", watch: true, secrets: { GITHUB_TOKEN: world.token } };
    await pushPipeline(world, `team-${team}`, { manifests, repository: `acme/team-${team}`, ...settings });
    await fetch(`${world.service.url}/v1/pipelines/team-${team}/runs`, { method: "POST", headers });
  }
  const isDone = async () =>
    (await (await fetch(`${world.service.url}/v1/overview`, { headers })).json()).counts.unknown === 0;
  while (!(await isDone())) await new Promise((wake) => setTimeout(wake, 300));
});

test("with the key the page opens on 500 dependencies, worst first, and narrows them", async () => {
  const page = await world.open("#/overview", { viewport: { width: 1280, height: 1400 } });
  await signIn(page);
  await page.goto(world.service.url);
  await eventually(() => rows(page).count()).toBe(PIPELINES * EACH);
  const states = await page.locator("tbody .state").allTextContents();
  expect([...new Set(states)]).toEqual(["Failing", "Held back", "Behind", "Proposed", "Up to date"]);
  await save(page, "overview");

  await page.getByRole("link", { name: "Proposed" }).click();
  await eventually(() => rows(page).count()).toBe(PIPELINES);
  await page.getByLabel("Search").fill("team-3");
  await eventually(() => rows(page).count()).toBe(1);
  await textOf(rows(page)).toMatch(/#1\s+Bump library-3-15.*\sv1\.15\.0\s+v2\.10\.3\s+team-3/s);
  expect(await page.getByRole("link", { name: "#1" }).getAttribute("href")).toContain("/acme/team-3/pull/1");
  await page.reload();
  await eventually(() => rows(page).count()).toBe(1);
  await page.getByRole("link", { name: "team-3", exact: true }).click();
  await textOf(page.getByRole("region", { name: "team-3" })).toMatch(/Watching\s+1 source/);
  await save(page, "pipeline");
});

test("keeps names as text, within a phone's width", async () => {
  const page = await world.open("#/overview?state=behind", { ...PHONE, colorScheme: "dark" });
  await signIn(page);
  await textOf(page.locator("tbody")).toContain(MARKUP);
  expect(await overflowOf(page)).toBe(0);
  await save(page, "overview-phone");
});
