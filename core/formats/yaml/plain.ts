/** What an unquoted scalar means, to YAML 1.1 and 1.2 parsers alike. */
import { UNPRINTABLE } from "../literals.ts";
import type { Node } from "../tree/node.ts";

const NULL = /^(~|null|)$/i;
const BOOLEAN = /^(true|false|yes|no|on|off|y|n)$/i;
const DATE = /^\d{4}-\d\d?-\d\d?([Tt ]\s*\d\d?:\d\d?:\d\d?.*)?$/;
const DECIMAL = /^[-+]?(\d[\d_]*(\.[\d_]*)?|\.[\d_]+)(e[-+]?\d+)?$/i;
const OTHER_NUMBER = /^[-+]?(0x[\da-f_]+|0o[0-7_]+|0b[01_]+|\d[\d_]*(:[0-5]?\d)+(\.[\d_]*)?|\.inf|\.nan)$/i;
/** Such as `e1`, `-.` and `+_1`, which no standard calls numbers and some parsers do. */
const NUMBER_TO_SOME = /^[-+]?\.?(e[-+]?\d+)?$|^[-+]_[\d_.]*$/i;

export function typeOfPlain(text: string): Node["type"] {
  if (NULL.test(text)) return "null";
  if (BOOLEAN.test(text)) return "boolean";
  if (DATE.test(text)) return "date";
  return DECIMAL.test(text) || OTHER_NUMBER.test(text) ? "number" : "string";
}

/** Whether the text can stand without quotes and still be one scalar with these characters. */
export function canBePlain(text: string, inFlow: boolean): boolean {
  if (text === "" || UNPRINTABLE.test(text) || (inFlow && /[,[\]{}?]/.test(text))) return false;
  if (NUMBER_TO_SOME.test(text)) return false;
  return (
    !/^[\s,[\]{}#&*!|>'"%@`]|^[-?:]( |$)|^(---|\.\.\.)|^(<<|=|\.)$|: | #|[\s:]$/.test(text) &&
    !(inFlow && text[0] === ":")
  );
}
