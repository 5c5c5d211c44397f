import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const START = Date.UTC(2020, 0, 1);
const iso = (date) => new Date(date).toISOString().replace(/\.\d+Z$/, "Z");

/**
 * Each tag is a name or `{ name, date?, annotated?, sha? }`. A tag with a `date` gets a commit of that date;
 * others point at `sha`, or at the default branch.
 */
export function addTags(repository, given) {
  const tags = given.map((tag) => (typeof tag === "string" ? { name: tag } : tag));
  const head = repository.resolve(repository.defaultBranch) ?? repository.commit({}, { date: START });
  const stream = [];
  for (const [index, { name, date, annotated, sha = head }] of tags.entries()) {
    if (date === undefined && !annotated) continue;
    const who = `Test Author <author@example.com> ${Math.floor(new Date(date ?? START).getTime() / 1000)} +0000`;
    const message = `data ${Buffer.byteLength(name)}\n${name}\n`;
    const mark = `:${index + 1}`;
    if (date !== undefined) {
      stream.push(`commit refs/scratch\nmark ${mark}\ncommitter ${who}\n${message}from ${sha}\n\n`);
    }
    if (annotated) stream.push(`tag ${name}\nfrom ${date === undefined ? sha : mark}\ntagger ${who}\n${message}`);
    else stream.push(`get-mark ${mark}\n`);
  }
  if (stream.length > 0) stream.push(`reset refs/scratch\nfrom ${"0".repeat(40)}\n\n`);
  const made =
    stream.length > 0 ? repository.git(["fast-import", "--quiet", "--force"], { input: stream.join("") }) : "";
  const commits = made.split("\n").values();
  const light = tags.filter((tag) => !tag.annotated);
  packRefs(
    repository,
    light.map(({ name, date, sha = head }) => [`refs/tags/${name}`, date === undefined ? sha : commits.next().value]),
  );
}

/** One file for all refs: a file each would take minutes for the largest lists. */
function packRefs(repository, refs) {
  repository.git(["pack-refs", "--all"]);
  const file = join(repository.directory, "packed-refs");
  const known = readFileSync(file, "latin1").matchAll(/^[0-9a-f]{40} ([^\n]+)\n(?:\^[^\n]+\n)?/gm);
  const entries = new Map([...known].map(([entry, ref]) => [ref, entry]));
  for (const [ref, sha] of refs) {
    const bytes = Buffer.from(ref).toString("latin1");
    entries.set(bytes, `${sha} ${bytes}\n`);
  }
  const sorted = [...entries.keys()].sort().map((ref) => entries.get(ref));
  writeFileSync(file, `# pack-refs with: peeled fully-peeled sorted \n${sorted.join("")}`, "latin1");
}

const listings = new WeakMap();

/** `{ name, sha, oid, date }` for each tag, highest name first. `sha` is the commit; `oid` may be a tag object. */
export function listTags(repository) {
  const folder = join(repository.directory, "refs/tags");
  const loose = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  const stamp = [join(repository.directory, "packed-refs"), ...loose.map((name) => join(folder, name))]
    .map((path) => [path, statSync(path, { throwIfNoEntry: false, bigint: true })?.mtimeNs])
    .join();
  if (listings.get(repository)?.stamp !== stamp) listings.set(repository, { stamp, tags: readTags(repository) });
  return listings.get(repository).tags;
}

function readTags(repository) {
  const format = "%(refname:strip=2) %(objectname) %(*objectname) %(committerdate:unix)%(*committerdate:unix)";
  const lines = repository.git(["for-each-ref", "--sort=-v:refname", `--format=${format}`, "refs/tags"]);
  return (lines ? lines.split("\n") : []).map((line) => {
    const [name, oid, peeled, seconds] = line.split(" ");
    return { name, oid, sha: peeled || oid, date: iso(seconds * 1000) };
  });
}

/**
 * Oldest first. Each release is its tag's name, or
 * `{ name, title?, body?, draft?, prerelease?, latest?, createdAt?, publishedAt?, assets? }`. Missing tags are created.
 * An asset is a name, or `{ name, state?, digest? }`.
 */
export function addReleases(repository, given) {
  const tagged = new Set(listTags(repository).map(({ name }) => name));
  const missing = new Map();
  for (const entry of given) {
    const release = typeof entry === "string" ? { name: entry } : entry;
    const id = repository.releases.length + 1;
    const { name, title = name, body = "", draft = false, prerelease = false, latest, assets = [] } = release;
    const createdAt = iso(release.createdAt ?? START + id * 3_600_000);
    const publishedAt = draft ? null : iso(release.publishedAt ?? createdAt);
    repository.releases.push({ id, name, title, body, draft, prerelease, latest, createdAt, publishedAt, assets });
    if (!draft && !tagged.has(name)) missing.set(name, { name, date: createdAt });
  }
  if (missing.size > 0) addTags(repository, [...missing.values()]);
}

/** Newest first; releases that tie on `createdAt` come in no order of publishing. Drafts show only to those who can push. */
export function listReleases(repository, caller) {
  return repository.releases
    .filter(({ draft }) => !draft || caller?.push)
    .sort((a, b) => Date.parse(b.createdAt) - Date.parse(a.createdAt) || b.id - a.id);
}

export function latestRelease(repository) {
  const eligible = listReleases(repository).filter(({ prerelease, latest }) => !prerelease && latest !== false);
  return eligible.find(({ latest }) => latest) ?? eligible[0];
}
