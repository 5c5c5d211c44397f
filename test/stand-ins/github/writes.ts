import * as gitData from "./git-data.ts";
import * as pulls from "./pulls.ts";
import { refusing } from "./refusal.ts";

export { resolvers } from "./mutations.ts";
export { mergePull } from "./pulls.ts";

export const routes = [...gitData.routes, ...pulls.routes].map(([method, path, handler]) => [
  method,
  path,
  refusing(handler),
]);

/** Whether a request that the stand-in has seen could change anything. */
export function isWrite({ method, path, body }) {
  if (path.endsWith("/graphql")) return /^\s*mutation/.test(JSON.parse(body).query);
  return method !== "GET" && !/git-upload-pack$|access_tokens$/.test(path);
}
