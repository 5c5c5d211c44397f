import { nameMatcher } from "../workspace/glob.ts";

const segmentsOf = (path: string) => path.split("/").filter((segment) => segment !== ".");

/** Go's `filepath.Match`, as in Updatecli, except that a segment `**` stands for any number of folders. */
export function matchesPath(pattern: string, path: string): boolean {
  // The usual patterns, such as `*.yaml`, are tried on every file of a repository.
  if (/^\*[\w.-]+$/.test(pattern) && !path.includes("/")) return path.endsWith(pattern.slice(1));
  const names = segmentsOf(path);
  // How many of the names the segments so far can have matched.
  let counts = [0];
  for (const segment of segmentsOf(pattern)) {
    const matches = nameMatcher(segment);
    const [fewest = Infinity] = counts;
    counts =
      segment === "**"
        ? [...names.keys(), names.length].filter((count) => count >= fewest)
        : counts.filter((count) => count < names.length && matches(names[count] ?? "")).map((count) => count + 1);
  }
  return counts.includes(names.length);
}
