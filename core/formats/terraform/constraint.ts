/** Terraform's version constraints, such as `>= 4.0, < 6.0` and `~> 5.1`. */
import { compareVersions, parseVersion } from "../../versions/semver.ts";
import { applySplices, type Splice } from "../splice.ts";

/** Its range and text are those of the version, within the constraint. */
export interface Comparator extends Splice {
  /** An exact version has `=`, also where none is written. */
  operator: string;
}

const COMPARATOR = /^(\s*(~>|[<>!]?=|[<>])?\s*v?)(\d+(?:\.\d+){0,2}(?:[-+][\w.+-]+)?)\s*$/;

/** Undefined when the text is no constraint. */
export function parseComparators(constraint: string): Comparator[] | undefined {
  const comparators: Comparator[] = [];
  let at = 0;
  for (const part of constraint.split(",")) {
    const [, lead, operator = "=", text = ""] = COMPARATOR.exec(part) ?? [];
    if (lead === undefined) return undefined;
    comparators.push({ operator, text, start: at + lead.length, end: at + lead.length + text.length });
    at += part.length + 1;
  }
  return comparators;
}

/** Whether it holds the version in place, so that it must move with an upgrade. */
export const isPin = ({ operator }: Comparator) => operator === "=" || operator === "~>";

const padded = (version: string) =>
  /^\d+(\.\d+)?$/.test(version) ? `${version}.0.0`.split(".", 3).join(".") : version;

export function compareTexts(a: string, b: string): number {
  const [left, right] = [parseVersion(a), parseVersion(b)];
  return left && right ? compareVersions(left, right) : 0;
}

/** As a lock file writes it. Only `~>` has fewer than three numbers there. */
export function normalForm({ operator, text }: Comparator): string {
  if (operator === "~>") return `~> ${/^\d+$/.test(text) ? `${text}.0` : text}`;
  return operator === "=" ? padded(text) : `${operator} ${padded(text)}`;
}

/** The upper bound that a comparator sets, in the words of a `semver` filter. There, `~> 5.1` would mean 5.1.x. */
export function upperBound({ operator, text }: Comparator): string | undefined {
  if (operator.startsWith(">")) return undefined;
  if (operator !== "~>") return `${operator === "=" ? "<=" : operator}${padded(text)}`;
  const [major = 0, minor = 0, patch] = text.split(/[.+-]/).map(Number);
  return patch === undefined ? `<${major + 1}.0.0` : `<${major}.${minor + 1}.0`;
}

/** Sets the comparators that `moves` chooses to `version`. A `~>` keeps its precision. */
export function movePins(constraint: string, version: string, moves: (pin: Comparator) => boolean = () => true) {
  const pins = (parseComparators(constraint) ?? []).filter((one) => isPin(one) && moves(one));
  const splices = pins.map((pin) => {
    const keepsPrecision = pin.operator === "~>" && /^\d+(\.\d+)?$/.test(pin.text);
    return { ...pin, text: keepsPrecision ? version.split(".", pin.text.split(".").length).join(".") : version };
  });
  return applySplices(constraint, splices);
}

/** Terraform refuses a lock file whose constraints are not in the order of their versions, each once. */
export function inLockOrder(constraint: string): string {
  const rank = ({ operator }: Comparator) => [">", ">=", "=", "~>", "<=", "<", "!="].indexOf(operator);
  const sorted = parseComparators(constraint)?.sort((a, b) => compareTexts(a.text, b.text) || rank(a) - rank(b));
  return sorted ? [...new Set(sorted.map(normalForm))].join(", ") : constraint;
}
