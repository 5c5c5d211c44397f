import { expect, it } from "vitest";
import { load } from "./support.ts";

const SOURCE = `'{{ source "a" }}'`;

it.each([
  ["shell", `command: x, environments: [{name: GH_TOKEN, value: ${SOURCE}}]`, true],
  ["shell", `command: x, environments: [{name: SEALED_SECRETS, value: ${SOURCE}}]`, false],
  ["shell", `command: x, environments: [{name: GH_TOKEN}, {name: VERSION, value: ${SOURCE}}]`, false],
  ["shell", `command: x, environments: [~, 1, {value: ${SOURCE}}]`, false],
  ["http", `url: "https://a.test", request: {headers: {Authorization: 'Bearer {{ source "a" }}'}}`, true],
  ["http", `url: "https://a.test", request: {headers: {X-Api-Key: ${SOURCE}}}`, true],
  ["http", `url: "https://a.test", request: {headers: {X-Version: ${SOURCE}}}`, false],
])("a source that feeds %s with {%s} is a secret: %s", async (kind, spec, isSecret) => {
  const { steps } = await load(
    `sources: {a: {kind: shell, spec: {command: x}}}\nconditions: {b: {kind: ${kind}, spec: {${spec}} } }`,
  );
  expect(steps.a.isSecret ?? false).toBe(isSecret);
});

it.each([
  ...["pat", "githubPat", "db_pass", "secretKey", "signing_key", "jwtSecret"].map((key) => [key, true]),
  ...["compat", "bypass", "proxy_pass", "existingSecret", "key"].map((key) => [key, false]),
])("the value of %s in a values file is masked: %s", async (key, isMasked) => {
  const { masker } = await load("name: a", { values: [`${key}: Zx81kqP0aa77`] });
  expect(masker.mask("Zx81kqP0aa77") === "***").toBe(isMasked);
});
