import { DeleteParameterCommand, GetParameterCommand, PutParameterCommand, SSMClient } from "@aws-sdk/client-ssm";
import type { Secrets } from "../../core/hosted/platform.ts";
import { type Credentials, call, expected, timeLimit } from "./call.ts";

export interface Parameters extends Secrets {
  /** Reads and deletes. Of several callers, at most one gets the value. */
  take(name: string): Promise<string | undefined>;
}

/** Marks a value that is stored in base64, because Parameter Store takes `{{…}}` for a reference and refuses it. */
const ENCODED = "bumpline-base64:";

const toStored = (value: string) =>
  value.includes("{{") || value.startsWith(ENCODED) ? ENCODED + Buffer.from(value).toString("base64") : value;
const fromStored = (value: string | undefined) =>
  value?.startsWith(ENCODED) ? Buffer.from(value.slice(ENCODED.length), "base64").toString() : value;

/** `path` is the stack's own, such as `/bumpline/Bumpline`. */
export function ssmSecrets(path: string, credentials?: Credentials): Parameters {
  // Parameter Store takes only a few writes a second, and a push makes one for each secret.
  const client = new SSMClient({ credentials, maxAttempts: 6 });
  const absent = expected("ParameterNotFound");

  const get = (name: string) =>
    call(`read the parameter ${name}`, async () => {
      const command = new GetParameterCommand({ Name: `${path}/${name}`, WithDecryption: true });
      return fromStored((await client.send(command, timeLimit()).catch(absent))?.Parameter?.Value);
    });

  const remove = (name: string) =>
    call(`delete the parameter ${name}`, () =>
      client.send(new DeleteParameterCommand({ Name: `${path}/${name}` }), timeLimit()).catch(absent),
    );

  return {
    get,
    put: (name, value) =>
      call(`write the parameter ${name}`, async () => {
        // The free tier, unless the value is over its 4 KB or the account has used it up.
        const kind = { Type: "SecureString", Tier: "Intelligent-Tiering" } as const;
        const Value = toStored(value);
        const command = new PutParameterCommand({ Name: `${path}/${name}`, Value, Overwrite: true, ...kind });
        await client.send(command, timeLimit());
      }),
    async delete(name) {
      await remove(name);
    },
    async take(name) {
      const value = await get(name);
      return value !== undefined && (await remove(name)) ? value : undefined;
    },
  };
}
