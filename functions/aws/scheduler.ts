import {
  CreateScheduleCommand,
  DeleteScheduleCommand,
  GetScheduleCommand,
  SchedulerClient,
  UpdateScheduleCommand,
} from "@aws-sdk/client-scheduler";
import type { Schedules } from "../../core/hosted/ports.ts";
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
    set: (pipelineId, { expression, timezone }) =>
      call(`schedule the pipeline "${pipelineId}"`, async () => {
        const name = { Name: pipelineId, GroupName: group };
        const schedule = {
          ...name,
          ScheduleExpression: expression,
          ScheduleExpressionTimezone: timezone,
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
        const current = await client.send(new GetScheduleCommand(name), timeLimit()).catch(absent);
        // An update could restart the count of a `rate(…)`, so a push that keeps the schedule leaves it alone.
        const isSame = current?.ScheduleExpression === expression && current.ScheduleExpressionTimezone === timezone;
        if (isSame && current.Target?.Arn === target && current.Target.RoleArn === role) return;
        const create = () => client.send(new CreateScheduleCommand(schedule), timeLimit());
        if (!current && (await create().catch(expected("ConflictException")))) return;
        await client.send(new UpdateScheduleCommand(schedule), timeLimit());
      }),

    remove: (pipelineId) =>
      call(`remove the schedule of the pipeline "${pipelineId}"`, async () => {
        await client.send(new DeleteScheduleCommand({ Name: pipelineId, GroupName: group }), timeLimit()).catch(absent);
      }),
  };
}
