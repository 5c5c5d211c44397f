import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { codeOf, invalid } from "../base/errors.ts";
import { causeOf } from "./system-error.ts";
import type { ChangeSet, FileContent } from "./types.ts";

interface Swap {
  name: string;
  file: string;
  /** The new content, complete and beside the file. Absent for a deletion. */
  draft?: string;
  /** The old file under a second name, for undoing. */
  backup?: string;
  /** The topmost folder that had to be made. */
  madeFolder?: string;
  done?: boolean;
}

/**
 * Writes all of the files or none: each is prepared beside its place, then all are renamed in.
 * It never yields, so a signal's handler cannot end the process half-way.
 */
export function saveAll(root: string, changes: ChangeSet): void {
  const swaps: Swap[] = [];
  let current = "";
  try {
    for (const [name, content] of changes) {
      current = name;
      const swap = { name, file: resolve(root, name) };
      swaps.push(swap);
      prepare(swap, content, changes.size > 1);
    }
    for (const swap of swaps) {
      current = swap.name;
      if (swap.draft) fs.renameSync(swap.draft, swap.file);
      else fs.rmSync(swap.file, { force: true });
      swap.done = true;
    }
  } catch (error) {
    for (const swap of swaps.reverse()) undo(swap);
    throw invalid(`cannot write ${current}, so no file was changed: ${explain(error)}`, error);
  }
  for (const { backup } of swaps) if (backup) fs.rmSync(backup, { force: true });
}

/** Replacing a file needs more than writing into it would, which is not plain from the system's words. */
function explain(error: unknown): string {
  const cause = causeOf(error);
  if (codeOf(error) === "EBUSY") return `${cause}; if the file is mounted by itself, mount its folder`;
  const isOwnProtection = error instanceof Error && "syscall" in error && error.syscall === "access";
  return codeOf(error) === "EACCES" && !isOwnProtection ? `${cause} in its folder` : cause;
}

function prepare(swap: Swap, content: FileContent | null, undoable: boolean): void {
  const old = fs.statSync(swap.file, { throwIfNoEntry: false });
  // A rename would get round a file's own write protection.
  if (old) fs.accessSync(swap.file, fs.constants.W_OK);
  else swap.madeFolder = fs.mkdirSync(dirname(swap.file), { recursive: true });
  if (old && undoable) {
    swap.backup = spareName(swap.file);
    try {
      fs.linkSync(swap.file, swap.backup);
    } catch {
      fs.copyFileSync(swap.file, swap.backup, fs.constants.COPYFILE_EXCL);
    }
  }
  if (!content) return;
  swap.draft = spareName(swap.file);
  const descriptor = fs.openSync(swap.draft, "wx", old ? 0o600 : content.mode === "100755" ? 0o777 : 0o666);
  try {
    fs.writeFileSync(descriptor, content.bytes);
    if (old) keepOwnerAndMode(descriptor, old);
    fs.fdatasyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function keepOwnerAndMode(descriptor: number, old: fs.Stats): void {
  try {
    fs.fchownSync(descriptor, old.uid, old.gid);
  } catch {
    // Only root may give a file away; anyone else becomes its owner, as with any editor.
  }
  fs.fchmodSync(descriptor, old.mode & 0o7777);
}

function spareName(file: string): string {
  return join(dirname(file), `.bumpline-${process.pid}-${Math.random().toString(36).slice(2)}`);
}

function undo({ file, draft, backup, madeFolder, done }: Swap): void {
  if (done && backup) fs.renameSync(backup, file);
  else if (done) fs.rmSync(file, { force: true });
  for (const leftover of [draft, backup, madeFolder]) {
    if (leftover) fs.rmSync(leftover, { force: true, recursive: true });
  }
}
