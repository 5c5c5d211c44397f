import type { Environment } from "../../core/base/environment.ts";
import { createTable } from "../../core/clients/store/dynamodb.ts";
import type { Storage } from "../../core/hosted/platform.ts";
import type { Credentials } from "./call.ts";
import { variable } from "./names.ts";

type Method = (...args: never[]) => Promise<unknown>;

/** An object with these methods. The real one, and with it an SDK client, loads at the first call. */
export function lazy<Name extends string, T extends Record<Name, Method>>(names: Name[], load: () => Promise<T>) {
  let loading: Promise<T> | undefined;
  const loaded = () => (loading ??= load());
  const methods = names.map((name) => [name, async (...args: never[]) => (await loaded())[name](...args)]);
  return Object.fromEntries(methods) as Pick<T, Name>;
}

export function awsStorage(env: Environment, credentials?: Credentials): Storage {
  const blobs = async () => (await import("./s3.ts")).s3Blobs(variable(env, "BUMPLINE_BUCKET"), credentials);
  const secrets = async () => (await import("./ssm.ts")).ssmSecrets(variable(env, "BUMPLINE_PARAMETERS"), credentials);
  return {
    table: createTable({ name: variable(env, "BUMPLINE_TABLE"), credentials }),
    blobs: lazy(["get", "put", "delete"], blobs),
    secrets: lazy(["get", "put", "delete"], secrets),
    now: Date.now,
  };
}
