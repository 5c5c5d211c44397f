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
  expect(names.filter(looksSecret)).toEqual(["GITHUB_TOKEN", "dbPassword", "GH_PAT"]);
});
