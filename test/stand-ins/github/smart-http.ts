import { spawn } from "node:child_process";
import { basename, dirname } from "node:path";

/** Answers a smart HTTP request with `git http-backend`. `tail` is the path after the repository's name. */
export function smartHttp(directory, tail, request) {
  const child = spawn("git", ["-c", "uploadpack.allowFilter=true", "-c", "http.receivepack=true", "http-backend"], {
    env: {
      PATH: process.env.PATH,
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_PROJECT_ROOT: dirname(directory),
      GIT_HTTP_EXPORT_ALL: "1",
      GIT_PROTOCOL: request.headers["git-protocol"] ?? "",
      PATH_INFO: `/${basename(directory)}/${tail}`,
      QUERY_STRING: request.query.toString(),
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers["content-type"] ?? "",
      CONTENT_LENGTH: String(request.body.length),
      HTTP_CONTENT_ENCODING: request.headers["content-encoding"] ?? "",
    },
    stdio: ["pipe", "pipe", "ignore"],
  });
  child.stdin.on("error", () => {}).end(request.body);
  const chunks = [];
  child.stdout.on("data", (chunk) => chunks.push(chunk));
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", () => resolve(fromCgi(Buffer.concat(chunks))));
  });
}

function fromCgi(output) {
  const split = output.indexOf("\r\n\r\n");
  const lines = output.subarray(0, split).toString().split("\r\n");
  const { Status = "200", ...headers } = Object.fromEntries(lines.map((line) => line.split(/: (.*)/, 2)));
  return { status: Number.parseInt(Status, 10), headers, body: output.subarray(split + 4) };
}
