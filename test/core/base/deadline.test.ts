import { afterEach, expect, it, vi } from "vitest";
import { sharedTimeLimit } from "../../../core/base/deadline.ts";

afterEach(() => vi.useRealTimers());

it("gives the fallback for late work, and starts no timer for work that is done at once", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  const inTime = sharedTimeLimit(1000, "late");
  for (const _turn of [1, 2]) {
    const slow = new Promise((resolve) => setTimeout(resolve, 999, "slow"));
    const results = [Promise.resolve("quick"), slow, new Promise(() => {})].map(inTime);
    await new Promise(setImmediate);
    expect(vi.getTimerCount()).toBe(3);
    await vi.advanceTimersByTimeAsync(1000);
    expect(await Promise.all(results)).toEqual(["quick", "slow", "late"]);
  }
  await expect(inTime(Promise.reject(new Error("broken")))).rejects.toThrow("broken");
});
