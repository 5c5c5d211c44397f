/** What a command gets wrong without its exit code saying so. */
import { readScript } from "./script.ts";

const ESCAPE = /\\[abcefnrtv0-7\\]/;
/** `$(…)`, which may hold one more pair of parentheses, `` `…` `` and `$'…'`. */
const SUBSTITUTION = /\$\((?:[^()]|\([^()]*\))*\)|`[^`]*`|\$'[^']*'/g;
const QUOTING = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/gs;
const MISSING_PROGRAM = /(?:^|: )([^\s:]+): (?:command )?not found$|command not found: (\S+)$/;

function unquote(word: string): string {
  return word.replace(
    QUOTING,
    (_, single, double, escaped) => single ?? escaped ?? double.replace(/\\([\\"$`])/g, "$1"),
  );
}

/** Bash's `echo` prints `\n` as it is and takes `-e`. That of dash, Debian's and Ubuntu's `/bin/sh`, does the opposite. */
export function echoWarning(text: string, env: Record<string, string>): string | undefined {
  if (!text.includes("echo")) return undefined;
  const { commands, assignments } = readScript(text);
  const exported = commands.filter(([program]) => /^(export|local|readonly)$/.test(program ?? "")).flat();
  // A substitution's own backslashes, as in `$(printf '%s\n' x)`, never reach `echo`.
  const hasEscape = (word: string) => ESCAPE.test(unquote(word.replace(SUBSTITUTION, "")));
  const variables = new Set([
    ...Object.keys(env).filter((name) => ESCAPE.test(env[name] ?? "")),
    ...[...assignments, ...exported].filter(hasEscape).map((word) => word.split("=", 1)[0]),
    ...commands.filter((words) => words[0] === "for" && words.some(hasEscape)).map(([, name]) => name),
  ]);
  const differs = (word: string) =>
    hasEscape(word) || [...word.matchAll(/\$\{?(\w+)/g)].some(([, name]) => variables.has(name));
  const isAffected = commands.some(
    ([program, ...words]) =>
      program === "echo" && (/^(-n )?-n?[eE][neE]*( |$)/.test(words.join(" ")) || words.some(differs)),
  );
  return isAffected
    ? 'echo treats backslashes and -e differently here, in bash, than in the /bin/sh of Debian and Ubuntu; use printf, or set "shell"'
    : undefined;
}

/** Debian's `/bin/sh` takes a `return` outside any function, or with a word too many. Bash refuses both, and says so. */
export function returnWarning(stderr: string): string | undefined {
  return /: return: (can only `return' from a function|too many arguments)/.test(stderr)
    ? 'a return outside a function, or with a second argument, fails here, in bash, but not in the /bin/sh of Debian and Ubuntu; use exit, or set "shell"'
    : undefined;
}

/** The programs that the shell says it did not find. In a pipe or in `$(…)`, the script goes on without them. */
export function missingPrograms(stderr: string): string[] {
  const lines = stderr.includes("not found") ? stderr.split("\n").filter((line) => line.length < 1000) : [];
  const fromShell = lines.filter((line) => /command not found|^\S+: (?:line )?\d+: /.test(line));
  const names = fromShell
    .map((line) => MISSING_PROGRAM.exec(line.trimEnd()))
    .flatMap((match) => match?.[1] ?? match?.[2] ?? []);
  return [...new Set(names)].slice(0, 5);
}

/** Shells give 126 for a program that cannot be run, 127 for one that is not found, and 128 plus the signal that killed one. */
export const didNotFinish = (exitCode: number) =>
  exitCode === 126 || exitCode === 127 || (exitCode > 128 && exitCode < 160);
