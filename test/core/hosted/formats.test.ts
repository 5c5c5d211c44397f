import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { encryptedCodec, newEncryptionKey } from "../../../core/hosted/store/encryption.ts";
import { folderBlobs, folderSecrets } from "../../../functions/local/files.ts";
import { tempFolder } from "../../support/folders.ts";
import { startService, useTables } from "./service.ts";

const newTable = useTables();

/** What format 1 stored of a pipeline, a finished run and a run that stopped after one step. Never make it anew. */
const stored = JSON.parse(readFileSync(new URL("fixtures/format-1.json", import.meta.url), "utf8"));

async function restore() {
  const [table, folder] = [newTable(), tempFolder()];
  for (const { sealed, ...item } of stored.items)
    await table.put({ ...item, sealed: sealed && Buffer.from(sealed, "base64") });
  for (const [key, base64] of Object.entries(stored.blobs))
    await folderBlobs(join(folder, "blobs")).put(key, Buffer.from(base64, "base64"));
  for (const [name, value] of Object.entries(stored.secrets))
    await folderSecrets(join(folder, "secrets")).put(name, value);
  return startService(table, { folder, clock: { ahead: stored.now - Date.now() } });
}

describe("format 1", () => {
  it("opens, and its pipeline still runs", async () => {
    const { get, run } = await restore();
    expect(await get("/v1/pipelines/tools")).toMatchObject({
      mode: "apply",
      schedule: "cron(0 6 1 JAN ? *)",
      timezone: "Europe/Berlin",
      secrets: ["PHRASE"],
      watch: false,
      manifests: [{ path: "tools.yaml" }],
    });
    const { runs } = await get("/v1/pipelines/tools/runs");
    const [stopped, finished] = await Promise.all(runs.map(({ id }) => get(`/v1/runs/${id}`)));
    expect(finished).toMatchObject({
      result: "changed",
      pipelines: [{ steps: [{ value: "1.2.3 ***" }, { result: "changed" }] }],
    });
    expect(stopped).toMatchObject({
      result: "failed",
      pipelines: [{ steps: [{ value: "1.2.3 ***" }, { pending: true }] }],
    });
    expect((await get("/v1/overview")).rows).toMatchObject([{ pipeline: "tools", state: "failing" }]);
    expect((await run("tools")).steps.version.value).toBe("1.2.3 ***");
  });

  it("is the newest: later items and blobs are refused by name, and left as they are", async () => {
    const { call, get, table, platform } = await restore();
    const newer = {
      status: 409,
      body: { detail: expect.stringMatching(/stored by a newer Bumpline \(it has format 2/) },
    };
    const { runs } = await get("/v1/pipelines/tools/runs");
    for (const key of Object.keys(stored.blobs)) await platform.blobs.put(key, Buffer.of(2, 0, 0));
    expect(await call("GET", `/v1/runs/${runs[1].id}`)).toMatchObject(newer);

    const item = { pk: "pipelines", sk: "tools", format: 2, other: "layout" };
    await table.put(item);
    expect(await call("PUT", "/v1/pipelines/tools", { manifests: { "a.yaml": "name: a" } })).toMatchObject(newer);
    expect(await call("DELETE", "/v1/pipelines/tools")).toMatchObject(newer);
    expect(await table.get(item)).toEqual(item);
  });
});

it("sealed bytes open only unchanged, under their own name and key", () => {
  const codec = encryptedCodec(newEncryptionKey());
  const bytes = codec.encode("here", { a: 1 });
  expect(codec.decode("here", bytes)).toEqual({ a: 1 });
  expect(codec.encode("here", { a: 1 })).not.toEqual(bytes);
  expect(() => codec.decode("there", bytes)).toThrow("damaged");
  expect(() => encryptedCodec(newEncryptionKey()).decode("here", bytes)).toThrow("damaged");
  for (let at = 0; at < bytes.length; at++) {
    expect(() => codec.decode("here", bytes.with(at, bytes[at] ^ 1))).toThrow("damaged");
    expect(() => codec.decode("here", bytes.subarray(0, at))).toThrow("damaged");
  }
});
