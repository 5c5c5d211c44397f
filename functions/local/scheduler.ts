import type { Schedule, Schedules } from "../../core/hosted/platform.ts";
import { nextTime } from "../../core/hosted/schedule/index.ts";

export interface LocalSchedules extends Schedules {
  /** Like `set`, but a time since `after` that has passed already is due. */
  resume(pipelineId: string, schedule: Schedule, after: number): void;
  /** Fires what is due. One that fails stays due. */
  tick(): Promise<void>;
}

/** Compares with the clock instead of setting timers, which stand still while a machine sleeps. Missed times fire once. */
export function localSchedules(
  fire: (pipelineId: string, scheduledTime: number) => Promise<void>,
  now: () => number,
): LocalSchedules {
  const entries = new Map<string, { schedule: Schedule; due: number | undefined }>();
  const resume = (id: string, schedule: Schedule, after: number) => {
    entries.set(id, { schedule, due: nextTime(schedule, after) });
  };
  return {
    resume,
    async set(id, schedule) {
      if (JSON.stringify(entries.get(id)?.schedule) !== JSON.stringify(schedule)) resume(id, schedule, now());
    },
    async remove(id) {
      entries.delete(id);
    },
    async tick() {
      const outcomes = await Promise.allSettled(
        [...entries].map(async ([id, entry]) => {
          const time = now();
          if (entry.due === undefined || entry.due > time) return;
          await fire(id, entry.due);
          entry.due = nextTime(entry.schedule, time);
        }),
      );
      for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
    },
  };
}
