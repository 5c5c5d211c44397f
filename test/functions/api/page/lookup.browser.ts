import { beforeAll, expect, test } from "vitest";
import { addReleases, addTags } from "../../../stand-ins/github/reads.ts";
import { eventually, MARKUP, overflowOf, PHONE, region, textOf, useBrowser } from "./browser.ts";

const world = useBrowser();
const answerOn = (page) => textOf(page.locator(".tag"));
const copied = (page) => page.evaluate(() => navigator.clipboard.readText());
const TOOL = "#/latest/acme/tool?kind=stable";

beforeAll(() => {
  const tool = world.github.addRepository("acme/tool");
  addReleases(tool, ["v1.9.0", "v1.10.0", "v2.0.0"]);
  addTags(tool, ["v2.1.0", "v3.0.0-rc.1", "nightly"]);
  addTags(world.github.addRepository("acme/odd"), [`v9${MARKUP}`, `v8${MARKUP}`, MARKUP, `v7${"long".repeat(50)}`]);
  world.github.addRepository("acme/bare");
});

test("answers and explains by keyboard alone", async () => {
  const page = await world.open();
  await page.keyboard.type("https://github.com/acme/tool/releases/tag/v1.9.0\n");
  await answerOn(page).toBe("v2.1.0");
  expect(await region(page, "Runners-up").getByRole("listitem").allInnerTexts()).toEqual([
    "v2.0.0",
    "v1.10.0",
    "v1.9.0",
  ]);
  expect(await region(page, "Left out").innerText()).toMatch(/prerelease\s+1\s+v3\.0\.0-rc\.1/i);
  expect(page.url()).toBe(`${world.service.url}/${TOOL}`);

  const focused = () => page.evaluate(() => document.activeElement.getAttribute("data-key"));
  for (let presses = 0; presses < 12 && (await focused()) !== "URL"; presses++) await page.keyboard.press("Tab");
  for (const key of ["ArrowRight", "ArrowRight", "Tab", "Enter"]) await page.keyboard.press(key);
  await eventually(() => copied(page)).toContain("repository: acme/tool\n    kind: stable");
});

test("looks up what is pasted, but not half a name", async () => {
  const page = await world.open();
  const asked = [];
  page.on("request", (request) => asked.push(new URL(request.url()).pathname));
  await page.keyboard.type("acme/to", { delay: 100 });
  await page.evaluate(() => navigator.clipboard.writeText("https://me:hunter2@github.com/acme/tool.git"));
  for (const key of ["ControlOrMeta+a", "ControlOrMeta+v"]) await page.keyboard.press(key);
  await answerOn(page).toBe("v2.1.0");
  expect([asked, page.url()]).toEqual([["/v1/latest/acme/tool"], `${world.service.url}/${TOOL}`]);
});

test("follows the filter, and keeps it in the address", async () => {
  const page = await world.open();
  await page.keyboard.type("acme/tool\n");
  await page.getByLabel("From").selectOption("Releases");
  await answerOn(page).toBe("v2.0.0");
  await page.getByLabel("Choose").selectOption("semver");
  await page.getByRole("textbox", { name: "Range" }).fill(">=1.2 <2");
  await answerOn(page).toBe("v1.10.0");

  await page.reload();
  await answerOn(page).toBe("v1.10.0");
  expect(await page.getByRole("textbox", { name: "Range" }).inputValue()).toBe(">=1.2 <2");
  await page.getByRole("button", { name: "Copy" }).click();
  await eventually(() => copied(page)).toContain("/v1/latest/");
  expect((await (await fetch(await copied(page))).json()).tag).toBe("v1.10.0");

  // The range stays behind with the rule that it belongs to.
  await page.getByLabel("Choose").selectOption("stable");
  await answerOn(page).toBe("v2.0.0");
  await page.goBack();
  await page.getByRole("link", { name: "helm/helm" }).waitFor();
  await page.goForward();
  await answerOn(page).toBe("v2.0.0");
});

test("reads an address as the API reads its query", async () => {
  for (const search of [
    "",
    "?releases-only=true",
    "?kind=SEMVER&pattern=1.9",
    "?regex=%5Ev1%5C.9",
    "?kind=regexp&pattern=v1&type=release",
  ]) {
    const page = await world.open(`#/latest/acme/tool${search}`);
    await answerOn(page).toBe((await (await fetch(`${world.service.url}/v1/latest/acme/tool${search}`)).json()).tag);
  }
});

