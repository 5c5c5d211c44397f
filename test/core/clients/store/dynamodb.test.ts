import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { createTable } from "../../../../core/clients/store/dynamodb.ts";
import { deleteExpired } from "../../../../core/clients/store/maintenance.ts";
import { EMBEDDED_TABLE, openEmbeddedStore } from "../../../../functions/local/embedded-store.ts";
import { serve } from "../../../stand-ins/serve.ts";
import { tempFolder } from "../../../support/folders.ts";
import { cleanEnv } from "../../../support/processes.ts";

describe("a table", () => {
  let store;
  let table;
  beforeAll(async () => {
    store = await openEmbeddedStore(undefined);
    table = store.table;
  });
  afterAll(() => store.close());

  it("gives back every type of attribute", async () => {
    const item = { pk: "a", sk: "b", format: 1, text: "", count: -1.5, flag: false, bytes: new Uint8Array([0, 255]) };
    await table.put({ ...item, missing: undefined });
    expect(await table.get(item)).toEqual(item);
    expect(await table.get({ pk: "a", sk: "other" })).toBeUndefined();
  });

  it("writes only when the condition holds", async () => {
    const item = { pk: "lease", sk: "-", format: 1, owner: "me", until: 10 };
    const free = (now) => ({ anyOf: ["absent", { attribute: "until", below: now }] });
    const tries = await Promise.all([1, 2, 3, 4].map(() => table.put(item, free(5))));
    expect(tries.filter(Boolean)).toHaveLength(1);
    expect(await table.put(item, "absent")).toBe(false);
    expect(await table.put(item, free(11))).toBe(true);
    expect(await table.delete(item, { attribute: "owner", equals: "you" })).toBe(false);
    expect(await table.delete(item, { attribute: "owner", equals: "me" })).toBe(true);
  });

  it("queries across pages, by prefix, from a key and backwards", async () => {
    const bytes = new Uint8Array(390_000);
    for (const sk of ["a1", "a2", "a3", "a4", "b1"]) await table.put({ pk: "q", sk, format: 1, bytes });
    const keys = async (query) => (await table.query("q", query)).map(({ sk }) => sk);
    expect(await keys()).toEqual(["a1", "a2", "a3", "a4", "b1"]);
    expect(await keys({ prefix: "a", after: "a2" })).toEqual(["a3", "a4"]);
    expect(await keys({ descending: true, limit: 4 })).toEqual(["b1", "a4", "a3", "a2"]);
  });

  it("refuses an item over DynamoDB's limit", async () => {
    const big = { pk: "big", sk: "-", format: 1, bytes: new Uint8Array(410_000) };
    await expect(table.put(big)).rejects.toMatchObject({ fault: "invalid" });
  });

  it("is swept of expired items only", async () => {
    for (const expires of [99, 101, undefined]) await table.put({ pk: "ttl", sk: `${expires}`, format: 1, expires });
    await deleteExpired({ name: EMBEDDED_TABLE, endpoint: store.endpoint }, table, 100_000);
    expect((await table.query("ttl")).map(({ sk }) => sk)).toEqual(["101", "undefined"]);
  });

  it("is unavailable when the server hangs or is gone", async () => {
    const server = await serve(() => ({ hang: true }));
    const broken = createTable({ name: "t", endpoint: server.url, timeoutMs: 50 });
    await expect(broken.get({ pk: "a", sk: "b" })).rejects.toMatchObject({ fault: "unavailable" });
    await server.close();
    await expect(broken.get({ pk: "a", sk: "b" })).rejects.toMatchObject({ fault: "unavailable" });
  });
});

describe("the embedded store's folder", () => {
  it("has one user at a time, and keeps its data when that one is killed", async () => {
    const folder = tempFolder();
    const script = `
      import { openEmbeddedStore } from "./functions/local/embedded-store.ts";
      const { table } = await openEmbeddedStore(process.argv[1]);
      console.log(await table.put({ pk: "a", sk: "b", format: 1 }));`;
    const child = spawn(process.execPath, ["--import=tsx", "--input-type=module", "-e", script, folder], {
      env: cleanEnv({ AWS_EC2_METADATA_DISABLED: "true" }),
    });
    try {
      await once(child.stdout, "data");
      await expect(openEmbeddedStore(folder)).rejects.toThrow(`another Bumpline server is using ${folder}`);
    } finally {
      child.kill("SIGKILL");
    }
    await once(child, "close");
    const store = await openEmbeddedStore(folder);
    expect(await store.table.get({ pk: "a", sk: "b" })).toEqual({ pk: "a", sk: "b", format: 1 });
    await store.close();
  });

  it("is named when it cannot be used", async () => {
    const file = join(tempFolder({ file: "" }), "file");
    await expect(openEmbeddedStore(file)).rejects.toThrow(`the data folder ${file} cannot be used`);
  });
});
