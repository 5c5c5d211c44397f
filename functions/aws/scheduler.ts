import {
  CreateScheduleCommand,
  DeleteScheduleCommand,
  SchedulerClient,
  UpdateScheduleCommand,
} from "@aws-sdk/client-scheduler";
import type { Schedules } from "../../core/hosted/platform.ts";
import { nextTime } from "../../core/hosted/schedule/index.ts";
import { call, expected, timeLimit } from "./call.ts";

export interface SchedulerOptions {
  group: string;
  /** The ARNs of the function to invoke, of the role to do it with, and of the queue for what cannot be delivered. */
  target: string;
  role: string;
  deadLetters: string;
}

export function schedulerSchedules({ group, target, role, deadLetters }: SchedulerOptions): Schedules {
  const client = new SchedulerClient({});
  const absent = expected("ResourceNotFoundException");
  return {
    set: (pipelineId, wanted) =>
      call(`schedule the pipeline "${pipelineId}"`, async () => {
        const { expression, timezone } = wanted;
        // Without a start date, a rate would fire at once.
        const start = expression.startsWith("rate") ? nextTime(wanted, Date.now()) : undefined;
        const name = { Name: pipelineId, GroupName: group };
        const schedule = {
          ...name,
          ScheduleExpression: expression,
          ScheduleExpressionTimezone: timezone,
          StartDate: start === undefined ? undefined : new Date(start),
          FlexibleTimeWindow: { Mode: "OFF" as const },
          Target: {
            Arn: target,
            RoleArn: role,
            // Scheduler fills in the time, which is the same in every delivery of one firing.
            Input: JSON.stringify({ pipelineId, scheduledTime: "<aws.scheduler.scheduled-time>" }),
            DeadLetterConfig: { Arn: deadLetters },
            RetryPolicy: { MaximumEventAgeInSeconds: 3600, MaximumRetryAttempts: 10 },
          },
        };
        const creating = client.send(new CreateScheduleCommand(schedule), timeLimit());
        if (await creating.catch(expected("ConflictException"))) return;
        await client.send(new UpdateScheduleCommand(schedule), timeLimit());
      }),

    remove: (pipelineId) =>
      call(`remove the schedule of the pipeline "${pipelineId}"`, async () => {
        await client.send(new DeleteScheduleCommand({ Name: pipelineId, GroupName: group }), timeLimit()).catch(absent);
      }),
  };
}
