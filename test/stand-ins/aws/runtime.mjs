// Lambda's Node runtime in small: `runtime.mjs FILE EXPORT` loads a handler, then answers one event at a time.
import { randomUUID } from "node:crypto";
import { pathToFileURL } from "node:url";

const [file, name] = process.argv.slice(2);
const realNow = Date.now;
let ahead = 0;
Date.now = () => realNow() + ahead;
const loading = import(pathToFileURL(file));

process.on("disconnect", () => process.exit());
process.on("message", async ({ event, timeoutMs, aheadMs }) => {
  ahead = aheadMs;
  const deadline = Date.now() + timeoutMs;
  const context = { awsRequestId: randomUUID(), getRemainingTimeInMillis: () => deadline - Date.now() };
  try {
    process.send({ result: JSON.stringify((await (await loading)[name](event, context)) ?? null) });
  } catch (error) {
    const failure = { errorType: error.name, errorMessage: error.message, trace: error.stack.split("\n") };
    console.error(JSON.stringify(failure));
    process.send({ failure });
  }
});
