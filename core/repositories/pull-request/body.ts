import { cutToBytes } from "../../base/text/bytes.ts";
import { measureStep } from "../../versions/step.ts";
import { shortHash } from "../commits/trailers.ts";
import type { Repository } from "../repository.ts";
import { code, link, plain } from "./markdown.ts";
import { keyOf } from "./marker.ts";
import { describeReleases } from "./release-notes.ts";
import { MAX_ROWS, type Row } from "./rows.ts";

/** GitHub takes 65,536 characters. Bytes are counted here, with room left for the marker and its key for each row. */
const MAX_BYTES = 60_000;
const KEY_BYTES = 11;
const MAX_DESCRIPTION_BYTES = 20_000;
const MAX_FILES = 3;
const KEPT_NOTES = /^<!-- notes ([\w ]+) -->\n[\s\S]*?\n<!-- end of notes -->/gm;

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
    (!row.work && nameIn(oldBody, row)) || plain(cutToBytes(mask(row.name), 200)) + placeOf(row, rows, mask);
  const shown = rows.slice(0, MAX_ROWS);
  const table = shown.map((row) => `| ${nameOf(row)} | ${changeOf(row)} |`);
  const downgrades = shown.filter(
    ({ from, to, work, isOnBase }) => from && to && !isOnBase && !work?.allowsDowngrade && measureStep(from, to)?.down,
  );
  const top = [
    description.trim() && `${cutToBytes(mask(description).trim(), MAX_DESCRIPTION_BYTES)}\n\n---`,
    rows.some(({ isOnBase }) => isOnBase) &&
      `> [!NOTE]\n> ${code(repository.base)} already has ${rows.every(({ isOnBase }) => isOnBase) ? "the changes" : "some of the changes"} below. This pull request stays open for the other commits on its branch.`,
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
  const room = MAX_BYTES - Buffer.byteLength(head + footer) - rows.length * KEY_BYTES;
  const notes = await notesOf(repository, contents, room);
  return [head, ...notes, footer].join("\n\n");
}

/** A squashed commit's subject names only one of its targets, so the others keep the names that they had. */
function nameIn(body: string, row: Row): string | undefined {
  const end = ` | ${changeOf(row)} |`;
  const lines = body.split(/\r?\n/).filter((line) => line.startsWith("| ") && line.endsWith(end));
  return lines.length === 1 ? lines[0]?.slice(2, -end.length) : undefined;
}

/** Tells apart rows of one name: by their files, or where those are the same too, by the target's id. */
function placeOf(row: Row, rows: Row[], mask: (text: string) => string): string {
  const { files, name, work } = row;
  if (!files) return "";
  const isAlike = (other: Row) => other !== row && other.name === name && `${other.files}` === `${files}`;
  const places = [...files.slice(0, MAX_FILES), ...(work && rows.some(isAlike) ? [work.id] : [])];
  const more = files.length > MAX_FILES ? ", …" : "";
  return places.length > 0 ? ` (${places.map((place) => code(cutToBytes(mask(place), 200))).join(", ")}${more})` : "";
}

function changeOf({ from, to, isOnBase }: Row): string {
  if (isOnBase) return `${to === undefined ? "the change" : code(to)} is already on the base branch`;
  return to === undefined ? "see the diff" : [from && code(from), "→", code(to)].filter(Boolean).join(" ");
}

/** One block for each release, however many targets adopt it. */
async function notesOf(repository: Repository, { oldBody, ...contents }: Contents, room: number): Promise<string[]> {
  const rows = contents.rows.filter(({ isOnBase }) => !isOnBase);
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
