import { invalid } from "../../base/errors.ts";
import { trimLineEnds } from "../../base/text/lines.ts";
import { readScript } from "./script.ts";

const POSIX_SHELL = /(^|\/)(a|ba|da|k|mk|z)?sh$/;
const POWERSHELL = /(^|[\\/])(pwsh|powershell)(\.exe)?$/i;
const PLAIN_VALUE = /^[A-Za-z0-9 ._+:/@,=%~^-]*$/;

/** Hands `input` to the command as exactly one last argument, whatever it holds. A last `exit` or `cd folder` gets none. */
export function withInput(command: string, shell: string[] | undefined, input: string) {
  const argument = trimLineEnds(input);
  if (argument === "") return { script: command };
  if (argument.includes("\0")) throw invalid("the input holds a NUL character, which no argument can carry");
  const script = command.trimEnd();
  const words = shell ?? [process.platform === "win32" ? "powershell" : "sh"];
  if (words.some((word) => POWERSHELL.test(word))) {
    if (/(?:^|[\n;])[ \t]*exit\b[^\n;}]*$/i.test(script)) return { script: command };
    // PowerShell also ends a string at a typographic quote.
    return { script: `${script} '${argument.replace(/['\u2018-\u201B]/g, "$&$&")}'` };
  }
  if (!words.some((word) => POSIX_SHELL.test(word))) return { script: command, args: [argument] };
  // A block may end in a line continuation, which leaves room for the input.
  const open = command.endsWith("\\\n") && readScript(script).obstacle === "a backslash" ? command : script;
  const { obstacle, lastCommand } = readScript(open);
  // Debian's sh ignores a word too many after these, where bash fails.
  const [program, ...operands] = lastCommand[0] === "eval" ? lastCommand.slice(1) : lastCommand;
  if (/^["']?exit(["'\s]|$)/.test(program ?? "") || (program === "cd" && operands.length > 0))
    return { script: command };
  if (obstacle) {
    throw invalid(
      `the command ends in ${obstacle}, so the source's value cannot follow it as an argument; ` +
        'set "disablesourceinput: true", and pass the value through "environments" if the script needs it',
    );
  }
  return { script: `${open} '${argument.replaceAll("'", "'\\''")}'` };
}

/** A placeholder can stand inside any sort of quotes, so no quoting is safe: only plain values are pasted. */
export function checkPlaceholder([field]: (string | number)[], value: string): void {
  if ((field !== "command" && field !== "shell") || PLAIN_VALUE.test(value)) return;
  const [character] = [...value].filter((one) => !PLAIN_VALUE.test(one));
  throw invalid(
    `a source's value holds ${JSON.stringify(character)}, which is not safe to paste into "${field}"; ` +
      'pass the value through "environments" instead',
  );
}
