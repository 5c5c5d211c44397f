import { once } from "node:events";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { tempFolder, writeFiles } from "../../support/folders.ts";
import { freePort, startDaemon } from "./daemon.ts";

export const PROXY_PASSWORD = "proxy-pass-77";

/**
 * Tinyproxy, with a password. Loopback is never proxied, so through it the servers are called `NAME.corp.test`, which
 * only it can resolve. It refuses `blocked.corp.test`. `targets` lists each `host:port` that it was asked for.
 */
export async function startProxy() {
  const [folder, port, gateway] = [tempFolder(), await freePort(), await startGateway()];
  const settings = [
    ...[`Port ${port}`, "Listen 127.0.0.1", "LogLevel Critical", "MaxClients 200"],
    `BasicAuth staff ${PROXY_PASSWORD}`,
    `Upstream http 127.0.0.1:${gateway.port}`,
    `Filter "${join(folder, "filter")}"`,
  ];
  writeFiles(folder, { config: `${settings.join("\n")}\n`, filter: "^blocked\\.\n" });
  const daemon = await startDaemon("tinyproxy", ["-d", "-c", join(folder, "config")], port);
  const host = `127.0.0.1:${port}`;
  const url = `http://staff:${PROXY_PASSWORD}@${host}`;
  return {
    port,
    host,
    url,
    env: { HTTPS_PROXY: url, HTTP_PROXY: url },
    targets: gateway.targets,
    close: () => Promise.all([daemon.close(), gateway.close()]),
  };
}

/** Stands in for the proxy's DNS: it takes `*.corp.test` to loopback, and leads nowhere else. */
async function startGateway() {
  const targets = [];
  const portOf = (target) => {
    targets.push(target);
    return /^[\w-]+\.corp\.test:(\d+)$/.exec(target)?.[1];
  };
  const sockets = new Set();
  const server = createServer((incoming, outgoing) => {
    const url = new URL(incoming.url);
    const port = portOf(url.host);
    if (!port) return outgoing.writeHead(502).end();
    const { method, headers } = incoming;
    const onward = request({ host: "127.0.0.1", port, path: url.pathname + url.search, method, headers }, (reply) =>
      pipeline(reply, outgoing.writeHead(reply.statusCode, reply.headers), () => {}),
    );
    incoming.pipe(onward.on("error", () => outgoing.destroy()));
  });
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  server.on("connect", ({ url }, socket) => {
    const port = portOf(url);
    if (!port) return socket.end("HTTP/1.1 502 Bad Gateway\r\n\r\n");
    const onward = connect(port, "127.0.0.1", () => socket.write("HTTP/1.1 200 OK\r\n\r\n"));
    pipeline(socket, onward, socket, () => {});
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    for (const socket of sockets) socket.destroy();
    return once(server.close(), "close");
  };
  return { port: server.address().port, targets, close };
}
