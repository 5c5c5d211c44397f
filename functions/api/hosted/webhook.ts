import { createHash } from "node:crypto";
import type { Handler } from "hono";
import * as z from "zod";
import type { RepositoryName } from "../../../core/catalogs/github/types.ts";
import type { Platform } from "../../../core/hosted/platform.ts";
import { startSubscribers } from "../../../core/hosted/run/queue.ts";
import { problem } from "../problem.ts";
import { isSigned, parseJson, validated } from "./requests.ts";

export interface WebhookOptions {
  platform: Platform;
  webhookSecret(): Promise<string | undefined>;
  /** Ends the lifetime of a repository's cached lists. */
  expire(repository: RepositoryName): Promise<void>;
}

const EVENTS = new Set(["release", "create", "delete", "push"]);

const payload = z.object({
  repository: z.object({ full_name: z.string().regex(/^[\w.-]{1,100}\/[\w.-]{1,100}$/, "must be owner/name") }),
  action: z.string().optional(),
  ref: z.string().optional(),
  ref_type: z.string().optional(),
  deleted: z.boolean().optional(),
  release: z.object({ draft: z.boolean().optional() }).optional(),
});

/**
 * A deletion only refreshes the cache. People delete a tag in order to make it again,
 * and a run in between would propose going back a version.
 */
function responseTo(event: string, { action, ref, ref_type, deleted, release }: z.infer<typeof payload>) {
  if (event === "release")
    return release?.draft || action === "deleted" || action === "unpublished" ? "refresh" : "run";
  if (event === "push" ? !ref?.startsWith("refs/tags/") : ref_type !== "tag") return "ignore";
  return event === "delete" || deleted ? "refresh" : "run";
}

/** GitHub's default content type is a form whose `payload` field holds the JSON. */
function jsonIn(body: Buffer): Uint8Array {
  const isForm = body.toString("latin1", 0, 8) === "payload=";
  return isForm ? Buffer.from(new URLSearchParams(body.toString()).get("payload") ?? "") : body;
}

export function receiveWebhook({ platform, webhookSecret, expire }: WebhookOptions): Handler {
  return async (c) => {
    const signature = c.req.header("x-hub-signature-256");
    if (!signature) return problem(401, "the event has no X-Hub-Signature-256 header: give the webhook a secret");
    const secret = await webhookSecret();
    if (!secret) return problem(401, "webhooks are closed, because this service has no webhook secret");
    const body = Buffer.from(await c.req.arrayBuffer());
    if (!isSigned(body, signature, secret)) return problem(401, "the event's signature is wrong");

    const event = c.req.header("x-github-event") ?? "";
    const parsed = EVENTS.has(event) ? validated(payload, parseJson(jsonIn(body))) : undefined;
    const response = parsed && responseTo(event, parsed);
    if (!parsed || response === "ignore") return c.json({ repository: null, runs: [] });

    const repository = parsed.repository.full_name;
    const [owner = "", repo = ""] = repository.split("/");
    await expire({ owner, repo });
    const delivery = `${repository} ${c.req.header("x-github-delivery") || createHash("sha256").update(body).digest("hex")}`;
    const runs = response === "run" ? await startSubscribers(platform, repository, delivery) : [];
    return c.json({ repository, runs: runs.map(({ id }) => id) }, 202);
  };
}
