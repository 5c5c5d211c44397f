import { expect, it } from "vitest";
import { cachedTable } from "../../../functions/local/cached-table.ts";
import { useTables } from "../../core/hosted/service.ts";

const newTable = useTables();

it("gives what the table holds after any mix of concurrent calls, some of whose replies are lost", async () => {
  let seed = 7;
  const random = (below) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % below;
  };
  const table = newTable();
  const lossy = (call) => (random(5) ? call : call.then(() => Promise.reject(new Error("lost"))));
  const cached = cachedTable({ ...table, put: (...parts) => lossy(table.put(...parts)) });
  const keys = ["a", "b"].map((sk) => ({ pk: "p", sk }));
  const calls = [
    (key) => cached.get(key),
    (key) => cached.delete(key),
    (key) => cached.put({ ...key, format: 1, n: random(3) }),
    (key) => cached.put({ ...key, format: 1, n: random(3) }, "absent"),
    (key) => cached.put({ ...key, format: 1, n: random(3) }, { attribute: "n", equals: random(3) }),
  ];
  for (let round = 0; round < 25; round++) {
    await Promise.allSettled(Array.from({ length: 8 }, () => calls[random(calls.length)](keys[random(2)])));
    for (const key of keys) expect(await cached.get(key)).toEqual(await table.get(key));
  }
});
