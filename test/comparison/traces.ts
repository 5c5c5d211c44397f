/** What a run leaves behind, in a form that both tools can agree on. */
import { readdirSync, readFileSync } from "node:fs";
import { extname, join, relative } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { getStaticTOMLValue, parseTOML } from "toml-eslint-parser";
import { parseAllDocuments } from "yaml";

/** Every commit of Bumpline's has one. An `exact` case shows it; the others compare the rest of the message. */
const TRAILER = /^Bumpline-Change: .*\n/gm;

export function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}

export function changedFiles(folder, before, testCase) {
  const found = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const changed = {};
  for (const { parentPath, name } of found) {
    const path = relative(folder, join(parentPath, name));
    if (path.startsWith(".git/")) continue;
    const text = readFileSync(join(folder, path), "utf8");
    if (text === before[path]) continue;
    const now = contentOf(path, text, testCase);
    const isSame = path in before && isDeepStrictEqual(now, contentOf(path, before[path], testCase));
    if (!isSame) changed[`file ${path}`] = now;
  }
  return changed;
}

/** Updatecli lays data files out anew, so those are compared by their values. */
function contentOf(path, text, { exact }) {
  const type = exact ? "" : extname(path);
  if (type === ".toml") return withSortedKeys(getStaticTOMLValue(parseTOML(text)));
  if (![".json", ".yaml", ".yml"].includes(type)) return text;
  const documents = parseAllDocuments(text, { merge: true }).map((document) => withSortedKeys(document.toJS()));
  return documents.length === 1 ? documents[0] : documents;
}

function withSortedKeys(value) {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (typeof value !== "object" || value === null) return value;
  return mapValues(Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))), withSortedKeys);
}

/** Each ref with the commits that it has on top of the first, and the files that they changed. */
export function refsOf(repository, testCase) {
  const start = repository.git(["rev-list", "--max-parents=0", "main"]);
  const refs = {};
  for (const line of repository.git(["for-each-ref", "--format=%(refname) %(objectname) %(tag)"]).split("\n")) {
    const [ref, oid, annotated] = line.split(" ");
    const [, type, name] = /^refs\/(\w+)\/(.+)$/.exec(ref);
    if (type === "tags") {
      const message = repository.git(["for-each-ref", "--format=%(contents)", ref]).trim();
      const subject = repository.git(["log", "-1", "--format=%s", ref]);
      refs[`tag ${name}`] = `on "${subject}"${annotated ? `: ${message}` : ""}`;
    }
    if (type !== "heads" || (name === "main" && oid === start)) continue;
    const log = repository.git(["log", "--reverse", "-z", "--format=%an <%ae>%n%B", `${start}..${ref}`]);
    const commits = log.split("\0").map((commit) => (testCase.exact ? commit : commit.replace(TRAILER, "")));
    refs[`branch ${name}`] = commits.flatMap((commit) => commit.trim() || []);
    const paths = repository.git(["diff", "--name-only", "-z", start, ref]).split("\0");
    for (const path of paths.filter(Boolean)) {
      const text = repository.resolve(`${ref}:${path}`) && repository.gitBytes(["show", `${ref}:${path}`]).toString();
      refs[`branch ${name}: ${path}`] = text === undefined ? "deleted" : contentOf(path, text, testCase);
    }
  }
  return refs;
}

/** Bodies are left out: one tool writes XML and the other Markdown. */
export function pullsOf({ pulls }) {
  const described = pulls.map(({ number, state, mergedAt, title, head, base, draft, labels, autoMerge }) => {
    const parts = [
      `${mergedAt ? "merged" : state} from ${head} to ${base}: ${title}`,
      draft && "draft",
      labels.length > 0 && `labels ${labels.toSorted()}`,
      autoMerge && `auto-merge by ${autoMerge.method}${autoMerge.headline ? ` as ${autoMerge.headline}` : ""}`,
    ];
    return [`pull request ${number}`, parts.filter(Boolean).join("; ")];
  });
  return Object.fromEntries(described);
}
