import type { XmlElement } from "@rgrove/parse-xml";
import type * as z from "zod";
import { childElements } from "../../../formats/xml/parse.ts";
import { flag, texts } from "../../../model/fields.ts";
import { age } from "../../../versions/age.ts";
import type { VersionFilter } from "../../../versions/filter.ts";
import { LooseVersion } from "../../../versions/read.ts";
import { parseVersion } from "../../../versions/semver.ts";
import { type CrawlContext, type Dependency, defineCrawler, type SourceFile } from "../../crawler.ts";
import { releasesFrom } from "../../filter.ts";
import { editOf, IS_ESCAPED, type Located } from "../../parsing/located.ts";
import { crawlerSettings, isListed, isNamed, namesWithVersions } from "../../settings.ts";
import { elementsAt, localPoms, Properties, readPom, textIn, withParents } from "./pom.ts";
import { repositoriesOf } from "./repositories.ts";

const settings = crawlerSettings(
  {
    age: age.optional(),
    trustproject: flag(
      "Reads the project's own settings.xml, and sends logins to repositories that a POM names. Default: true.",
    ),
  },
  { groupids: texts("Groups."), artifactids: namesWithVersions("Artifacts") },
);

/** An element that names an artifact and its version. */
interface Reference {
  element: XmlElement;
  version: XmlElement;
  /** Updatecli's word for it, in the manifest's name. */
  role: string;
  profile: XmlElement | undefined;
}

type Context = CrawlContext<z.infer<typeof settings>>;

const isPom = (path: string) => /(^|\/)(pom|\.mvn\/extensions)\.xml$/.test(path);

export default defineCrawler({
  settings,
  matches: isPom,

  async crawl({ path }, context) {
    const [artifacts, local, users] = await Promise.all([
      artifactsIn(path, context),
      localPoms(context),
      usersByPlace(context),
    ]);
    return artifacts.map((artifact): Dependency => {
      const { name, spec, role, file, value, current } = artifact;
      const matchers = { groupids: isListed(spec.groupid), artifactids: isNamed(spec.artifactid, current) };
      const finding = { name, current, file, offset: value.offset, matchers };
      const sharing = (users.get(placeOf(artifact)) ?? []).filter(
        (other) => other.name !== name && !other.name.includes("$"),
      );
      const isOwnVersion = [artifact, ...sharing].some((one) => one.isOwnVersion);
      const skipped = isOwnVersion ? "it has the project's own version" : problemOf(name, value, local.has(name));
      if (skipped) return { ...finding, skipped };
      const module = sharing.find((other) => local.has(other.name));
      if (module) return { ...finding, skipped: `it shares its version with ${module.name}, which is built here` };
      // A property moves only to a version that all of its artifacts have.
      const conditions = Object.fromEntries(sharing.map((other) => [other.name, { kind: "maven", spec: other.spec }]));
      return {
        ...finding,
        title: `Bump Maven ${role} ${spec.groupid}/${spec.artifactid}`,
        source: { kind: "maven", spec: { ...spec, age: context.settings.age }, versionfilter: filterFor(current) },
        edits: [editOf(value)],
        steps: (edit) => ({ conditions, targets: { edit } }),
      };
    });
  },
});

/** The artifacts that a POM names, each with the place that holds its version. */
function artifactsIn(path: string, context: Context) {
  return context.shared(`artifacts ${path}`, async () => {
    const pom = await readPom(path, context);
    if (!pom) return [];
    const chain = await withParents(pom, context);
    const general = new Properties(chain);
    const where = await repositoriesOf(chain, general, context);
    const [own] = chain.flatMap(({ file, project }) =>
      elementsAt(project, "version").map((one) => placeOf(general.follow(file, one))),
    );
    return [...referencesIn(pom.project)].map(({ element, version, role, profile }) => {
      const properties = profile ? new Properties(chain, profile) : general;
      const groupid = properties.expand(textIn(element, "groupId")) || "org.apache.maven.plugins";
      const artifactid = properties.expand(textIn(element, "artifactId"));
      const place = properties.follow(pom.file, version);
      return {
        name: `${groupid}:${artifactid}`,
        spec: { groupid, artifactid, ...where },
        role,
        ...place,
        current: properties.expand(place.value.text),
        isOwnVersion: placeOf(place) === own || /^\$\{(project|pom)\.version\}$/.test(place.value.text),
      };
    });
  });
}

