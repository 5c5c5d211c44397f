import { afterAll, beforeAll, expect, it } from "vitest";
import { openEmbeddedStore } from "../../../functions/local/embedded-store.ts";
import { ownedTable } from "../../../functions/local/owned-table.ts";

let store;
beforeAll(async () => {
  store = await openEmbeddedStore(undefined);
});
afterAll(() => store.close());

it("decides concurrent calls as DynamoDB decides them in turn, also when replies are lost", async () => {
  let seed = 7;
  const random = (below) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % below;
  };
  const { batches, table } = store;
  const lossy = (...call) => batches.write(...call).then(() => random(5) || Promise.reject(new Error("lost")));
  const owned = ownedTable({ ...batches, write: lossy }, table.query);
  const conditions = [
    undefined,
    "absent",
    { attribute: "n", equals: 1 },
    { attribute: "n", equals: "1" },
    { attribute: "other", below: 9 },
    { anyOf: ["absent", { attribute: "n", below: 2 }] },
  ];
  for (let round = 0; round < 20; round++) {
    const calls = Array.from({ length: 10 }, () => {
      const [method, sk, n] = [["get", "put", "put", "delete"][random(4)], "abc"[random(3)], random(3)];
      const condition = conditions[random(conditions.length)];
      return async (on, pk) => {
        const result = await on[method]({ pk, sk, format: 1, n }, condition).catch(({ message }) => message === "lost");
        return result?.n ?? result;
      };
    });
    const expected = [];
    for (const call of calls) expected.push(await call(table, "plain"));
    expect(await Promise.all(calls.map((call) => call(owned, "owned")))).toEqual(expected);
    const contents = async (pk) => (await table.query(pk)).map(({ sk, n }) => sk + n);
    expect(await contents("owned")).toEqual(await contents("plain"));
  }
});

it("refuses an item that is too large alone, and reads more than one reply holds", async () => {
  const open = () => ownedTable(store.batches, store.table.query);
  const items = [1, 2, 5, 3, 3, 3, 3, 3].map((size, at) => ({
    pk: "large",
    sk: `${at}`,
    format: 1,
    data: "x".repeat(size * 100_000),
  }));
  const owned = open();
  const written = await Promise.all(items.map((item) => owned.put(item).catch(({ fault }) => fault)));
  expect(written).toEqual([true, true, "invalid", true, true, true, true, true]);
  const reopened = open();
  expect(await Promise.all(items.map(reopened.get))).toEqual(items.with(2, undefined));
});
