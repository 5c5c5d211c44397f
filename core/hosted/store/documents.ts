/** Small JSON records in the table, changed only by compare-and-swap. */
import { randomInt } from "node:crypto";
import type { ZodType } from "zod";
import { BumplineError } from "../../base/errors.ts";
import type { Item, Key, Table } from "../../clients/store/table.ts";
import { FORMAT } from "./keys.ts";

const MAX_SWAPS = 100;

export interface Stored<T> {
  value: T;
  revision: number;
}

export function checkFormat(format: number | undefined, what: string): void {
  if (format === undefined || format < 1) throw damaged(what);
  if (format <= FORMAT) return;
  const versions = `it has format ${format}, and this version reads up to ${FORMAT}`;
  throw new BumplineError("conflict", `${what} was stored by a newer Bumpline (${versions}): upgrade this service`);
}

export function damaged(what: string, cause?: unknown): BumplineError {
  return new BumplineError("bad-reply", `${what} is damaged in the store`, { cause });
}

export function decodeDocument<T>(item: Item, schema: ZodType<T>): Stored<T> {
  const what = `the item ${item.pk}/${item.sk}`;
  checkFormat(item.format, what);
  try {
    return { value: schema.parse(JSON.parse(String(item.data))), revision: Number(item.revision) };
  } catch (error) {
    throw damaged(what, error);
  }
}

export async function readDocument<T>(table: Table, key: Key, schema: ZodType<T>): Promise<Stored<T> | undefined> {
  const item = await table.get(key);
  return item && decodeDocument(item, schema);
}

/** Writes `value` in place of `previous`. False when someone else wrote first. */
export function swapDocument<T extends object>(
  table: Table,
  key: Key,
  previous: Stored<T> | undefined,
  value: T & { expiresAt?: number },
): Promise<boolean> {
  const expires = value.expiresAt === undefined ? undefined : Math.ceil(value.expiresAt / 1000);
  const item = {
    ...key,
    format: FORMAT,
    // Counting from 1, an item that was removed and made again could pass for the one that a slow writer has read.
    revision: (previous?.revision ?? randomInt(2 ** 40)) + 1,
    expires,
    data: JSON.stringify(value),
  };
  return table.put(item, previous ? { attribute: "revision", equals: previous.revision } : "absent");
}

/** Applies `change`, again if someone else wrote first, and gives what is then stored. A change that gives undefined writes nothing. */
export async function updateDocument<T extends object>(
  table: Table,
  key: Key,
  schema: ZodType<T>,
  change: (current: T | undefined) => T | undefined | Promise<T | undefined>,
): Promise<T | undefined> {
  for (let tries = 0; tries < MAX_SWAPS; tries++) {
    const stored = await readDocument(table, key, schema);
    const changed = await change(stored?.value);
    if (changed === undefined) return stored?.value;
    if (await swapDocument(table, key, stored, changed)) return changed;
  }
  throw new BumplineError("unavailable", `the item ${key.pk}/${key.sk} keeps changing; try again`);
}