const placeOf = ({ file, value }: { file: SourceFile; value: Located }) => `${file.path} ${value.offset}`;

/** A parent's property serves the artifacts of all its modules. A POM that cannot be read is reported when crawled. */
function usersByPlace(context: Context) {
  return context.shared("users", async () => {
    const all = await Promise.all(
      context.paths.filter(isPom).map((path) => artifactsIn(path, context).catch(() => [])),
    );
    const users = new Map<string, (typeof all)[number][number][]>();
    for (const artifact of all.flat()) {
      if (!users.get(placeOf(artifact))?.push(artifact)) users.set(placeOf(artifact), [artifact]);
    }
    return users;
  });
}

/** Dependencies, parents, plugins and extensions, also those in a plugin's configuration, such as annotation processors. */
function* referencesIn(parent: XmlElement, path = "", profile?: XmlElement): Generator<Reference> {
  for (const element of childElements(parent)) {
    if (element.name === "properties" || element.name === "relocation") continue;
    const [version] = elementsAt(element, "version");
    const hasGroup = textIn(element, "groupId") || /^(plugin|reportPlugin)$/.test(element.name);
    const inner = `${path}/${element.name}`;
    if (version && hasGroup && textIn(element, "artifactId")) yield { element, version, role: roleAt(inner), profile };
    yield* referencesIn(element, inner, inner === "/profiles/profile" ? element : profile);
  }
}

function roleAt(path: string): string {
  if (path === "/parent") return "parent Pom";
  if (path.includes("/dependencyManagement/")) return "dependencyManagement";
  return /\/(plugin|extension)$/.exec(path)?.[1] ?? "dependency";
}

function problemOf(name: string, { text, escaped }: Located, isLocal: boolean): string | undefined {
  if (isLocal) return "it is built in this repository";
  if (name.includes("$")) return "its name comes from a property that is set elsewhere";
  if (/^\$\{[^${}]+\}$/.test(text)) return `${text} is not set in this repository's properties`;
  if (text.includes("$")) return "its version is put together from properties";
  if (/^[[(]/.test(text)) return "its version is a range";
  if (text.endsWith("-SNAPSHOT")) return "it is a snapshot";
  if (!/^v?\d\S*$/.test(text)) return `"${text}" is no version`;
  return escaped ? IS_ESCAPED : undefined;
}

/** Keeps a flavour, such as `-jre` or `.jre11`, and takes a prerelease only after an earlier one of the same version. */
function filterFor(current: string): VersionFilter {
  const [, numbers = "", tail = ""] = /^(v?\d+(?:\.\d+)*)(.*)$/.exec(current) ?? [];
  // Years ago some projects named releases by their day, as in 20040616, which would outrank every later one.
  const first = /^v?\d{1,5}(?!\d)/.test(numbers) ? String.raw`v?\d{1,5}` : String.raw`v?\d+`;
  const release = String.raw`${first}(?:\.\d+){0,2}`;
  const { isPrerelease, suffix } = new LooseVersion("", numbers, tail);
  if (isPrerelease && parseVersion(current)) {
    return { kind: "regex/semver", regex: `^(${release}(?:-[\\w.-]+)?)$`, pattern: releasesFrom(current) };
  }
  const hasBuild = /^(-\d|[-.]v?[\da-f_]{8})/.test(tail);
  if (suffix && !isPrerelease && !hasBuild && !/^.(sp|sr)\d*$/i.test(tail)) {
    return { kind: "regex/semver", regex: String.raw`^(${release})(?:\.\d+)*${tail.replace(/[^\w-]/g, "\\$&")}$` };
  }
  const rest = hasBuild ? String.raw`(?:[-.]v?[\da-f_.v-]+)?` : "(?:[.-](?:RELEASE|Final|GA))?";
  return { kind: "stable", regex: String.raw`^(${release})(?:\.\d+)*${rest}$` };
}
