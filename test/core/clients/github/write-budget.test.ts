import { describe, expect, it } from "vitest";
import { BumplineError } from "../../../../core/base/errors.ts";
import { sleepUntil, WriteBudgetSpent, WriteBudgets } from "../../../../core/clients/github/write-budget.ts";

function clockAt(deadline) {
  const sleep = async (ms) => {
    clock.time += ms;
  };
  const clock = { time: 0, deadline, now: () => clock.time, sleep };
  return clock;
}

const mostWithin = (times, ms) =>
  Math.max(...times.map((start) => times.filter((time) => time >= start && time < start + ms).length));

describe("a write budget", () => {
  it("stays under 80 a minute and 500 an hour, and hands a long wait to the caller", async () => {
    const [clock, budgets, times] = [clockAt(), new WriteBudgets(), []];
    let longWaits = 0;
    while (times.length < 600) {
      await budgets
        .send("a", clock, async () => times.push(clock.time), true)
        .catch((error) => {
          expect(error).toBeInstanceOf(WriteBudgetSpent);
          longWaits++;
          return sleepUntil(clock, error.retryAt);
        });
    }
    expect([mostWithin(times, 60_000), mostWithin(times, 3_600_000), longWaits]).toEqual([75, 480, 1]);
  });

  it("is each account's own", async () => {
    const [clock, budgets] = [clockAt(), new WriteBudgets()];
    const send = (account) => budgets.send(account, clock, async () => clock.time, false);
    await Promise.all(Array.from({ length: 75 }, () => send("a")));
    expect([await send("b"), await send("a")]).toEqual([0, 62_000]);
  });

  it("waits out a refusal, hands a long one to the caller, and repeats nothing else", async () => {
    const [clock, budgets] = [clockAt(100_000), new WriteBudgets()];
    const send = (call) => budgets.send("a", clock, call, false);
    const limited = (retryAt) => async () => {
      if (clock.time < retryAt) throw new BumplineError("rate-limited", "wait", { retryAt });
      return clock.time;
    };
    let calls = 0;
    const lost = () => Promise.reject(new BumplineError("unavailable", `call ${++calls}`));
    await expect(send(lost)).rejects.toThrow("call 1");
    expect(await send(limited(30_000))).toBe(30_000);
    await expect(send(limited(200_000))).rejects.toMatchObject({ retryAt: 200_000 });
  });

  it("pauses other processes while it waits out a refusal", async () => {
    let stored;
    const store = {
      async update(_account, change) {
        stored = change(stored) ?? stored;
      },
    };
    const [first, second] = [clockAt(), clockAt()];
    const refusal = new BumplineError("rate-limited", "wait", { retryAt: 30_000 });
    await new WriteBudgets(store).send("a", first, async () => first.time || Promise.reject(refusal), false);
    expect(await new WriteBudgets(store).send("a", second, async () => second.time, false)).toBe(30_000);
  });

  it("goes on counting while its store is down", async () => {
    const store = { update: () => Promise.reject(new BumplineError("unavailable", "no table")) };
    const [clock, budgets] = [clockAt(), new WriteBudgets(store)];
    const times = await Promise.all(
      Array.from({ length: 80 }, () => budgets.send("a", clock, async () => clock.time, false)),
    );
    expect(mostWithin(times, 60_000)).toBe(75);
  });
});
