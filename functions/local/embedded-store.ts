import { once } from "node:events";
import { mkdir } from "node:fs/promises";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { BumplineError, codeOf, invalid, messageOf } from "../../core/base/errors.ts";
import { type Batches, createBatches } from "../../core/clients/store/batches.ts";
import { createTable } from "../../core/clients/store/dynamodb.ts";
import { createTableIfMissing, deleteExpired } from "../../core/clients/store/maintenance.ts";
import type { Table } from "../../core/clients/store/table.ts";
import { createDynalite, load } from "./dynalite.ts";

export const EMBEDDED_TABLE = "bumpline";
const SWEEP_EVERY_MS = 15 * 60_000;

export interface EmbeddedStore {
  table: Table;
  /** The same items, for `ownedTable`. */
  batches: Batches;
  /** A DynamoDB endpoint on loopback. */
  endpoint: string;
  close(): Promise<void>;
}

interface Database {
  open(): Promise<void>;
  close(): Promise<void>;
}

/** DynamoDB in this process. It keeps its data in `folder`, or in memory when there is none. */
export async function openEmbeddedStore(folder: string | undefined): Promise<EmbeddedStore> {
  // The SDK's version is pinned, so its notice about future releases does not apply.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const lock = folder === undefined ? undefined : await lockFolder(folder);
  const { server, use } = await createDynalite(folder && join(folder, "table")).catch(async (error) => {
    await lock?.close();
    throw invalid(`the data folder ${folder} cannot be used: ${messageOf(error.cause ?? error)}`, error);
  });
  // Otherwise it could close an idle connection just as the SDK reuses it.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const credentials = { accessKeyId: "local", secretAccessKey: "local" };
  const options = { name: EMBEDDED_TABLE, endpoint, region: "us-east-1", credentials };
  const client = createTable(options);
  const table: Table = {
    get: (key) => use("read", () => client.get(key)),
    query: (pk, query) => use("read", () => client.query(pk, query)),
    put: (item, condition) => use("write", () => client.put(item, condition)),
    delete: (key, condition) => use("write", () => client.delete(key, condition)),
  };
  const unguarded = await createBatches(options);
  const batches: Batches = {
    get: (key) => use("read", () => unguarded.get(key)),
    write: (key, item) => use("write", () => unguarded.write(key, item)),
  };
  // A sweep that fails leaves its items to the next one.
  const sweep = () => use("write", () => deleteExpired(options, client, Date.now())).catch(() => {});
  const sweeper = setInterval(sweep, SWEEP_EVERY_MS).unref();

  let closing: Promise<void> | undefined;
  async function shutDown() {
    clearInterval(sweeper);
    const closed = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    await closed;
    await lock?.close();
  }
  const close = () => (closing ??= shutDown());

  await createTableIfMissing(options).catch(async (error) => {
    await close();
    throw error;
  });
  return { table, batches, endpoint, close };
}

/**
 * dynalite would crash on a folder that is in use. An empty LevelDB beside its own serves as the lock:
 * the system releases it however the process ends.
 */
async function lockFolder(folder: string): Promise<Database> {
  const { Level }: { Level: new (path: string) => Database } = createRequire(load.resolve("dynalite"))("level");
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const lock = new Level(join(folder, "lock"));
    await lock.open();
    return lock;
  } catch (error) {
    const cause = error instanceof Error ? (error.cause ?? error) : error;
    if (codeOf(cause) === "LEVEL_LOCKED") {
      const advice = "stop it, or set BUMPLINE_DATA to another folder";
      throw new BumplineError("conflict", `another Bumpline server is using ${folder}: ${advice}`);
    }
    throw invalid(`the data folder ${folder} cannot be used: ${messageOf(cause)}`, error);
  }
}
