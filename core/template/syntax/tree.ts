import { BumplineError, messageOf } from "../../base/errors.ts";

/** `at` is always an offset into the template's text. */
export type Operand =
  | { type: "constant"; value: string | bigint | number | boolean | null }
  | { type: "dot" }
  | { type: "variable"; name: string }
  | { type: "function"; name: string }
  | { type: "field"; of: Operand; names: string[] }
  | { type: "group"; pipe: Pipe };

export interface Command {
  head: Operand;
  args: Operand[];
  at: number;
}

export interface Pipe {
  variables: string[];
  /** `=` rather than `:=`. */
  assigns: boolean;
  commands: Command[];
}

export interface Branch {
  type: "if" | "with" | "range";
  pipe: Pipe;
  body: Statement[];
  otherwise: Statement[];
  at: number;
}

export type Statement =
  | { type: "text"; text: string; at: number }
  | { type: "action"; pipe: Pipe; at: number }
  | { type: "template"; name: string; pipe: Pipe | undefined; at: number }
  | { type: "break" | "continue"; at: number }
  | Branch;

export interface Template {
  body: Statement[];
  definitions: Map<string, Statement[]>;
  /** Where each function is first named. */
  functions: Map<string, number>;
}

export class TemplateError extends BumplineError {
  readonly at: number;

  constructor(message: string, at: number) {
    super("invalid", message);
    this.at = at;
  }
}

/** Gives an error the innermost place that is known. */
export function withOffset(error: unknown, at: number): TemplateError {
  return error instanceof TemplateError ? error : new TemplateError(messageOf(error), at);
}
