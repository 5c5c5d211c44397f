import type { Key } from "../../clients/store/table.ts";
import type { Address } from "./entry.ts";

/** It is part of each key too, so that during a deployment two versions do not overwrite each other. */
export const FORMAT = 1;

const partition = (repository: string) => `lists#${FORMAT}#${repository}`;

export const expiryKey = (repository: string): Key => ({ pk: partition(repository), sk: "expired" });
export const headKey = (address: Address) => keyOf(address, "head");
export const leaseKey = (address: Address) => keyOf(address, `lease#${address.account}`);
export const chunkKey = (address: Address, generation: string, index: number) =>
  keyOf(address, `chunk#${generation}#${index}`);

function keyOf({ repository, scope, list }: Address, part: string): Key {
  return { pk: partition(repository), sk: `${scope}#${list}#${part}` };
}

/** For the table's TTL. */
export const inSeconds = (ms: number) => Math.ceil(ms / 1000);
