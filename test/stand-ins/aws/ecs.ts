import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { tempFolder } from "../../support/folders.ts";
import { startProcess, stateError } from "./processes.ts";
import { arn } from "./template.ts";

const MAX_OVERRIDES_CHARACTERS = 8192;

const variablesOf = (list) => Object.fromEntries(list.map(({ Name, Value }) => [Name, Value]));

/** `ecs:runTask.sync`, with the runner from the image's own folder as a process. `onStart` gets that process, and `launch` starts it otherwise. */
export function runTask(aws, caller, input, options = {}) {
  return aws.quotas.tasks.within(overQuota, () => run(aws, caller, input, options));
}

/** RunTask answers 200 with `failures`, which Step Functions turns into this error. */
export function overQuota() {
  const Reason = "You’ve reached the limit on the number of vCPUs you can run concurrently";
  return stateError("AmazonECS.Unknown", [{ Reason }]);
}

async function run(aws, caller, { TaskDefinition, Overrides }, { env, onStart, launch }) {
  const { stack, iam } = aws;
  const definition = stack.all("ECS::TaskDefinition").find(({ Family }) => Family === TaskDefinition);
  // A family's name means its newest revision, and during an upgrade the role was written for the one before.
  iam.demand(caller, "ecs:RunTask", definition.arn.replace(/:1$/, ":2"));
  for (const role of [definition.TaskRoleArn, definition.ExecutionRoleArn]) iam.demand(caller, "iam:PassRole", role);
  if (JSON.stringify(Overrides).length > MAX_OVERRIDES_CHARACTERS) throw stateError("ECS.InvalidParameterException");

  const [override] = Overrides.ContainerOverrides;
  const containers = definition.ContainerDefinitions;
  const container = containers.find(({ Name }) => Name === override.Name);
  const lender = containers.find(({ Name }) => Name === container.DependsOn?.[0].ContainerName);
  const script = join(stack.assetOf((lender ?? container).Image), container.EntryPoint[1].replace("/opt/bumpline", ""));
  const child = startProcess(aws, {
    name: "Task",
    roleArn: definition.TaskRoleArn,
    args: [script],
    launch,
    env: {
      PATH: process.env.PATH,
      TMPDIR: tempFolder(),
      ...variablesOf(container.Environment),
      ...variablesOf(override.Environment),
      // The runner ends every process of a user other than its own, and on this machine the image's may be someone's.
      BUMPLINE_COMMAND_UID: String(process.getuid()),
      ...env,
    },
  });
  aws.taskStarts.push(Overrides);
  onStart?.(child);
  const [code] = await child.ended;
  const task = {
    Containers: [{ Name: container.Name, ExitCode: code ?? 137 }],
    Overrides,
    TaskArn: arn("ecs", `task/cluster/${randomBytes(16).toString("hex")}`),
    StopCode: "EssentialContainerExited",
    StoppedReason: "Essential container in task exited",
  };
  if (code !== 0) throw stateError("States.TaskFailed", task);
  return task;
}
