import { expect, it } from "vitest";
import { looksSecret, Masker } from "../../../../core/base/text/masker.ts";

const secret = 'p@ss "word"/0123456789';
const key = "-----BEGIN KEY-----\nfirst-line-of-the-key\nsecond-line-of-the-key";

function mask(text) {
  const masker = new Masker();
  for (const value of [secret, key, "1", "true"]) masker.add(value);
  return masker.mask(text);
}

it.each([
  [`a ${secret} b`, "a *** b"],
  [encodeURIComponent(secret), "***"],
  [JSON.stringify(secret), '"***"'],
  [Buffer.from(secret).toString("base64"), "***"],
  ["+second-line-of-the-key", "+***"],
  ["https://me:p@ss@host/a@b", "https://***@host/a@b"],
  [`ghp_${"a".repeat(36)}`, "***"],
])("masks %j", (text, masked) => {
  expect(mask(text)).toBe(masked);
});

it.each(["'it''s <a>&b'", "'it'\\''s <a>&b'", "'it's &lt;a&gt;&amp;b'"])("masks a secret escaped as %s", (text) => {
  const masker = new Masker();
  masker.add("it's <a>&b");
  expect(masker.mask(text)).toBe("'***'");
});

it.each(["a:", "ab:", "abc:"])("masks the secret inside the base64 of %s<secret>", (user) => {
  const encoded = Buffer.from(user + secret).toString("base64");
  expect(mask(encoded).length).toBeLessThan(20);
});

it.each(["1.2.3 is true", "ssh://git@host/a.git", "docker://alpine@sha256:abc", "https://host/@scope/name"])(
  "leaves %j alone",
  (text) => {
    expect(mask(text)).toBe(text);
  },
);

it("tells credentials from settings by name", () => {
  const names = ["GITHUB_TOKEN", "dbPassword", "GH_PAT", "GITHUB_ACTOR", "PATH", "PRIVATE_KEY_PATH", "key"];
  expect(names.filter((name) => looksSecret(name))).toEqual(["GITHUB_TOKEN", "dbPassword", "GH_PAT"]);
});

it.each([
  ["SEALED_SECRETS_VERSION", "main", false],
  ["externalSecretsVersion", "latest", false],
  ["SEALED_SECRETS", "0.27.1", false],
  ["EXTERNAL_SECRETS_CHART", "helm-chart-0.10.4", false],
  ["SECRETS_IMAGE", "ghcr.io/acme/secrets:v1.2.3-alpine", false],
  ["TOKENIZERS", "v0.20.0", false],
  ["YAML_KEY", "version", false],
  ["IMAGE_KEY", "$.image.tag", false],
  ["SEALED_SECRETS_KEY", "c2VhbGVkLXNlY3JldA", true],
  ["GH_TOKEN_RELEASE", "0123456789abcdef", true],
  ["SEALED_SECRETS_IMAGE_TAG", "latest", false],
  ["VERSION_KEY", "image.tag", false],
  ["REDIS_CACHE_KEY", "0123456789abcdef", true],
  ["secretId", "0123456789abcdef", true],
  ["DB_PASSWORD", "1.2.3.4", true],
  ["api-key", "v1.2.3", true],
  ["SECRET_PIN", "1234", true],
  ["PGPASSWORD", "1234.5678", true],
  ["PASSWORD_PROD", "1.2secretpass", true],
  ["MY_TOKEN_2", "123456.7890abcdefgh", true],
  ["SIGNING_KEY", "correct.horse.battery", true],
  ["JSON_KEY", '{"type":"service_account"}', true],
  ["JSON_KEY", "appVersion", false],
  ["CREDENTIALS_PLUGIN", "1371.vfee6b_095f0a_3", false],
  ["CREDENTIAL_HELPER_IMAGE", "registry.k8s.io/helper:1.2.3", false],
  ["SECRETS_STORE_RELEASE", "1.4.0-eksbuild.1+abcdef", false],
  ["SECRET_OPERATOR_TAG", "20240102", false],
  ...["DB_PWD", "MYSQL_PWD", "SSHPASS", "VAULT_SECRET_ID", "GH_PAT_RO", "DB_PASS_PROD", "SLACK_WEBHOOK_URL"]
    .concat(
      "AUTHORIZATION",
      "Proxy-Authorization",
      "Cookie",
      "CI_JOB_JWT",
      "NEXUS_CREDS",
      "NEXUS_CREDS_PSW",
      "DOCKER_AUTH_CONFIG",
    )
    .map((name) => [name, "0123456789abcdef", true]),
  ...["SEALED_SECRETS_OWNER", "SEALED_SECRETS_REPOSITORY", "SEALED_SECRETS_CHECKSUM", "SECRET_NAMESPACE"]
    .concat("SONAR_PROJECT_KEY", "AWS_SECRET_ID", "PATCH_LEVEL", "PWD", "OLDPWD")
    .map((name) => [name, "0123456789abcdef", false]),
  ["ORIGINAL_PWD", "/home/me/site", false],
  ["JSONWEBTOKEN", "^9.0.2", false],
])("%s=%s is a secret: %s", (name, value, isSecret) => {
  expect(looksSecret(name, value)).toBe(isSecret);
});
