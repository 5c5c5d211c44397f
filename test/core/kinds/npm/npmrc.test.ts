import { expect, it } from "vitest";
import { findRegistry } from "../../../../core/kinds/npm/npmrc.ts";

const base64 = (text) => Buffer.from(text).toString("base64");
const PAIR = base64("ann:pass:word");

it.each([
  [`//npm.example/team/:_auth=${PAIR}`, `Basic ${PAIR}`],
  [`//npm.example:_auth = "${PAIR}" ; note`, `Basic ${PAIR}`],
  [`//npm.example/:username=ann\r\n//npm.example/:_password=$\{SECRET}\r\n`, `Basic ${PAIR}`],
  [`//$\{HOST}/:_auth=${PAIR}`, `Basic ${PAIR}`],
  [`//npm.example/:_authToken=outer\n//npm.example/team/:_auth=${PAIR}`, `Basic ${PAIR}`],
  [`//npm.example/:_auth=${PAIR}\n//npm.example/:_authToken=token`, "Bearer token"],
  [`registry=https://npm.example/team/\n_auth=${PAIR}`, `Basic ${PAIR}`],
  [`registry=https://other.example/\n_auth=${PAIR}`, undefined],
  [`_auth=${PAIR}`, undefined],
  [`//npm.example/teams/:_auth=${PAIR}\n;//npm.example/:_auth=${PAIR}`, undefined],
  [`//npm.example/team/:username=ann\n//npm.example/:_password=${base64("pass:word")}`, undefined],
])("the .npmrc %j gives the login %s", async (npmrc, expected) => {
  const hidden = [];
  const context = {
    env: { HOST: "npm.example", SECRET: base64("pass:word") },
    readSettings: async () => Buffer.from(npmrc),
    hide: (secret) => hidden.push(secret),
  };
  const { authorization } = await findRegistry({ name: "tool", url: "https://npm.example/team" }, context);
  expect(authorization).toBe(expected);
  expect(hidden.includes("pass:word")).toBe(expected?.startsWith("Basic") ?? false);
});
