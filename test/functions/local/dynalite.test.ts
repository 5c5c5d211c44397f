/** `functions/local/dynalite.ts` replaces parts of dynalite that are not public. These fail if an upgrade moves one. */
import { createRequire } from "node:module";
import { expect, it, onTestFinished, vi } from "vitest";
import { load } from "../../../functions/local/dynalite.ts";
import { openEmbeddedStore } from "../../../functions/local/embedded-store.ts";
import { tempFolder } from "../../support/folders.ts";

const { prototype: level } = createRequire(load.resolve("dynalite"))("level").Level;
const item = (sk) => ({ pk: "items", sk, format: 1 });
const NO_SPACE = new Error("No space left on device");

async function open(folder = tempFolder()) {
  const store = await openEmbeddedStore(folder);
  onTestFinished(() => store.close());
  onTestFinished(() => void vi.restoreAllMocks());
  return store;
}

it.each([
  ["_put", (table) => table.put(item("refused"))],
  ["_del", (table) => table.delete(item("before"))],
])("reports a failed %s, and starts a new log before it writes again", async (method, write) => {
  const folder = tempFolder();
  const { table, close } = await open(folder);
  await table.put(item("before"));
  vi.spyOn(level, method).mockRejectedValueOnce(NO_SPACE);
  const reopen = vi.spyOn(level, "_open");
  await expect(write(table)).rejects.toThrow(NO_SPACE.message);
  await table.put(item("after"));
  expect(reopen).toHaveBeenCalledOnce();
  await close();
  expect(await (await open(folder)).table.query("items")).toEqual([item("after"), item("before")]);
});

it("does not acknowledge a write that ends after another has failed", async () => {
  const { table } = await open();
  const { _put } = level;
  let failed;
  vi.spyOn(level, "_put")
    .mockImplementationOnce(async function (...call) {
      failed = await table.put(item("torn")).catch((error) => error);
      return _put.apply(this, call);
    })
    .mockRejectedValueOnce(NO_SPACE);
  await expect(table.put(item("behind"))).rejects.toThrow(NO_SPACE.message);
  expect(failed.message).toContain(NO_SPACE.message);
});

it("reads only the item for a request, and not the table's definition too", async () => {
  const { table } = await open();
  const read = vi.spyOn(level, "_get");
  await table.get(item("absent"));
  expect(read).toHaveBeenCalledOnce();
});

it("closes a query's iterator, which would otherwise hold memory and old files for good", async () => {
  const { table } = await open();
  for (let at = 0; at < 50; at++) await table.put(item(`item ${at}`));
  const [opened, closed] = ["attachResource", "detachResource"].map((name) => vi.spyOn(level, name));

  const found = await Promise.all([table.query("items"), table.query("items", { limit: 2 }), table.query("none")]);
  expect(found.map(({ length }) => length)).toEqual([50, 2, 0]);
  expect(opened.mock.calls.length).toBeGreaterThanOrEqual(3);
  await vi.waitFor(() => expect(closed).toHaveBeenCalledTimes(opened.mock.calls.length));
});
