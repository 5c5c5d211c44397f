// Preloaded into deployment tools: ministack's `*.localhost` names resolve to loopback, and no other name resolves.
import dns from "node:dns";

const { lookup } = dns;
dns.lookup = (name, options, callback = options) => {
  if (/^(127\.0\.0\.1|(.*\.)?localhost)$/.test(name))
    return lookup("127.0.0.1", options === callback ? {} : options, callback);
  process.nextTick(callback, Object.assign(new Error(`tests must not reach ${name}`), { code: "ENOTFOUND" }));
};
