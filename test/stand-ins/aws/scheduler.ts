import { AwsError, check } from "./iam.ts";
import { ACCOUNT, arn } from "./template.ts";

const ACTIONS = { POST: "CreateSchedule", PUT: "UpdateSchedule", DELETE: "DeleteSchedule" };
const SERVICE = "scheduler.amazonaws.com";

/** Keeps schedules, and fires one only when a test says so. */
export function scheduler({ stack, iam, schedules, lambda }) {
  const group = stack.one("Scheduler::ScheduleGroup");

  function validate(name, { ScheduleExpression, StartDate, Target }, caller) {
    iam.demand(caller, "iam:PassRole", Target.RoleArn, { "iam:PassedToService": SERVICE });
    const source = { "aws:SourceAccount": ACCOUNT, "aws:SourceArn": group.arn };
    check(iam.trusts(Target.RoleArn, { Service: SERVICE }, source), "Scheduler cannot assume the execution role");
    check(/^[\w.-]{1,64}$/.test(name), "bad name");
    check(/^(rate|cron)\(.{1,250}\)$/.test(ScheduleExpression), "bad expression");
    check(!(StartDate * 1000 < Date.now() - 300_000), "the start date is more than five minutes ago");
  }

  return {
    answer({ method, path, query, body }, caller) {
      const name = decodeURIComponent(path.slice("/schedules/".length));
      const schedule = method === "DELETE" ? { GroupName: query.get("groupName") } : JSON.parse(body);
      const ScheduleArn = arn("scheduler", `schedule/${schedule.GroupName ?? "default"}/${name}`);
      iam.demand(caller, `scheduler:${ACTIONS[method]}`, ScheduleArn);
      if (method !== "DELETE") validate(name, schedule, caller);
      if (method === "POST" && schedules.has(name)) throw new AwsError("ConflictException", "it exists", 409);
      if (method !== "POST" && !schedules.has(name)) throw new AwsError("ResourceNotFoundException", name, 404);
      if (method === "DELETE") schedules.delete(name);
      else schedules.set(name, schedule);
      return { json: { ScheduleArn } };
    },

    fire({ Target }, time) {
      const role = iam.caller(Target.RoleArn);
      iam.demand(role, "lambda:InvokeFunction", Target.Arn);
      iam.demand(role, "sqs:SendMessage", Target.DeadLetterConfig.Arn);
      return lambda.deliver(Target.Arn, JSON.parse(Target.Input.replaceAll("<aws.scheduler.scheduled-time>", time)));
    },
  };
}
