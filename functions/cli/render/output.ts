/** Standard output and error. Node's streams take longer to load than a short run takes, so short output goes without. */
import { fstatSync, writeSync } from "node:fs";
import { codeOf, messageOf } from "../../../core/base/errors.ts";

/** Any pipe holds this much, so a reader that is slow to start cannot block the run. */
const MAX_DIRECT_BYTES = 4096;

export interface Output {
  /** Node's stream, when this is a terminal. */
  readonly tty: NodeJS.WriteStream | undefined;
  write(text: string): void;
}

let isLost = false;

/** Neither a full disk nor a reader that stops early, such as `head`, may end a run half-way. Only the first is a failure. */
function reportLoss(error: unknown): void {
  if (isLost || codeOf(error) === "EPIPE") return;
  isLost = true;
  printError(`error: the output cannot be written: ${messageOf(error)}`);
  process.once("exit", (code) => {
    // Even the 2 of `--exit-code` promises a whole report. A signal's code stays.
    if (code < 128) process.exitCode = 1;
  });
}

function outputTo(descriptor: number, open: () => NodeJS.WriteStream): Output {
  let stream: NodeJS.WriteStream | undefined;
  let written = 0;

  function opened(): NodeJS.WriteStream {
    stream ??= open().on("error", reportLoss);
    return stream;
  }

  function isDevice(): boolean {
    return process.platform === "win32" || fstatSync(descriptor).isCharacterDevice();
  }

  /** Gives how many bytes were taken. The stream deals with a full pipe, and with any failure. */
  function writeDirectly(bytes: Buffer): number {
    try {
      return stream || written + bytes.length > MAX_DIRECT_BYTES || isDevice() ? 0 : writeSync(descriptor, bytes);
    } catch {
      return 0;
    }
  }

  return {
    get tty() {
      return isDevice() && opened().isTTY ? opened() : undefined;
    },
    write(text) {
      const bytes = Buffer.from(text);
      const taken = writeDirectly(bytes);
      written += taken;
      if (taken < bytes.length) opened().write(bytes.subarray(taken));
    },
  };
}

export const stdout = outputTo(1, () => process.stdout);
export const stderr = outputTo(2, () => process.stderr);

export const printLine = (text: string) => stdout.write(`${text}\n`);
export const printError = (text: string) => stderr.write(`${text}\n`);
export const printJson = (value: unknown) => printLine(JSON.stringify(value, null, 2));
