import { BumplineError } from "../base/errors.ts";
import type { Remote } from "./remote.ts";

/** Someone else came first. Looking again and planning anew may still succeed. */
export class BranchMoved extends BumplineError {
  constructor(what: string, cause?: unknown) {
    super("conflict", `${what} keeps changing while this run publishes; run it again`, { cause });
  }
}

/** A refusal or a lost reply does not say where the ref is now, so it is looked up rather than written again. */
export async function moveOnce(remote: Remote, ref: string, move: Parameters<Remote["moveRef"]>[1]): Promise<void> {
  try {
    await remote.moveRef(ref, move);
  } catch (error) {
    const now = await remote.readRef(ref).catch(() => Promise.reject(error));
    if (now !== move.to) throw now === move.from ? error : new BranchMoved(`${ref} of ${remote.name}`, error);
  }
}