test("shows the badge that its Markdown names", async () => {
  const page = await world.open(TOOL);
  await page.getByRole("radio", { name: "Badge" }).check();
  const badge = page.getByRole("img", { name: "The badge" });
  await eventually(() => badge.evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  expect(await page.locator(".snippet pre").innerText()).toContain(`(${await badge.evaluate((image) => image.src)})`);
});

test("never lets a slow reply replace a later one", async () => {
  const page = await world.open(TOOL);
  await answerOn(page).toBe("v2.1.0");
  const held = new Promise((resolve) => page.route(/prefix=v1\.9/, resolve));
  await page.getByLabel("Starting with").fill("v1.9");
  const route = await held;
  const dropped = page.waitForEvent("requestfailed");
  await page.getByLabel("Starting with").fill("v1.10");
  await answerOn(page).toBe("v1.10.0");
  await route.continue();
  expect((await dropped).url()).toContain("prefix=v1.9");
});

test("says what is wrong, and where", async () => {
  const page = await world.open("#/latest/acme/tool?kind=stable&regex=(");
  const alert = textOf(page.getByRole("alert"));
  await alert.toMatch(/^regex: /);
  expect(await page.locator('[aria-invalid="true"]:visible').getAttribute("name")).toBe("regex");
  await page.getByRole("textbox", { name: "Matching" }).fill("^none");
  await alert.toBe("Nothing in acme/tool passes this filter.");
  expect(await region(page, "Left out").innerText()).toContain("6 tags");

  const ask = (text) =>
    page
      .getByLabel("Repository")
      .fill(text)
      .then(() => page.keyboard.press("Enter"));
  await ask("acme/missing");
  await alert.toMatch(/acme\/missing/);
  await ask("acme/bare");
  await alert.toMatch(/has no tags/);
  await ask("tool");
  await alert.toMatch(/owner\/repo/);
  await ask("npm:Not/A/Name");
  await alert.toMatch(/a name for npm looks like/);
  await page.context().setOffline(true);
  await ask("acme/tool");
  await alert.toBe("The service cannot be reached.");
});

test("keeps tag names and the address as text, within a phone's width", async () => {
  const page = await world.open("#/latest/acme/odd?prefix=v", PHONE);
  await answerOn(page).toBe(`v9${MARKUP}`);
  expect(await region(page, "Runners-up").innerText()).toContain(`v8${MARKUP}`);
  expect(await region(page, "Left out").innerText()).toContain(MARKUP);
  expect([await page.locator("main img").count(), await overflowOf(page)]).toEqual([0, 0]);

  await page.goto(`${world.service.url}/#/latest/acme/odd?kind=${encodeURIComponent(MARKUP.toLowerCase())}`);
  await textOf(page.getByRole("alert")).toContain(MARKUP);
  expect([await page.locator("main img").count(), await overflowOf(page)]).toEqual([0, 0]);
});

test("has a policy under which no string becomes markup", async () => {
  const page = await world.open();
  await expect(page.evaluate(() => document.body.insertAdjacentHTML("beforeend", "<b>"))).rejects.toThrow(
    /TrustedHTML/,
  );
  await eventually(() => page.faults.splice(0)).toEqual(["require-trusted-types-for"]);
});

test.each(["light", "dark"])("has legible colours when %s", async (colorScheme) => {
  const page = await world.open(TOOL, { colorScheme });
  const luminanceOf = async (name) => {
    const channels = await page.evaluate((name) => {
      document.body.style.color = `var(--${name})`;
      return getComputedStyle(document.body).color.match(/\d+/g);
    }, name);
    const [red, green, blue] = channels.map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  };
  for (const ground of ["page", "card", "sunken"]) {
    for (const ink of ["text", "muted", "accent", "good", "notable", "bad"]) {
      const ratio = (await luminanceOf(ground)) / (await luminanceOf(ink));
      expect(colorScheme === "light" ? ratio : 1 / ratio, `${ink} on ${ground}`).toBeGreaterThan(4.5);
    }
  }
});

test("answers for a package, with its badge", async () => {
  const page = await world.open(`#/latest/npm:@acme/lib?registry=${world.registry.url}`);
  await answerOn(page).toBe("1.2.0");
  expect(await page.getByRole("combobox", { name: "From" }).count()).toBe(0);
  await page.getByLabel("Choose").selectOption("stable");
  await answerOn(page).toBe("2.0.0");
  await page.getByLabel("Badge").check();
  await eventually(() => page.getByAltText("The badge").evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  await page.reload();
  await answerOn(page).toBe("2.0.0");
});
