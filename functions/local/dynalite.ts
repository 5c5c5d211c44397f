/** dynalite, a DynamoDB server over LevelDB, made to run for long and to outlive a disk that is full. */
import { randomBytes } from "node:crypto";
import { readdir, rm, stat, writeFile } from "node:fs/promises";
import type { Server } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { BumplineError, messageOf } from "../../core/base/errors.ts";

const RECOVER_EVERY_MS = 500;
/** For the manifest and the new log that LevelDB writes when it opens. */
const SPARE_BYTES = 64 * 1024;

type Callback = (error?: unknown) => void;

interface LevelIterator {
  close(): Promise<void>;
}

interface Level {
  status: string;
  put(key: string, value: unknown, done: Callback): void;
  del(key: string, done: Callback): void;
  keys(options: object): LevelIterator;
  values(options: object): LevelIterator;
  open(): Promise<void>;
  /** dynalite's own `close` is final. */
  close: { _original(): Promise<void> };
}

interface Store {
  db: Level;
  getTable(name: string, ...rest: unknown[]): void;
}

// dynalite has no types, and finds its own files on disk, so it stays out of the bundle.
export const load = createRequire(import.meta.url);

export interface Dynalite {
  server: Server;
  /** Every request to the server must be made inside this. After a failed write, writes are refused until there is room. */
  use<T>(access: "read" | "write", request: () => Promise<T>): Promise<T>;
}

/** Keeps its data in the folder `path`, or in memory when there is none. */
export async function createDynalite(path: string | undefined): Promise<Dynalite> {
  const { server, level } = serverWithLevel(path);
  await level.open();
  const requests = new Set<Promise<unknown>>();
  let failure: unknown;
  let recovery: Promise<void> | undefined;
  let lastTry = 0;

  // dynalite throws any error that has no status where nothing can catch it.
  function guarded(write: (done: Callback) => void, done: Callback): void {
    const refuse = () => done({ statusCode: 400, body: { __type: "DiskError", message: messageOf(failure) } });
    if (failure) refuse();
    else {
      write((error) => {
        failure ??= error ?? undefined;
        // One that was under way when another failed may lie behind the torn record.
        return failure ? refuse() : done();
      });
    }
  }
  const { put, del } = level;
  level.put = (key, value, done) => guarded((written) => put(key, value, written), done);
  level.del = (key, done) => guarded((written) => del(key, written), done);

  /** A failed write leaves a torn record in the log, after which later ones would be lost. Reopening starts a new log. */
  async function recover(): Promise<void> {
    lastTry = Date.now();
    if (path) await checkRoom(path);
    await Promise.allSettled(requests);
    await level.close._original();
    await level.open();
    failure = undefined;
  }

  async function use<T>(access: "read" | "write", request: () => Promise<T>): Promise<T> {
    const isBlocked = () => failure && (access === "write" || level.status !== "open");
    if (isBlocked() && Date.now() - lastTry > RECOVER_EVERY_MS) {
      recovery ??= recover()
        .catch(() => {})
        .finally(() => {
          recovery = undefined;
        });
    }
    while (recovery) await recovery;
    if (isBlocked()) throw new BumplineError("unavailable", `the data folder cannot be written: ${messageOf(failure)}`);
    const pending = request();
    requests.add(pending);
    return pending.finally(() => requests.delete(pending));
  }
  return { server, use };
}

/** dynalite does not hand out its database, so it is noted as it is made. */
function serverWithLevel(path: string | undefined): { server: Server; level: Level } {
  const stores: { create(options: object): Store } = load("dynalite/db");
  const { create } = stores;
  const options = { path, createTableMs: 0 };
  const store = create(options);
  rememberActiveTables(store);
  closeIterators(store.db);
  stores.create = () => store;
  try {
    return { server: load("dynalite")(options), level: store.db };
  } finally {
    stores.create = create;
  }
}

/** dynalite ends an iterator with `return`, which Level's lack. An open one holds memory and old files for good. */
function closeIterators(level: Level): void {
  for (const name of ["keys", "values"] as const) {
    const open = level[name].bind(level);
    level[name] = (options) => {
      const iterator = open(options);
      return Object.assign(iterator, { return: () => iterator.close() });
    };
  }
}

/** dynalite reads a table's definition from disk for every item. Ours never changes once it is active. */
function rememberActiveTables(store: Store): void {
  type Done = (error: unknown, table?: { TableStatus: string }) => void;
  const active = new Map<string, { TableStatus: string }>();
  const { getTable } = store;
  store.getTable = (name, ...rest) => {
    const done = rest.pop() as Done;
    if (active.has(name)) return done(null, active.get(name));
    const remember: Done = (error, table) => {
      if (table?.TableStatus === "ACTIVE") active.set(name, table);
      done(error, table);
    };
    getTable(name, ...rest, remember);
  };
}

/** Opening rewrites the log as a table. Without room for that it would fail, and reads would stop too. */
async function checkRoom(path: string): Promise<void> {
  let bytes = SPARE_BYTES;
  for (const name of await readdir(path)) if (name.endsWith(".log")) bytes += (await stat(join(path, name))).size;
  const probe = join(path, "room");
  try {
    await writeFile(probe, randomBytes(bytes), { flush: true });
  } finally {
    await rm(probe, { force: true });
  }
}
