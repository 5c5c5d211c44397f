// Preloaded into the command: as on a machine whose only way out is a proxy, no name but localhost resolves.
import dns from "node:dns";
import { syncBuiltinESMExports } from "node:module";
import { isIP } from "node:net";

const isLocal = (name) => name === "localhost" || isIP(name) !== 0;
const failure = (name) => Object.assign(new Error(`getaddrinfo EAI_AGAIN ${name}`), { code: "EAI_AGAIN" });
const [lookup, promised] = [dns.lookup, dns.promises.lookup];

dns.lookup = (name, ...rest) => (isLocal(name) ? lookup(name, ...rest) : process.nextTick(rest.at(-1), failure(name)));
dns.promises.lookup = (name, options) => (isLocal(name) ? promised(name, options) : Promise.reject(failure(name)));
syncBuiltinESMExports();
