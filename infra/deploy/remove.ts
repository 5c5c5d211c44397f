import { createInterface } from "node:readline/promises";
import { parseArgs } from "node:util";
import { messageOf } from "../../core/base/errors.ts";
import { parameterPath } from "../names.ts";
import { STACK_NAME } from "../settings.ts";
import { findRegion, openAccount } from "./account.ts";
import { deleteStack, findOwnStack } from "./stacks.ts";
import { deleteStoredData, findStoredData, listParameters } from "./stored-data.ts";

const USAGE = "Usage: npm run remove -- STACK [--delete-data] [--yes] [--profile NAME] [--region REGION]";

async function remove(args: string[]): Promise<void> {
  const options = {
    "delete-data": { type: "boolean" },
    yes: { type: "boolean" },
    profile: { type: "string" },
    region: { type: "string" },
  } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [name] = positionals;
  if (!name || positionals.length > 1 || !STACK_NAME.test(name))
    throw new Error(`Name one stack, such as Bumpline.\n${USAGE}`);
  if (values.profile) process.env.AWS_PROFILE = values.profile;
  const account = await openAccount(values.region ?? (await findRegion()));
  const place = `account ${account.id}, region ${account.region}`;

  const stack = await findOwnStack(account, name);
  const [data, parameters] = await Promise.all([findStoredData(account, name), listParameters(account, name)]);
  const stored = [
    ...(data.table ? [`the table ${data.table}`] : []),
    ...(data.bucket ? [`the bucket ${data.bucket}, with every version of its objects`] : []),
    ...(parameters.length > 0 ? [`the parameters under ${parameterPath(name)}/ (${parameters.length})`] : []),
  ];
  if (!stack && stored.length === 0) throw new Error(`There is no Bumpline service named ${name} in ${place}.`);
  const deletesData = values["delete-data"];
  const doomed = [...(stack ? [`the stack ${name}, with its schedules and logs`] : []), ...(deletesData ? stored : [])];
  show(`In ${place}, this deletes:`, doomed);
  show("This stays, unless you add --delete-data:", deletesData ? [] : stored);
  if (doomed.length === 0) return;
  if (!values.yes) await confirm(name);

  console.log("Deleting. CloudFront, or functions in a VPC, can make this take half an hour.");
  if (stack) await deleteStack(account, name);
  // Runs may have stored more while the stack was going.
  if (deletesData) await deleteStoredData(account, data, await listParameters(account, name));
  console.log("Done.");
}

function show(heading: string, items: string[]): void {
  if (items.length > 0) console.log([heading, ...items].join("\n  - "));
}

async function confirm(name: string): Promise<void> {
  if (!process.stdin.isTTY) throw new Error("Nothing was deleted. Add --yes to go ahead.");
  const terminal = createInterface(process.stdin, process.stdout);
  const answer = await terminal.question("Type the stack's name to go ahead: ").finally(() => terminal.close());
  if (answer.trim() !== name) throw new Error("Nothing was deleted.");
}

await remove(process.argv.slice(2)).catch((error) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
