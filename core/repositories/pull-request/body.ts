import { cutToBytes } from "../../base/text/bytes.ts";
import type { TargetWork } from "../../model/repository.ts";
import { measureStep } from "../../versions/step.ts";
import { type Change, shortHash } from "../commits/trailers.ts";
import type { Repository } from "../repository.ts";
import { code, link, plain } from "./markdown.ts";
import { keyOf } from "./marker.ts";
import { describeReleases } from "./release-notes.ts";

/** GitHub takes 65,536 characters. Bytes are counted here, with room left for the marker. */
const MAX_BYTES = 60_000;
const MAX_DESCRIPTION_BYTES = 20_000;
const MAX_ROWS = 60;
const KEPT_NOTES = /<!-- notes ([\w ]+) -->\n[\s\S]*?\n<!-- end of notes -->/g;

/** A change on the branch. Its target is known if it ran in this run. */
export interface Row extends Change {
  subject: string;
  work?: TargetWork;
}

interface Contents {
  description?: string;
  rows: Row[];
  /** The subjects of commits that name no target. */
  otherSubjects: string[];
  runUrl?: string;
  /** Names and release notes that this run cannot look up again are taken from here. */
  oldBody: string;
}

export async function bodyOf(repository: Repository, contents: Contents): Promise<string> {
  const { description = "", rows, otherSubjects, runUrl, oldBody } = contents;
  const mask = (text: string) => repository.context.services.masker.mask(text);
  const nameOf = (row: Row) =>
    (!row.work && nameIn(oldBody, row)) || plain(cutToBytes(mask(row.work?.name ?? row.subject), 200));
  const shown = rows.slice(0, MAX_ROWS);
  const table = shown.map((row) => `| ${nameOf(row)} | ${changeOf(row)} |`);
  const downgrades = shown.filter(
    ({ from, to, work }) => from && to && !work?.allowsDowngrade && measureStep(from, to)?.down,
  );
  const top = [
    description.trim() && `${cutToBytes(mask(description).trim(), MAX_DESCRIPTION_BYTES)}\n\n---`,
    downgrades.length > 0 &&
      `> [!WARNING]\n> This is a downgrade: ${[...new Set(downgrades.map(changeOf))].slice(0, 5).join(", ")}`,
    rows.length > 0 && ["| Target | Change |", "|---|---|", ...table].join("\n"),
    rows.length > shown.length && `And ${rows.length - shown.length} more: see the commits.`,
    rows.length === 0 &&
      otherSubjects
        .slice(-MAX_ROWS)
        .map((subject) => `- ${plain(subject.slice(0, 150))}`)
        .join("\n"),
  ];
  const footer = `<sub>Kept up to date by Bumpline${runUrl ? ` (${link("last run", runUrl)})` : ""}. Close it to skip this version: a newer one opens a new pull request.</sub>`;
  const head = cutToBytes(top.filter(Boolean).join("\n\n"), MAX_BYTES - 2000);
  const notes = await notesOf(repository, contents, MAX_BYTES - Buffer.byteLength(head + footer));
  return [head, ...notes, footer].join("\n\n");
}

/** A squashed commit's subject names only one of its targets, so the others keep the names that they had. */
function nameIn(body: string, row: Row): string | undefined {
  const end = ` | ${changeOf(row)} |`;
  const lines = body.split(/\r?\n/).filter((line) => line.startsWith("| ") && line.endsWith(end));
  return lines.length === 1 ? lines[0]?.slice(2, -end.length) : undefined;
}

function changeOf({ from, to }: Row): string {
  return to === undefined ? "see the diff" : [from && code(from), "→", code(to)].filter(Boolean).join(" ");
}

/** One block for each release, however many targets adopt it. */
async function notesOf(repository: Repository, { rows, oldBody }: Contents, room: number): Promise<string[]> {
  const idOf = (row: Row) => shortHash(`${keyOf(row)} ${row.from}`);
  const byRelease = new Map<string, Row[]>();
  for (const row of rows.slice(0, MAX_ROWS)) {
    const release = JSON.stringify(row.work?.origin);
    if (release) byRelease.set(release, [...(byRelease.get(release) ?? []), row]);
  }
  const absent = new Set(rows.filter(({ work }) => !work).map(idOf));
  const kept = [...oldBody.replaceAll("\r\n", "\n").matchAll(KEPT_NOTES)].filter(([, ids = ""]) =>
    ids.split(" ").some((id) => absent.has(id)),
  );
  const share = Math.floor(room / (byRelease.size + kept.length));

  const fresh = [...byRelease.values()].map(async (adopters) => {
    const row = adopters.find(({ from }) => from) ?? adopters[0];
    const frame = (text: string) => `<!-- notes ${adopters.map(idOf).join(" ")} -->\n${text}\n\n<!-- end of notes -->`;
    const text =
      row?.work?.origin && (await describeReleases(repository, row.work.origin, row, share - frame("").length - 2));
    return text ? [frame(text)] : [];
  });
  const fitting = kept.map(([block]) => block).filter((block) => Buffer.byteLength(block) < share);
  return [...(await Promise.all(fresh)).flat(), ...fitting];
}
