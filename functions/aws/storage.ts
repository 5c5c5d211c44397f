import type { Environment } from "../../core/base/environment.ts";
import { createTable } from "../../core/clients/store/dynamodb.ts";
import type { Storage } from "../../core/hosted/platform.ts";
import type { Credentials } from "./call.ts";
import { variable } from "./variables.ts";

export function lazy<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => (loading ??= load());
}

/** Each SDK client loads on first use, and only then asks for its variables. */
export function awsStorage(env: Environment, credentials?: Credentials): Storage {
  const blobs = lazy(async () => (await import("./s3.ts")).s3Blobs(variable(env, "BUMPLINE_BUCKET"), credentials));
  const secrets = lazy(async () =>
    (await import("./ssm.ts")).ssmSecrets(variable(env, "BUMPLINE_PARAMETERS"), credentials),
  );
  return {
    table: createTable({ name: variable(env, "BUMPLINE_TABLE"), credentials }),
    blobs: {
      get: async (key) => (await blobs()).get(key),
      put: async (key, bytes) => (await blobs()).put(key, bytes),
      delete: async (key) => (await blobs()).delete(key),
    },
    secrets: {
      get: async (name) => (await secrets()).get(name),
      put: async (name, value) => (await secrets()).put(name, value),
      delete: async (name) => (await secrets()).delete(name),
    },
    now: Date.now,
  };
}
