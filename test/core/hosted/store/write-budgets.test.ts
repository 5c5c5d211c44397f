import { expect, it } from "vitest";
import { WriteBudgets } from "../../../../core/clients/github/write-budget.ts";
import { writeLogStore } from "../../../../core/hosted/store/write-budgets.ts";
import { pin, setUp } from "../../repositories/support.ts";
import { startService, useTables } from "../service.ts";

const newTable = useTables();

it("lets functions that share only the table make 75 writes a minute between them", async () => {
  const table = newTable();
  const functions = Array.from({ length: 5 }, () => new WriteBudgets(writeLogStore(table)));
  const writeAt = async (time) => {
    const clock = { now: () => time, deadline: time };
    const sends = functions.flatMap((budgets) =>
      Array.from({ length: 17 }, () => budgets.send("a", clock, async () => "sent", true)),
    );
    return (await Promise.allSettled(sends)).map(({ value, reason }) => value ?? reason.retryAt - time).sort();
  };
  expect(await writeAt(1e12)).toEqual([...Array(10).fill(62_000), ...Array(75).fill("sent")]);
  expect(new Set(await writeAt(1e12 + 61_000))).toEqual(new Set([1000]));
});

it("counts the writes of a token's pipelines in one item, which does not hold the token", async () => {
  const { env, token, manifest } = await setUp();
  const service = await startService(newTable(), { env });
  for (const id of ["one", "two"]) {
    const text = manifest({ pipelineid: id, targets: { a: pin("tool", "v2") } });
    await service.push(id, text, { mode: "apply", secrets: { GITHUB_TOKEN: token } });
    await service.run(id);
  }
  const items = await service.table.query("write-budgets");
  expect(items.map(({ format, log }) => [format, JSON.parse(log).writes.length])).toEqual([[1, 8]]);
  expect(JSON.stringify(items)).not.toContain(token);
});
