import { join } from "node:path";
import { tempFolder } from "../../support/folders.ts";
import { startProcess, stateError } from "./processes.ts";

const MAX_OVERRIDES_CHARACTERS = 8192;

const variablesOf = (list) => Object.fromEntries(list.map(({ Name, Value }) => [Name, Value]));

/** `ecs:runTask.sync`, with the runner from the image's own folder as a process. `onStart` gets that process. */
export async function runTask(aws, caller, { TaskDefinition, Overrides }, { env, onStart } = {}) {
  const { stack, iam } = aws;
  const definition = stack.all("ECS::TaskDefinition").find(({ Family }) => Family === TaskDefinition);
  iam.demand(caller, "ecs:RunTask", definition.arn);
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
    StopCode: "EssentialContainerExited",
    StoppedReason: "Essential container in task exited",
  };
  if (code !== 0) throw stateError("States.TaskFailed", task);
  return task;
}
