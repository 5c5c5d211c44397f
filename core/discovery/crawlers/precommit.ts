import { posix } from "node:path";
import { endOfLine } from "../../formats/splice.ts";
import { flag } from "../../model/fields.ts";
import { type Dependency, DIGEST, defineCrawler, type SourceFile, VERSION } from "../crawler.ts";
import { gitRefDependency, isCommit, refSources } from "../dependencies/git-ref.ts";
import { editOf, type Located } from "../parsing/located.ts";
import { documentsOf, itemsAt, locatedAt, textAt } from "../parsing/yaml.ts";
import { crawlerSettings, isNamed, namesWithVersions } from "../settings.ts";

/** The others are folders, and pre-commit's own `local` and `meta`. */
const REMOTE = /^((https?|ssh|git|file):\/\/|\w[\w.-]*@[\w.-]+:)/;

export default defineCrawler({
  settings: crawlerSettings(
    { digest: flag("Pins each tag to its commit. A commit that is there already is always kept in step.") },
    { repos: namesWithVersions("Repositories' URLs") },
  ),
  matches: (path) => /^\.pre-commit-config\.ya?ml$/.test(posix.basename(path)),

  async crawl(file, { settings }) {
    const [root] = await documentsOf(file);
    return itemsAt(root, "repos").flatMap((entry) => {
      const [url, rev] = [textAt(entry, "repo"), locatedAt(file, entry, "rev")];
      return rev && REMOTE.test(url) ? hookRepository(file, url, rev, settings.digest) : [];
    });
  },
});

function hookRepository(file: SourceFile, url: string, rev: Located, pins = false): Dependency {
  const revEnd = rev.offset + rev.text.length;
  const rest = file.text.slice(revEnd, endOfLine(file.text, revEnd));
  // `pre-commit autoupdate --freeze` writes the tag in a comment: `rev: 1a2b…  # frozen: v4.5.0`.
  const inComment = /(?<=#(?:.{0,100}[\s:(])?)v?\d+(?:\.\d+)+[\w.+-]*/.exec(rest);
  const frozen = isCommit(rev.text) && inComment ? { text: inComment[0], offset: revEnd + inComment.index } : undefined;
  const tag = frozen ?? rev;
  const found = gitRefDependency(url, tag, `Bump "${url}" repo version`, { repos: isNamed(url, tag.text) });
  if ("skipped" in found)
    return isCommit(tag.text) ? { ...found, skipped: "no comment gives its commit's tag" } : found;
  const { digest } = refSources({ url }, tag.text);
  if (frozen) return { ...found, digest, edits: [editOf(rev, { to: DIGEST }), editOf(frozen)] };
  // The comment needs the rest of the line, so it cannot go into `{ rev: v1, … }`.
  const [closing] = /^["']?(?=\s*$|\s+#)/.exec(rest) ?? [];
  if (!pins || closing === undefined) return found;
  return {
    ...found,
    digest,
    edits: [{ start: rev.offset, end: revEnd + closing.length, to: `${DIGEST}${closing}  # frozen: ${VERSION}` }],
  };
}
