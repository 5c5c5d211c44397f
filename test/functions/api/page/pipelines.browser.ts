import { beforeAll, expect, test } from "vitest";
import { manifest, shell, TRIVIAL } from "../../../core/hosted/service.ts";
import { addReleases } from "../../../stand-ins/github/reads.ts";
import { tempFolder, writeFiles } from "../../../support/folders.ts";
import {
  API_KEY,
  eventually,
  MARKUP,
  overflowOf,
  PHONE,
  pushPipeline,
  region,
  signIn,
  textOf,
  useBrowser,
} from "./browser.ts";

const world = useBrowser();
const node = (page, label) => page.locator(`[data-key="${label}"]`);
const release = { kind: "githubrelease", spec: { owner: "acme", repository: "tool" } };

beforeAll(() => {
  addReleases(world.github.addRepository("acme/tool"), [{ name: "v2.0.0", title: MARKUP, body: MARKUP }]);
  world.github.addRepository("acme/site", { files: { "tools.yaml": "tool: v1.0.0\n" } });
});

async function runNow(id, body, options) {
  await pushPipeline(world, id, body);
  const page = await world.open(`#/pipelines/${id}`, options);
  await signIn(page);
  await page.getByRole("button", { name: "Run now" }).press("Enter");
  await page.waitForURL(/#\/runs\//);
  return page;
}

test("asks for the key, keeps it to the tab and to the routes that need it, and forgets it", async () => {
  const page = await world.open("#/pipelines");
  const keyed = new Set();
  page.on("request", (request) => request.headers().authorization && keyed.add(new URL(request.url()).pathname));
  await signIn(page, "wrong");
  await textOf(page.getByRole("alert")).toContain("the API key is wrong");
  await signIn(page);
  await page.getByText("No pipelines yet").waitFor();
  await page.reload();
  await page.getByText("No pipelines yet").waitFor();
  await page.goto(`${world.service.url}/#/latest/acme/tool`);
  await page.locator(".tag").waitFor();
  await page.goBack();
  expect([...keyed]).toEqual(["/v1/pipelines"]);
  expect(await page.evaluate(() => JSON.stringify([location.href, document.cookie, localStorage]))).not.toContain(
    API_KEY,
  );

  await page.getByRole("button", { name: "Forget the API key" }).click();
  await page.reload();
  await page.getByLabel("API key").waitFor();
});

test("follows a run through its graph, and then shows it in the history and the list", async () => {
  const gate = tempFolder();
  const wait = `for i in $(seq 600); do test -e ${gate}/open && break; sleep 0.1; done; echo late`;
  const steps = {
    sources: { release, slow: { ...shell(wait), dependson: ["release"] } },
    conditions: { check: { ...shell("echo checked"), sourceid: "release" } },
    targets: { write: { kind: "file", sourceid: "slow", spec: { file: "VERSION", forcecreate: true } } },
  };
  const page = await runNow("followed", { manifests: { "m.yaml": manifest(steps) }, schedule: "rate(6 hours)" });
  await textOf(page.getByRole("status")).toMatch(/[12] of 4 steps done/);
  expect(await node(page, "target#write").innerText()).toContain("Waiting");
  await node(page, "source#release").press("Enter");

  // Neither a lost connection nor the redrawing takes the reader's place away.
  await page.context().setOffline(true);
  await textOf(page.getByRole("alert")).toContain("Trying again");
  writeFiles(gate, { open: "" });
  await page.context().setOffline(false);
  await page.getByText(/^took/).waitFor();
  expect(await page.evaluate(() => document.activeElement.dataset.key)).toBe("source#release");
  expect(await region(page, "source#release").innerText()).toContain("v2.0.0");
  expect(await page.getByRole("alert").count()).toBe(0);

  const lefts = [];
  for (const label of ["source#release", "source#slow", "target#write"])
    lefts.push((await node(page, label).boundingBox()).x);
  expect(lefts[0] < lefts[1] && lefts[1] < lefts[2]).toBe(true);
  await eventually(async () => (await page.locator(".graph path").getAttribute("d"))?.match(/C/g).length).toBe(4);
  await node(page, "condition#check").click();
  expect(await region(page, "condition#check").innerText()).toContain("checked v2.0.0");

  await page.getByRole("link", { name: "All runs" }).click();
  await textOf(region(page, "Runs")).toMatch(/Would change\s+just now\s+On request/);
  await page.getByRole("link", { name: "← Pipelines" }).click();
  await textOf(region(page, "followed")).toMatch(
    /rate\(6 hours\)\s+Next run\s+in 6 hours\s+Last result\s+Would change/,
  );
});

test("shows the diff and links to the pull request", async () => {
  const bump = manifest({
    scms: { site: { kind: "github", spec: { owner: "acme", repository: "site" } } },
    sources: { release },
    targets: { edit: { kind: "yaml", scmid: "site", spec: { file: "tools.yaml", key: "$.tool" } } },
    actions: { pull: { kind: "github/pullrequest", scmid: "site" } },
  });
  const page = await runNow("bump", {
    manifests: { "m.yaml": bump },
    mode: "apply",
    secrets: { GITHUB_TOKEN: world.token },
  });
  const link = page.getByRole("link", { name: "Pull request #1" });
  expect(await link.getAttribute("href")).toBe(`${world.github.url}/acme/site/pull/1`);
  expect(await page.locator(".removed, .added").allTextContents()).toEqual(["-tool: v1.0.0\n", "+tool: v2.0.0\n"]);
});

test("says when an applied change went nowhere", async () => {
  const targets = { write: { kind: "file", spec: { file: "VERSION", forcecreate: true } } };
  const page = await runNow("nowhere", {
    manifests: { "m.yaml": manifest({ sources: { release }, targets }) },
    mode: "apply",
  });
  await textOf(page.locator(".notice")).toContain("were not published");
});

test("keeps names, values, diffs, logs and notes as text, and links only to the web", async () => {
  const steps = {
    name: MARKUP,
    sources: { title: { name: MARKUP.repeat(5), ...release, spec: { ...release.spec, key: "title" } } },
    targets: {
      write: { kind: "file", spec: { file: "<b>.txt", forcecreate: true } },
      fail: shell(`sh -c 'echo "$0" >&2; exit 1'`),
    },
  };
  const page = await runNow("odd", { manifests: { "<i>.yaml": manifest(steps) } }, PHONE);
  await page.getByText(/^took/).waitFor();
  for (const label of ["target#write", "target#fail"]) expect(await region(page, label).innerText()).toContain(MARKUP);

  await page.route("**/v1/runs/*", async (route) => {
    const run = await (await route.fetch()).json();
    const pullRequest = { number: 7, url: "javascript:alert(1)", state: "created" };
    run.pipelines[0].publications = [{ result: "published", branch: MARKUP, pullRequest, notes: [MARKUP] }];
    await route.fulfill({ json: { ...run, error: MARKUP } });
  });
  await page.reload();
  await textOf(page.locator(".published")).toBe(`Pull request #7 created · pushed ${MARKUP}`);
  expect([await page.locator("main :is(img, b, i, script), .published a").count(), await overflowOf(page)]).toEqual([
    0, 0,
  ]);
});

test("folds the manifests of a large run, but for those with news", async () => {
  const quiet = Array.from({ length: 6 }, (_, index) => [`quiet-${index}.yaml`, TRIVIAL]);
  const manifests = Object.fromEntries([...quiet, ["z.yaml", manifest({ sources: { broken: shell("exit 1") } })]]);
  const page = await runNow("large", { manifests });
  await page.getByText(/^took/).waitFor();
  expect(await page.locator(".node strong").allInnerTexts()).toEqual(["broken"]);
  await page.locator("summary").first().press("Enter");
  expect(await page.locator(".node strong").allInnerTexts()).toEqual(["one", "broken"]);
});

test("pages through many pipelines, and says when one is not there", async () => {
  for (let index = 10; index < 31; index++)
    await pushPipeline(world, `z${index}`, { manifests: { "m.yaml": TRIVIAL } });
  const page = await world.open("#/pipelines");
  await signIn(page);
  await page.getByRole("link", { name: "Next page" }).click();
  await region(page, "z30").waitFor();
  await page.goto(`${world.service.url}/#/pipelines/gone`);
  await textOf(page.getByRole("alert")).toMatch(/no pipeline "gone"/);
});
