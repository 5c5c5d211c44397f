/** Shares each GitHub account's write budget between all of the service's runs and processes, through the table. */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { WriteBudgets, type WriteLogStore } from "../../clients/github/write-budget.ts";
import type { Table } from "../../clients/store/table.ts";
import { FORMAT, WRITE_BUDGETS_PARTITION } from "./keys.ts";

const KEPT_SECONDS = 2 * 3600;
const MAX_BACKOFF_MS = 1000;

const times = z.array(z.number());
const writeLog = z.object({ writes: times, contents: times, pausedUntil: z.number() });

const budgetsByTable = new WeakMap<Table, WriteBudgets>();

/** The runs of one process get the same object, so they take turns in memory and do not race each other for the item. */
export function writeBudgetsIn(table: Table): WriteBudgets {
  const budgets = budgetsByTable.get(table) ?? new WriteBudgets(writeLogStore(table));
  budgetsByTable.set(table, budgets);
  return budgets;
}

export function writeLogStore(table: Table): WriteLogStore {
  return {
    async update(account, change) {
      const key = { pk: WRITE_BUDGETS_PARTITION, sk: account };
      // Each lost race is another writer's progress, and a full log is not written at all, so this ends.
      for (let lost = 0; ; lost++) {
        const old = await table.get(key);
        const log = change(old && writeLog.parse(JSON.parse(String(old.log))));
        if (!log) return;
        const expires = Math.ceil(Math.max(log.writes.at(-1) ?? 0, log.pausedUntil) / 1000) + KEPT_SECONDS;
        const item = { ...key, format: FORMAT, revision: randomUUID(), log: JSON.stringify(log), expires };
        if (await table.put(item, old ? { attribute: "revision", equals: String(old.revision) } : "absent")) return;
        await sleep(Math.random() * Math.min(20 * 2 ** lost, MAX_BACKOFF_MS));
      }
    },
  };
}
