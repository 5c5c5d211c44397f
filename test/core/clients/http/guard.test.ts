import { describe, expect, it } from "vitest";
import { endpointsFor } from "../../../../core/clients/github/endpoints.ts";
import { createAddressGuard } from "../../../../core/clients/http/guard.ts";

// These call the guard's checks alone: nothing is resolved, and no connection is opened.
const passes = (check) => {
  try {
    check();
    return true;
  } catch (error) {
    expect(error.fault).toBe("invalid");
    return false;
  }
};
const guardFor = (env) => createAddressGuard(env, Object.values(endpointsFor(env)));
const allowsUrl = (url, env = {}) => passes(() => guardFor(env).checkUrl(new URL(url)));
const allowsAddress = (host, address, env = {}) => passes(() => guardFor(env).checkAddress(host, address));

const INTERNAL = [
  ...["0.0.0.0", "127.0.0.1", "127.255.0.9", "10.1.2.3", "172.16.0.1", "172.31.255.255", "192.168.1.1"],
  ...["169.254.7.7", "100.64.0.1", "198.18.0.1", "224.0.0.1", "255.255.255.255"],
  ...["::", "::1", "fe80::1", "fd12::1", "fec0::1", "ff02::1", "::127.0.0.1", "2002:7f00:1::", "2001::1"],
  ...["::ffff:127.0.0.1", "::ffff:a00:1", "64:ff9b::10.0.0.1", "64:ff9b:1::1"],
];
const PUBLIC = [
  "11.0.0.1",
  "172.15.0.1",
  "172.32.0.1",
  "100.128.0.1",
  "2606:50c0::1",
  "::ffff:11.0.0.1",
  "64:ff9b::11.0.0.1",
];
const urlOf = (address) => `http://${address.includes(":") ? `[${address}]` : address}/`;

describe("by default", () => {
  it.each(INTERNAL)("refuses %s in a URL and as a name's address", (address) => {
    expect([allowsUrl(urlOf(address)), allowsAddress("example.com", address)]).toEqual([false, false]);
  });

  it.each(PUBLIC)("allows %s", (address) => {
    expect([allowsUrl(urlOf(address)), allowsAddress("example.com", address)]).toEqual([true, true]);
  });

  it.each([
    ...["http://2130706433/", "http://0x7f.1/", "http://017700000001/", "http://127.1./", "ssh://git@0x7f.1/r"],
    ...[
      "http://LOCALHOST./",
      "http://a.localhost:8080/",
      "git://LocalHost/r",
      "http://example.com@127.0.0.1/",
      "file:///r",
    ],
  ])("refuses the spelling %s", (url) => expect(allowsUrl(url)).toBe(false));

  it("refuses an address with a zone, and says how to allow a host", () => {
    expect(allowsAddress("printer", "fe80::1%eth0")).toBe(false);
    expect(() => createAddressGuard({}).checkAddress("nexus.corp", "10.0.0.1")).toThrow(
      /^nexus.corp is .*BUMPLINE_ALLOWED_HOSTS/,
    );
  });
});

describe("the operator", () => {
  const env = {
    BUMPLINE_ALLOWED_HOSTS: "Nexus.corp, *.svc.corp harbor.corp:8443,10.9.0.0/16,192.168.0.5,[fd00::5]:81",
  };

  it.each([
    ["nexus.corp", "10.0.0.1", true],
    ["evil-nexus.corp", "10.0.0.1", false],
    ["a.svc.corp", "10.0.0.1", true],
    ["asvc.corp", "10.0.0.1", false],
    ["any.corp", "10.9.3.4", true],
    ["any.corp", "10.10.3.4", false],
    ["any.corp", "192.168.0.5", true],
    ["any.corp", "fd00::5", false],
  ])("decides on %s at %s", (host, address, allowed) => expect(allowsAddress(host, address, env)).toBe(allowed));

  it.each([
    ["https://harbor.corp:8443/", true],
    ["https://harbor.corp/", false],
    ["http://10.9.0.1:5000/", true],
    ["http://[fd00::5]:81/", true],
    ["http://[fd00::5]:82/", false],
  ])("decides on %s", (url, allowed) => expect(allowsUrl(url, env)).toBe(allowed));

  it("has their own GitHub allowed, but not its neighbours", () => {
    const local = { GITHUB_SERVER_URL: "http://127.0.0.1:4000" };
    expect([allowsUrl("http://127.0.0.1:4000/api/v3", local), allowsUrl("http://127.0.0.1:4001/", local)]).toEqual([
      true,
      false,
    ]);
    expect(allowsAddress("example.com", "127.0.0.1", local)).toBe(false);
    const enterprise = { GITHUB_SERVER_URL: "https://git.corp" };
    expect([allowsAddress("git.corp", "10.0.0.1", enterprise), allowsUrl("ssh://git@git.corp/r", enterprise)]).toEqual([
      true,
      true,
    ]);
  });

  it.each(["*", "10.0.0.0/33", "corp/8", "a b/c"])("is told that %s is no entry", (entry) => {
    expect(() => createAddressGuard({ BUMPLINE_ALLOWED_HOSTS: entry })).toThrow(
      /BUMPLINE_ALLOWED_HOSTS: ".*" is not a host/,
    );
  });
});
