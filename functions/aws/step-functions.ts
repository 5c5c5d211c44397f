import { DescribeExecutionCommand, SFNClient, StartExecutionCommand } from "@aws-sdk/client-sfn";
import type { Executor } from "../../core/hosted/platform.ts";
import { call, expected, timeLimit } from "./call.ts";

/** An execution is named after its run, and Step Functions refuses a name for 90 days after its use. */
export function stepFunctionsExecutor(stateMachineArn: string): Executor {
  const client = new SFNClient({});
  return {
    start: (runId) =>
      call(`start the run ${runId}`, async () => {
        const command = new StartExecutionCommand({ stateMachineArn, name: runId, input: JSON.stringify({ runId }) });
        await client.send(command, timeLimit()).catch(expected("ExecutionAlreadyExists"));
      }),

    isAlive: (runId) =>
      call(`look up the run ${runId}`, async () => {
        const executionArn = `${stateMachineArn.replace(":stateMachine:", ":execution:")}:${runId}`;
        const reply = client.send(new DescribeExecutionCommand({ executionArn }), timeLimit());
        return (await reply.catch(expected("ExecutionDoesNotExist")))?.status === "RUNNING";
      }),
  };
}
