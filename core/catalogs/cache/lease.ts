import { BumplineError, isTransient } from "../../base/errors.ts";
import type { Condition, Table } from "../../clients/store/table.ts";
import { AccessUnknownError } from "../read.ts";
import type { Address } from "./entry.ts";
import { newId } from "./entry.ts";
import { FORMAT, inSeconds, keyOf } from "./list-store.ts";

/** Short, since a holder may be killed or frozen; a living one renews it. */
const LEASE_MS = 6000;

export interface Lease {
  /** A failure that names a time for the next try holds the lease until then, so that every process honours it. */
  release(failure?: unknown): Promise<void>;
}

/** The right to refresh a list; else `taken` while another process does, or the error that makes all of them pause. */
export async function takeLease(
  table: Table,
  address: Address,
  now: () => number,
): Promise<Lease | "taken" | BumplineError> {
  const key = keyOf(address, `lease#${address.scope.account}`);
  const holder = newId();
  const mine: Condition = { attribute: "holder", equals: holder };
  const item = (until: number) => ({ ...key, format: FORMAT, holder, until, expires: inSeconds(until) + 60 });

  // `mine` covers the SDK repeating a write whose reply was lost.
  if (!(await table.put(item(now() + LEASE_MS), { anyOf: ["absent", { attribute: "until", below: now() }, mine] }))) {
    const { message, limited, accessUnknown, until } = (await table.get(key)) ?? ({} as Record<string, undefined>);
    if (typeof message !== "string" || typeof until !== "number") return "taken";
    if (accessUnknown) return new AccessUnknownError(message, until);
    return new BumplineError(limited ? "rate-limited" : "unavailable", message, { retryAt: until });
  }

  // A renewal or release that fails only makes the lease end at another time.
  const ignore = () => false;
  const renewal = setInterval(() => table.put(item(now() + LEASE_MS), mine).catch(ignore), LEASE_MS / 3).unref();
  return {
    async release(failure) {
      clearInterval(renewal);
      if (isTransient(failure) && failure.retryAt) {
        const pause = {
          holder: "",
          // The path of a URL can hold a key.
          message: failure.message.replace(/(https?:\/\/[^/\s]+)\S*/g, "$1"),
          limited: failure.fault === "rate-limited",
          accessUnknown: failure instanceof AccessUnknownError,
        };
        await table.put({ ...item(failure.retryAt), ...pause }, mine).catch(ignore);
      } else {
        await table.delete(key, mine).catch(ignore);
      }
    },
  };
}
