import type { Key } from "../../store/table.ts";
import type { Address } from "./entry.ts";

/** It is part of each key too, so that during a deployment two versions do not overwrite each other. */
export const FORMAT = 1;

const partition = (repository: string) => `lists#${FORMAT}#${repository}`;

export const expiryKey = (repository: string): Key => ({ pk: partition(repository), sk: "expired" });
export const headKey = ({ repository, list }: Address): Key => ({ pk: partition(repository), sk: `${list}#head` });
export const leaseKey = ({ repository, list }: Address): Key => ({ pk: partition(repository), sk: `${list}#lease` });

export function chunkKey({ repository, list }: Address, generation: string, index: number): Key {
  return { pk: partition(repository), sk: `${list}#chunk#${generation}#${index}` };
}

/** For the table's TTL. */
export const inSeconds = (ms: number) => Math.ceil(ms / 1000);
