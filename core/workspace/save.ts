import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { codeOf, invalid, messageOf } from "../base/errors.ts";
import type { ChangeSet, FileContent } from "./types.ts";

interface Replacement {
  name: string;
  file: string;
  /** The new content, complete and beside the file. Absent for a deletion. */
  temporary?: string;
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
  const replacements: Replacement[] = [];
  let current = "";
  try {
    for (const [name, content] of changes) {
      current = name;
      const replacement = { name, file: resolve(root, name) };
      replacements.push(replacement);
      prepare(replacement, content, changes.size > 1);
    }
    for (const replacement of replacements) {
      current = replacement.name;
      if (replacement.temporary) fs.renameSync(replacement.temporary, replacement.file);
      else fs.rmSync(replacement.file, { force: true });
      replacement.done = true;
    }
  } catch (error) {
    for (const replacement of replacements.reverse()) undo(replacement);
    throw invalid(`cannot write ${current}, so no file was changed: ${explain(error)}`, error);
  }
  for (const { backup } of replacements) if (backup) fs.rmSync(backup, { force: true });
}

/** The cause of a failed file call, such as `permission denied`, without the call and its temporary or absolute path. */
export function causeOf(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message;
}

/** A file is replaced by a rename, which needs more than a write does. The system's message does not say so. */
function explain(error: unknown): string {
  const cause = causeOf(error);
  if (codeOf(error) === "EBUSY") return `${cause}; if the file is mounted by itself, mount its folder`;
  const isOwnProtection = error instanceof Error && "syscall" in error && error.syscall === "access";
  return codeOf(error) === "EACCES" && !isOwnProtection ? `${cause} in its folder` : cause;
}

function prepare(replacement: Replacement, content: FileContent | null, undoable: boolean): void {
  const old = fs.statSync(replacement.file, { throwIfNoEntry: false });
  // A rename would get round a file's own write protection.
  if (old) fs.accessSync(replacement.file, fs.constants.W_OK);
  else replacement.madeFolder = fs.mkdirSync(dirname(replacement.file), { recursive: true });
  if (old && undoable) {
    replacement.backup = temporaryName(replacement.file);
    try {
      fs.linkSync(replacement.file, replacement.backup);
    } catch {
      fs.copyFileSync(replacement.file, replacement.backup, fs.constants.COPYFILE_EXCL);
    }
  }
  if (!content) return;
  replacement.temporary = temporaryName(replacement.file);
  const descriptor = fs.openSync(replacement.temporary, "wx", old ? 0o600 : content.mode === "100755" ? 0o777 : 0o666);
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

function temporaryName(file: string): string {
  return join(dirname(file), `.bumpline-${process.pid}-${Math.random().toString(36).slice(2)}`);
}

function undo({ file, temporary, backup, madeFolder, done }: Replacement): void {
  if (done && backup) fs.renameSync(backup, file);
  else if (done) fs.rmSync(file, { force: true });
  for (const leftover of [temporary, backup, madeFolder]) {
    if (leftover) fs.rmSync(leftover, { force: true, recursive: true });
  }
}
