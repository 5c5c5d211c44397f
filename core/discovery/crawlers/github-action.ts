import { posix } from "node:path";
import * as z from "zod";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import { endOfLine } from "../../formats/splice.ts";
import { flag } from "../../model/fields.ts";
import { credentialFields } from "../../model/github-credentials.ts";
import { type CrawlContext, type Dependency, DIGEST, defineCrawler, type SourceFile, VERSION } from "../crawler.ts";
import { isCommit, refSources } from "../dependencies/git-ref.ts";
import { type Followed, imageDependency } from "../dependencies/image.ts";
import { tagForm } from "../dependencies/tag-form.ts";
import { editOf, hasVariable, IS_ESCAPED, IS_VARIABLE, type Located, slice } from "../parsing/located.ts";
import { at, documentsOf, isYaml, itemsAt, locatedAt, textAt } from "../parsing/yaml.ts";
import { auths, crawlerSettings, isNamed, isNamedLike, namesWithVersions, patterns } from "../settings.ts";
import { toolsOf } from "../setup-tools.ts";

const credential = z.object({
  kind: z.string().optional().describe("No effect: every host is asked through git's own protocol."),
  token: credentialFields.token,
  app: credentialFields.app,
});

const settings = crawlerSettings(
  {
    files: patterns("The workflows' names. Default: *.yaml, *.yml."),
    actions: patterns("The names of the folders whose action.yml is read. Default: all."),
    digest: flag("Pins actions to commits, and images to digests. A pin is always kept in step. Default: true."),
    tools: flag("Reads the versions that setup actions are given, such as node-version. Default: true."),
    credentials: z.record(z.string(), credential).optional().describe("Credentials for actions, by host."),
    credentialsdocker: auths,
  },
  { actions: namesWithVersions("Actions, images and tools") },
);

type Context = CrawlContext<z.infer<typeof settings>>;

const WORKFLOW = /(^|\/)\.(github|gitea|forgejo)\/workflows\/[^/]+$/;
const ACTION = /(^|\/)action\.ya?ml$/;
const USES = /^(?:(https?:\/\/[^/]+|[^/]+\.[^/]+)\/)?([\w.-]+\/[\w.-]+)(\/[^@]*)?@(\S+)$/;
/** What Renovate, pinact, ratchet and people write before the ref in a pinned commit's comment. */
const LEAD = [
  String.raw`(?:pin\s*)?@|tag\s*=\s*|ratchet:[^@\s]+@|https://\S+/releases/tag/`,
  String.raw`(?:pin(?:ned)?(?:\s(?:to|at))?|tag|version):?\s+(?=v?\d)`,
].join("|");
/** A word before a colon is for some other tool, as in `zizmor: ignore`, and a full stop ends a sentence. */
const REF = String.raw`(?:v?\d[\w./+-]*|\w[\w./+-]*(?![\w/+:-]))(?<!\.)`;
const COMMENT = new RegExp(String.raw`^(["']?[ \t]+#\s*(?:renovate:\s*)?(?:${LEAD})?)(${REF})`, "i");

const IMAGE_TITLES: Record<Followed, string> = { tag: "image", both: "image digest for", digest: "image digest" };

export default defineCrawler({
  settings,

  matches(path, { files, actions }) {
    if (WORKFLOW.test(path)) return files?.length ? isNamedLike(path, files) : isYaml(path);
    return ACTION.test(path) && (!actions?.length || isNamedLike(posix.dirname(path), actions));
  },

  async crawl(file, context) {
    const [root] = await documentsOf(file);
    const jobs = [...itemsAt(root, "jobs"), at(root, "runs")];
    const steps = jobs.flatMap((job) => [job, ...itemsAt(job, "steps")]);
    const uses = steps.flatMap((step) => locatedAt(file, step, "uses") ?? []);
    const tools = (context.settings.tools === false ? [] : steps).flatMap((step) => {
      const [action = ""] = textAt(step, "uses").split("@");
      return toolsOf(file, action, at(step, "with"), (repository) => accessTo(repository, undefined, context));
    });
    const containers = jobs
      .flatMap((job) => [at(job, "container"), ...itemsAt(job, "services")])
      .flatMap((container) => locatedAt(file, at(container, "image") ?? container) ?? []);
    const isImage = ({ text }: Located) => text.startsWith("docker://");
    const images = [...containers, ...[...uses, locatedAt(file, root, "runs", "image") ?? []].flat().filter(isImage)];
    return [
      ...images.map((image) => imageOf(image, context.settings)),
      ...uses.filter((one) => !isImage(one)).flatMap((one) => actionOf(file, one, context)),
      ...tools,
    ];
  },
});

