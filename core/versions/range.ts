/** Ranges of one comparator, as npm, Cargo, Helm, Terraform and Python write them: `^1.2`, `~> 4.0`, `>=1.2.3`, `1.x`. */

const SIMPLE_RANGE = /^(\s*(?:\^|~[>=]?|>=|={1,3})?\s*v?)(\d+(?:\.\d+)*)((?:\.[xX*])+|[-+.]?[a-zA-Z\d][\w.+-]*)?(\s*)$/;
const VERSION = /^v?(\d+(?:\.\d+)*)(.*)$/s;

/** A plain version counts too. A range with an upper bound, such as `<2` or `>=1, <2`, does not. */
export function isSimpleRange(range: string): boolean {
  return SIMPLE_RANGE.test(range);
}

/** `1.2` for `^1.2` and for `1.2.x`; `1.2.0-rc.1` for `>=1.2.0-rc.1 <2`. */
export function lowestVersionIn(range: string): string | undefined {
  return /\d+(?:\.\d+)*(?:-[\w.-]+)?/.exec(range)?.[0];
}

/** Moves a simple range to `version`, keeping its operator, `v`, wildcards and number of parts. */
export function rewriteRange(range: string, version: string): string {
  const [, operator, oldNumbers, oldTail = "", space] = SIMPLE_RANGE.exec(range) ?? [];
  const [, numbers, tail = ""] = VERSION.exec(version) ?? [];
  if (oldNumbers === undefined || numbers === undefined) return version;
  const hasWildcard = /^\.[xX*]/.test(oldTail);
  const isExact = /^\s*==/.test(operator ?? "") && !hasWildcard;
  const [oldParts, parts] = [oldNumbers.split("."), numbers.split(".")];
  // A shortened prerelease, or a shortened exact version, would name another version.
  if (!hasWildcard && (isExact || oldTail !== "" || /^[^+]/.test(tail))) return `${operator}${numbers}${tail}${space}`;
  const kept = oldParts.map((_, at) => parts[at] ?? "0").join(".");
  return `${operator}${kept}${oldTail}${space}`;
}
