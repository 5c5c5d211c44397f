import { connect } from "node:net";

const CONNECTIONS = 16;

/**
 * Requests per second over `ms`, each of which must be answered 200 with `expected` in it.
 * It uses bare sockets: an HTTP client costs more than the server does, and would hide any difference.
 */
export async function requestsPerSecond(address, expected, ms) {
  const { hostname, port, pathname, search } = new URL(address);
  const request = `GET ${pathname}${search} HTTP/1.1\r\nhost: ${hostname}:${port}\r\n\r\n`;
  const start = performance.now();
  let answered = 0;

  function converse(resolve, reject) {
    const socket = connect({ host: hostname, port, noDelay: true }, () => socket.write(request));
    let reply = "";
    socket.setEncoding("latin1").on("error", reject).on("close", resolve);
    socket.on("data", (text) => {
      reply += text;
      const bodyStart = reply.indexOf("\r\n\r\n") + 4;
      if (bodyStart < 4 || reply.length < bodyStart + Number(/content-length: (\d+)/i.exec(reply)?.[1])) return;
      if (!reply.startsWith("HTTP/1.1 200") || !reply.includes(expected, bodyStart)) {
        return socket.destroy(new Error(`${address} answered ${reply}`));
      }
      reply = "";
      answered++;
      if (performance.now() - start < ms) socket.write(request);
      else socket.end();
    });
  }

  await Promise.all(Array.from({ length: CONNECTIONS }, () => new Promise(converse)));
  return (answered * 1000) / (performance.now() - start);
}
