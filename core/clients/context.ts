import type { Environment } from "../base/environment.ts";
import type { HttpClient } from "./http/types.ts";

/** What a client that logs in needs from its caller. */
export interface ClientContext {
  http: HttpClient;
  env: Environment;
  /** Reads one of the user's own settings files, such as `~/.docker/config.json`. */
  readSettings(path: string): Promise<Uint8Array | undefined>;
  /** Computes a value, such as a login, once for all callers that give the same key. */
  shared<T>(key: string, compute: () => Promise<T>): Promise<T>;
  /** Masks a value in all output. */
  hide(secret: string): void;
}
