import { BumplineError } from "../../base/errors.ts";

/**
 * A server is out of reach because of how this machine is set up: its certificate authorities or its proxy.
 * That says nothing about what the server holds or allows, and asking again at once does not help.
 */
export class SetupError extends BumplineError {
  constructor(message: string, cause?: unknown) {
    super("unavailable", message, { cause });
  }
}