function imageOf(written: Located, { digest, credentialsdocker }: Context["settings"]): Dependency {
  return imageDependency(slice(written, written.text.startsWith("docker://") ? "docker://".length : 0), {
    digest,
    auths: credentialsdocker,
    title: (name, followed) => `deps: bump Docker ${IMAGE_TITLES[followed]} "${name}"`,
    matchers: (name, tag) => ({ actions: isNamed([name, `docker://${name}`, written.text], tag) }),
  });
}

/** Without a host, the repository is on the configured GitHub. */
function accessTo(repository: string, host: string | undefined, { settings, env }: Context) {
  const server = host ? (host.includes("://") ? host : `https://${host}`) : endpointsFor(env).serverUrl;
  const { hostname } = new URL(server);
  const { token, app } =
    settings.credentials?.[host ? hostname : "github.com"] ?? settings.credentials?.[hostname] ?? {};
  return { url: `${server}/${repository}.git`, token, app };
}

function actionOf(file: SourceFile, uses: Located, context: Context): Dependency[] {
  const [, host, repository, path = "", written] = USES.exec(uses.text) ?? [];
  if (!repository || !written || uses.text.startsWith(".")) return [];
  const ref = slice(uses, uses.text.length - written.length);
  const end = ref.offset + written.length;
  const restOfLine = file.text.slice(end, endOfLine(file.text, end));
  const [, opening = "", noted] = COMMENT.exec(restOfLine) ?? [];
  const isPinned = isCommit(written) || (/^[\da-f]{7,39}$/.test(written) && !tagForm(written));

  const current = (isPinned && noted) || written;
  const fullName = `${host ? `${host}/` : ""}${repository}${path}`;
  const matchers = { actions: isNamed([fullName, repository], current) };
  const finding = { name: repository, current, offset: ref.offset, matchers };
  if (hasVariable(uses.text)) return [{ ...finding, skipped: IS_VARIABLE }];
  if (uses.escaped) return [{ ...finding, skipped: IS_ESCAPED }];
  if (isPinned && !noted)
    return [{ ...finding, skipped: "it is pinned to a commit, and no comment names the version" }];

  // People leave the `v` of a tag out of a comment.
  const form = tagForm(current, { anyV: isPinned });
  const { source, digest } = refSources(accessTo(repository, host, context), current, form);
  const update = { ...finding, title: `deps: bump ${fullName} GitHub workflow`, source };

  // Inside brackets, or before more text, there is no room for the comment that a pin needs.
  const [closing] = /^["']?(?=[ \t]*$|[ \t]+#)/.exec(restOfLine) ?? [];
  const isBlockScalar = !uses.plain && closing === "";
  if (isPinned || ((context.settings.digest ?? true) && closing !== undefined && !isBlockScalar)) {
    // Any other comment is the author's own text, even if it starts with a number.
    const namesRef = noted !== undefined && (isPinned || `${noted}.`.startsWith(`${written}.`));
    const edit = namesRef
      ? { start: ref.offset, end: end + opening.length + noted.length, to: `${DIGEST}${opening}${VERSION}` }
      : { start: ref.offset, end: end + (closing?.length ?? 0), to: `${DIGEST}${closing} # ${VERSION}` };
    return [{ ...update, digest, edits: [edit] }];
  }
  return [source ? { ...update, edits: [editOf(ref)] } : { ...finding, skipped: `"${written}" is no version` }];
}
