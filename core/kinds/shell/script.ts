/** Reads a POSIX script just far enough to list its commands, and to tell whether an argument can follow its end. */

const BLOCK_ENDS = new Set(["fi", "done", "esac", "}", ")", "[["]);
const COMMAND_PREFIXES = new Set(["if", "then", "else", "elif", "while", "until", "do", "{", "!", "time", "command"]);
const ASSIGNMENT = /^[A-Za-z_]\w*(\[.*\])?\+?=/s;
const REDIRECTION = /\d*(?:<<<|<<-?|&>>?|[<>][&>|]?)(?!\()/y;
const CLOSERS: Record<string, string> = { "(": ")", "{": "}" };

class Unfinished extends Error {}

export interface Script {
  /** The words of each simple command, as they are written. */
  commands: string[][];
  assignments: string[];
  /** The last command's words, whatever separators and comments follow it. */
  lastCommand: string[];
  /** What the script ends in, when no argument can follow it. */
  obstacle: string | undefined;
}

export function readScript(text: string): Script {
  const script: Script = { commands: [], assignments: [], lastCommand: [], obstacle: undefined };
  try {
    const obstacle = new Scanner(text, script).commands(false);
    return { ...script, obstacle };
  } catch (error) {
    if (error instanceof Unfinished) return { ...script, lastCommand: [], obstacle: error.message };
    throw error;
  }
}

class Scanner {
  readonly #script: string;
  readonly #found: Script;
  #at = 0;

  constructor(script: string, found: Script) {
    this.#script = script;
    this.#found = found;
  }

  /** Scans to the end, or when `nested` to the closing parenthesis, and gives the obstacle there. */
  commands(nested: boolean): string | undefined {
    let program: string | undefined;
    let obstacle: string | undefined = "nothing";
    let words: string[] = [];
    let depth = 0;
    let openCases = 0;
    const heredocs: string[] = [];
    while (this.#at < this.#script.length) {
      if (this.#take(/[ \t]+|\\\n/y)) continue;
      const skipped = this.#take(/#[^\n]*|\(\(.*?\)\)/y);
      if (skipped) {
        obstacle = skipped.startsWith("#") ? "a comment" : '"))"';
        continue;
      }
      const redirection = this.#take(REDIRECTION);
      if (redirection) {
        this.#take(/[ \t]+/y);
        const operand = this.#word();
        if (operand === "") obstacle = `"${redirection}"`;
        else if (/(?<!<)<<-?$/.test(redirection)) heredocs.push(operand.replace(/["'\\]/g, ""));
        continue;
      }
      const operator = this.#take(/[\n;&|()]/y);
      if (operator) {
        if (operator === ")" && depth === 0 && openCases === 0 && nested) return undefined;
        const isPatternEnd = operator === ")" && depth === 0;
        depth += operator === "(" ? 1 : operator === ")" && !isPatternEnd ? -1 : 0;
        program = operator === ")" && !isPatternEnd ? ")" : undefined;
        if (program && !nested) this.#found.lastCommand = [program];
        obstacle = operator === "\n" && heredocs.length > 0 ? "a heredoc" : `"${operator}"`;
        if (operator === "\n") for (const delimiter of heredocs.splice(0)) this.#skipHeredoc(delimiter);
        continue;
      }
      const word = this.#word() || this.#script.charAt(this.#at++);
      if (word === "]]") [program, obstacle] = ["[[", '"]]"'];
      else if (program === undefined || program === ")") {
        openCases += word === "case" ? 1 : word === "esac" ? -1 : 0;
        program = COMMAND_PREFIXES.has(word) || ASSIGNMENT.test(word) ? undefined : word;
        if (ASSIGNMENT.test(word)) obstacle = "an assignment";
        else obstacle = program === undefined || BLOCK_ENDS.has(word) ? `"${word}"` : undefined;
        if (ASSIGNMENT.test(word)) this.#found.assignments.push(word);
        words = [];
        if (!nested) this.#found.lastCommand = words;
        if (program) this.#found.commands.push(words);
      } else if (program === "[" && word === "]") obstacle = '"]"';
      words.push(word);
    }
    if (nested) throw new Unfinished("an open parenthesis");
    return heredocs.length > 0 ? "a heredoc" : obstacle;
  }

  #take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const text = pattern.exec(this.#script)?.[0];
    this.#at += text?.length ?? 0;
    return text;
  }

  #word(): string {
    const start = this.#at;
    while (this.#at < this.#script.length) {
      if (this.#take(/[<>]\(/y)) this.commands(true);
      else if (/[ \t\n;&|()<>]/.test(this.#script.charAt(this.#at))) break;
      else this.#piece(false);
    }
    return this.#script.slice(start, this.#at);
  }

  /** Steps over one character, escape, quoted string or expansion. */
  #piece(inQuotes: boolean): void {
    if (this.#take(/\\./sy)) return;
    const backquoted = this.#take(/`(?:\\.|[^`\\])*`/sy);
    if (backquoted) {
      for (const words of readScript(backquoted.slice(1, -1)).commands) this.#found.commands.push(words);
      return;
    }
    if (!inQuotes && this.#take(/\$'(?:\\.|[^'\\])*'|'[^']*'/sy)) return;
    if (this.#take(/\$\(\((?:[^()]|\([^()]*\))*\)\)/y)) return;
    const opening = this.#take(/\$[({]|"/y);
    if (opening === "$(") this.commands(true);
    else if (opening) this.#until(CLOSERS[opening.slice(-1)] ?? '"', inQuotes || opening === '"');
    else {
      const character = this.#script.charAt(this.#at++);
      if (character === "\\") throw new Unfinished("a backslash");
      if (character === "`" || (character === "'" && !inQuotes)) throw new Unfinished("an open quote");
    }
  }

  #until(closer: string, inQuotes: boolean): void {
    while (this.#script[this.#at] !== closer) {
      if (this.#at >= this.#script.length) throw new Unfinished("an open quote");
      this.#piece(inQuotes);
    }
    this.#at++;
  }

  #skipHeredoc(delimiter: string): void {
    while (this.#at < this.#script.length) {
      if (this.#take(/[^\n]*\n?/y)?.replace(/^\t+|\n$/g, "") === delimiter) return;
    }
  }
}
