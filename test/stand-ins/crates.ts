import { createHash } from "node:crypto";
import { serve } from "./serve.ts";

/**
 * A registry of crates, with a sparse index at `/index/` and the web API at `/api/v1/crates/`.
 * `crates` is name → `{ versions: { version: date }, yanked }`.
 */
export function startCrates(crates, { authorization, ...options } = {}) {
  return serve(({ path, headers, origin }) => {
    if (authorization && headers.authorization !== authorization) return { status: 403 };
    if (path === "/index/config.json") return { json: { dl: `${origin}/api/v1/crates` } };
    const name = path.split("/").at(-1);
    if (!Object.hasOwn(crates, name)) return { status: 404, json: { errors: [{ detail: "Not Found" }] } };
    const { versions, yanked = [] } = crates[name];
    const all = Object.entries(versions).map(([version, date]) => ({
      version,
      date,
      yanked: yanked.includes(version),
    }));
    if (path === `/api/v1/crates/${name}`) {
      const listed = all.map(({ version, date, yanked }) => ({ num: version, created_at: date, yanked }));
      return { json: { crate: { name }, versions: listed.reverse() } };
    }
    const folder = ["1", "2", `3/${name[0]}`][name.length - 1] ?? `${name.slice(0, 2)}/${name.slice(2, 4)}`;
    if (path !== `/index/${folder}/${name}`) return undefined;
    const lines = all.map(({ version: vers, date: pubtime, yanked }) => {
      const cksum = createHash("sha256").update(`${name} ${vers}`).digest("hex");
      return `${JSON.stringify({ name, vers, deps: [], cksum, features: {}, yanked, pubtime: pubtime.replace(/\.\d+Z/, "Z") })}\n`;
    });
    return { body: lines.join("") };
  }, options);
}
