/** Git's modes: a plain file, an executable, a symbolic link. */
export type FileMode = "100644" | "100755" | "120000";

export interface FileContent {
  bytes: Uint8Array;
  mode: FileMode;
}

/** Files by canonical path; `null` is a deletion. */
export type ChangeSet = ReadonlyMap<string, FileContent | null>;

export interface DirectoryEntry {
  name: string;
  type: "file" | "directory" | "link";
}

export interface ShellCommand {
  script: string;
  /** The program and its arguments, to which the script's file is added. Absent: the platform's default. */
  shell?: string[];
  /** Arguments after the script's file. */
  args?: string[];
  /** Relative to the workspace's root. */
  workdir?: string;
  /** The command's whole environment. */
  env: Record<string, string>;
  timeoutMs: number;
  /**
   * The files that the command rewrites. With it, a folder behaves as a repository does: the command sees the staged
   * changes, and what it writes to these files is staged too.
   */
  rewrites?: string[];
}

export interface ShellOutcome {
  exitCode: number;
  stdout: string;
  stderr: string;
}

/** Runs a command in a real folder. A time-out or too much output is an error. */
export type Shell = (command: ShellCommand, root: string) => Promise<ShellOutcome>;

/** The files that a step sees. Paths are as users write them. */
export interface Workspace {
  /** Undefined when there is no such file. Sees the step's own writes and those of earlier targets. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** The file as the base branch has it; in a plain folder, the same as `read`. */
  readBase(path: string): Promise<Uint8Array | undefined>;
  /** Staged: it takes effect, with the step's other writes, only when the target succeeds. */
  write(path: string, bytes: Uint8Array): Promise<void>;
  /** Files that match a pattern of `*`, `?` and `[…]`, in name order. */
  glob(pattern: string): Promise<string[]>;
  run(command: ShellCommand): Promise<ShellOutcome>;
}

export interface CommandResult {
  outcome: ShellOutcome;
  changes: ChangeSet;
  /** Why the command's changes cannot be kept. That fails only a step which would keep them. */
  unusable?: Error;
}

/** The files under a workspace: a folder, or a repository at a pinned commit. Only `save` changes it. */
export interface Tree {
  /** The canonical path, with links followed; the file need not exist. Throws when it leaves a repository. */
  resolve(path: string): Promise<string>;
  read(path: string): Promise<FileContent | undefined>;
  readBase(path: string): Promise<FileContent | undefined>;
  /** A cheaper way to a plain file's bytes, by a path that is not resolved. After undefined, use `read`. */
  peek?(path: string): Promise<Uint8Array | undefined>;
  /** Throws for a canonical path that can be read but not changed. */
  checkWritable?(path: string): Promise<void>;
  /** Makes listing every folder cheap, where each would otherwise be a request. */
  preloadFolders?(): Promise<void>;
  /** Empty when there is no such directory. The root is `""`. */
  list(directory: string): Promise<DirectoryEntry[]>;
  /** Runs a command on the tree with `changes` applied, and hands back what the command itself changed. */
  run(command: ShellCommand, changes: ChangeSet): Promise<CommandResult>;
  /** Writes all of the files or none. Only folders have it: a repository's changes wait for publishing. */
  save?(changes: ChangeSet): Promise<void>;
}
