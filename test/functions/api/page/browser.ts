import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { startGitHub } from "../../../stand-ins/github/index.ts";
import { serve } from "../../../stand-ins/serve.ts";
import { startService } from "../../../support/service.ts";

export const API_KEY = "key-for-the-page";
export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };
/** Valid as a tag's name, and harmless only while it stays text. */
export const MARKUP = `<img/src=x/onerror=alert(1)>"'&amp;</script>`;

/** Chromium before the built service and a GitHub stand-in. `open` fails its test on any violation, error or dialog. */
export function useBrowser() {
  const world = { open };
  let browser;
  beforeAll(async () => {
    world.github = await startGitHub();
    world.registry = await serve(() => ({
      json: { "dist-tags": { latest: "1.2.0" }, versions: { "1.2.0": {}, "2.0.0": {} } },
    }));
    world.token = world.github.addToken("token-of-the-service");
    world.service = await startService({
      ...world.github.env,
      GITHUB_TOKEN: world.token,
      BUMPLINE_API_KEY: API_KEY,
      BUMPLINE_LOOKUP_HOSTS: new URL(world.registry.url).host,
    });
    browser = await chromium.launch({
      executablePath: process.env.CHROMIUM_PATH ?? "/usr/bin/chromium",
      args: ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
  });
  afterAll(async () => {
    await browser?.close();
    await world.service?.stop();
    await world.github?.close();
    await world.registry?.close();
  });

  async function open(address = "", options = {}) {
    const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
    context.setDefaultTimeout(20_000);
    const page = await context.newPage();
    const faults = [];
    await page.exposeFunction("reportFault", (fault) => faults.push(fault));
    await page.addInitScript(() => {
      addEventListener("securitypolicyviolation", (event) => globalThis.reportFault(event.violatedDirective));
    });
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    page.on("request", (request) => request.url().startsWith(world.service.url) || faults.push(request.url()));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(`${world.service.url}/${address}`);
    return Object.assign(page, { faults });
  }
  return world;
}

export const region = (page, name) => page.getByRole("region", { name, exact: true });
export const eventually = (read) => expect.poll(read, { timeout: 20_000 });
export const textOf = (locator) => eventually(() => locator.innerText());
export const overflowOf = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);

export async function pushPipeline({ service }, id, body) {
  const request = { method: "PUT", headers: { authorization: `Bearer ${API_KEY}` }, body: JSON.stringify(body) };
  const reply = await fetch(`${service.url}/v1/pipelines/${id}`, request);
  expect(reply.ok, await reply.text()).toBe(true);
}

export async function signIn(page, key = API_KEY) {
  await page.getByLabel("API key").fill(key);
  await page.keyboard.press("Enter");
}
