/** Where Maven would look for a project's artifacts: by its POMs, and by the mirrors and logins of `settings.xml`. */
import { posix } from "node:path";
import type { XmlElement } from "@rgrove/parse-xml";
import { invalid } from "../../../base/errors.ts";
import { decodeText } from "../../../base/text/encoding.ts";
import { MAVEN_CENTRAL } from "../../../catalogs/maven.ts";
import type { CrawlContext } from "../../crawler.ts";
import { elementsAt, type Pom, type Properties, parseRoot, textIn } from "./pom.ts";

type Context = CrawlContext<{ trustproject?: boolean | undefined }>;

interface Repository {
  id: string;
  url: string;
}

/** The part of a `maven` source's spec that says where to look. */
export async function repositoriesOf(chain: Pom[], properties: Properties, context: Context) {
  const folders = chain.map(({ file }) => posix.dirname(file.path));
  const paths = folders.flatMap((folder) => [
    posix.join(folder, "settings.xml"),
    posix.join(folder, ".mvn/settings.xml"),
  ]);
  const inProject = await Promise.all(
    paths.map((path) =>
      context.shared(`settings ${path}`, async () => parseRoot((await context.read(path))?.text ?? "<none/>")),
    ),
  );
  const user = await context.shared("user settings", () => readUserSettings(context));
  const { trustproject = true } = context.settings;
  const all = [...(trustproject ? inProject : []), ...user].filter(
    (root): root is XmlElement => root?.name === "settings",
  );

  const inSettings = all.flatMap((root) => activeProfiles(root).flatMap(declaredIn));
  const declared = [
    ...inSettings,
    ...chain.flatMap(({ project }) => declaredIn(project)).map((one) => ({ ...one, url: properties.expand(one.url) })),
  ];
  const central = { id: "central", url: MAVEN_CENTRAL };
  const urls = (declared.some(({ id }) => id === central.id) ? declared : [...declared, central])
    .map((repository) => {
      const asked = mirrorOf(repository, all, context);
      const isOnlyInPom = asked === repository && repository !== central && !inSettings.includes(repository);
      return isOnlyInPom && !trustproject ? asked.url : withLogin(asked, all, context);
    })
    .filter((url) => /^https?:\/\/[^$]+$/.test(url) && URL.canParse(url));
  const [only, ...others] = new Set(urls);
  if (others.length > 0) return { repositories: [only, ...others] };
  return only === MAVEN_CENTRAL ? {} : { repository: only };
}

async function readUserSettings({ env, readSettings }: Context): Promise<(XmlElement | undefined)[]> {
  const homes = [env.MAVEN_HOME, env.M2_HOME].flatMap((home) => (home ? `${home}/conf/settings.xml` : []));
  return Promise.all(
    ["~/.m2/settings.xml", ...homes].map(async (path) => {
      const bytes = await readSettings(path);
      try {
        return bytes && parseRoot(decodeText(bytes, path).text);
      } catch {
        // The parser's own message could quote a password.
        throw invalid(`${path} is not valid XML`);
      }
    }),
  );
}

function activeProfiles(settings: XmlElement): XmlElement[] {
  const active = elementsAt(settings, "activeProfiles", "activeProfile").map((element) => textIn(element));
  return elementsAt(settings, "profiles", "profile").filter(
    (profile) => active.includes(textIn(profile, "id")) || textIn(profile, "activation", "activeByDefault") === "true",
  );
}

function declaredIn(holder: XmlElement): Repository[] {
  return [
    ...elementsAt(holder, "repositories", "repository"),
    ...elementsAt(holder, "pluginRepositories", "pluginRepository"),
  ]
    .filter(
      (element) => textIn(element, "releases", "enabled") !== "false" && !/snapshots?\/?$/.test(textIn(element, "url")),
    )
    .map((element) => ({ id: textIn(element, "id"), url: textIn(element, "url") }));
}

function mirrorOf(repository: Repository, all: XmlElement[], context: Context): Repository {
  const { id, url } = repository;
  const isExternal = !/^https?:\/\/(localhost|127\.0\.0\.1)\b/.test(url);
  const wildcards = ["*", isExternal && "external:*", isExternal && url.startsWith("http:") && "external:http:*"];
  const mirrors = all.flatMap((root) =>
    elementsAt(root, "mirrors", "mirror")
      .filter((mirror) => textIn(mirror, "blocked") !== "true")
      .map((mirror) => ({ mirror, rules: textIn(mirror, "mirrorOf").split(/\s*,\s*/) })),
  );
  const found =
    mirrors.find(({ rules }) => rules.includes(id)) ??
    mirrors.find(({ rules }) => !rules.includes(`!${id}`) && rules.some((rule) => wildcards.includes(rule)));
  if (!found) return context.env.MAVEN_MIRROR_URL ? { id: "", url: context.env.MAVEN_MIRROR_URL } : repository;
  return { id: textIn(found.mirror, "id"), url: withVariables(textIn(found.mirror, "url"), context) };
}

const withVariables = (text: string, { env }: Context) =>
  text.replace(/\$\{env\.(\w+)\}/g, (_, name: string) => (Object.hasOwn(env, name) && env[name]) || "");

function withLogin({ id, url }: Repository, settings: (XmlElement | undefined)[], context: Context): string {
  const server = settings
    .flatMap((root) => elementsAt(root, "servers", "server"))
    .find((one) => textIn(one, "id") === id);
  const [username = "", password = ""] = ["username", "password"].map((key) =>
    withVariables(textIn(server, key), context),
  );
  if (!username) return url;
  for (const form of [password, encodeURIComponent(password)]) context.hide(form);
  return url.replace("://", () => `://${encodeURIComponent(username)}:${encodeURIComponent(password)}@`);
}
