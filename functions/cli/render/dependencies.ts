import type { ListedDependency } from "../../library/folder/dependencies.ts";
import { counted, MARKS } from "./report.ts";
import type { Colour, Terminal } from "./terminal.ts";

type Cell = [text: string, colour?: Colour];

const UPDATES = ["major", "minor", "patch", "digest", undefined] as const;
const UPDATE_COLOURS: Record<string, Colour> = { major: "red", minor: "yellow", patch: "green", digest: "cyan" };
/** A longer cell pushes only its own row to the right. */
const MAX_COLUMN_WIDTH = 64;
const WRAPPED_INDENT = 4;

const total = (count: number) => (count === 1 ? "1 dependency" : `${count} dependencies`);
const placeOf = ({ file, line }: ListedDependency) => `${file}:${line}`;
const shortened = (version: string) => version.replace(/([\da-f]{12})[\da-f]{28,}/, "$1…") || "-";

export function printDiscovered(dependencies: ListedDependency[], terminal: Terminal): void {
  const rows = dependencies.map((one): Cell[] => [
    [one.name],
    [shortened(one.current)],
    [one.crawler, "dim"],
    [placeOf(one), "dim"],
    [one.skipped ? `skipped: ${one.skipped}` : "", "yellow"],
  ]);
  printTable(["Dependency", "Current", "Crawler", "Where"], rows, terminal);
  const files = counted(new Set(dependencies.map(({ file }) => file)).size, "file");
  const skipped = dependencies.filter((one) => one.skipped).length;
  terminal.print(`\n${total(dependencies.length)} in ${files}${skipped > 0 ? `; ${skipped} cannot be updated` : ""}.`);
}

/** What is behind comes last, next to the prompt, where a long list leaves it in sight. */
export function printOutdated(dependencies: ListedDependency[], terminal: Terminal, { all = false }): void {
  const { print, paint } = terminal;
  const failed = dependencies.filter((one) => one.failed);
  const skipped = dependencies.filter((one) => one.skipped && !one.failed);
  const answered = dependencies.filter((one) => !one.skipped);
  const behind = answered.filter((one) => one.update);

  printReasons("Cannot be updated", skipped, "dim", terminal);
  printReasons("Could not be looked up", failed, "red", terminal);
  const shown = (all ? answered : behind).toSorted(
    (a, b) => UPDATES.indexOf(a.update) - UPDATES.indexOf(b.update) || (a.name < b.name ? -1 : Number(a.name > b.name)),
  );
  const rows = grouped(shown).map(({ one, where }): Cell[] => {
    const colour = UPDATE_COLOURS[one.update ?? ""] ?? "dim";
    return [
      [one.name],
      [shortened(one.current)],
      [shortened(one.latest ?? ""), colour],
      [one.update ?? "none", colour],
      [where, "dim"],
    ];
  });
  if (rows.length > 0) {
    printTable(["Dependency", "Current", "Latest", "Update", "Where"], rows, terminal);
    print("");
  }

  const counts = { behind, "up to date": answered.filter((one) => !one.update), skipped, failed };
  const tally = Object.entries(counts).flatMap(([label, { length }]) => (length > 0 ? `${length} ${label}` : []));
  const isFine = behind.length + failed.length === 0;
  print(
    `${isFine ? `${paint("green", MARKS.success)} ` : ""}${paint("bold", total(dependencies.length))}: ${tally.join(", ")}.`,
  );
  if (behind.length > 0) print("To update them, run `bumpline init` once, then `bumpline apply`.");
}

function printReasons(heading: string, dependencies: ListedDependency[], colour: Colour, terminal: Terminal): void {
  if (dependencies.length === 0) return;
  const rows = grouped(dependencies).map(({ one, where }): Cell[] => [
    [one.name],
    [where, "dim"],
    [(one.skipped ?? "").replace(/\s+/g, " "), colour],
  ]);
  printTable([heading, "Where", "Why"], rows, terminal);
  terminal.print("");
}

/** One row for a dependency that says the same in several places. */
function grouped(dependencies: ListedDependency[]): { one: ListedDependency; where: string }[] {
  const groups = new Map<string, { one: ListedDependency; more: number }>();
  for (const one of dependencies) {
    const key = JSON.stringify([one.name, one.current, one.latest, one.update, one.skipped]);
    const group = groups.get(key);
    groups.set(key, group ? { ...group, more: group.more + 1 } : { one, more: 0 });
  }
  return [...groups.values()].map(({ one, more }) => ({
    one,
    where: placeOf(one) + (more > 0 ? ` and ${more} more` : ""),
  }));
}

function printTable(headings: string[], body: Cell[][], { print, paint, width }: Terminal): void {
  const rows = [headings.map((text): Cell => [text, "bold"]), ...body];
  const widths: number[] = [];
  for (const row of rows) {
    for (const [at, [text]] of row.entries()) {
      if (text.length <= MAX_COLUMN_WIDTH) widths[at] = Math.max(widths[at] ?? 0, text.length);
    }
  }
  const lineOf = (row: Cell[]) => {
    let [line, end, column] = ["", 0, 0];
    for (const [at, [text, colour]] of row.entries()) {
      // The terminal would break a cell in the middle, so one that does not fit gets a line of its own.
      const wraps = at > 0 && column + text.length > width;
      const start = wraps ? WRAPPED_INDENT : column;
      if (text)
        line +=
          (wraps ? "\n".padEnd(start + 1) : " ".repeat(start - end)) + paint(colour, text.replace(/[\r\n]/g, " "));
      if (text) end = start + text.length;
      column = start + Math.max(widths[at] ?? 0, text.length) + 2;
    }
    return line;
  };
  print(rows.map(lineOf).join("\n"));
}
