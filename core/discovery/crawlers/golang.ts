import { posix } from "node:path";
import * as z from "zod";
import { compileRegex } from "../../base/text/regex.ts";
import { type GoMod, parseGoMod, type Word } from "../../formats/gomod/parse.ts";
import { flag } from "../../model/fields.ts";
import { age } from "../../versions/age.ts";
import { type CrawlContext, type Dependency, defineCrawler, type SourceFile, type Update } from "../crawler.ts";
import { foldersAround, withLockRefresh } from "../dependencies/lock-file.ts";
import { crawlerSettings, meetsConstraint, namesWithVersions, type Rule } from "../settings.ts";

const settings = crawlerSettings(
  {
    onlygoversion: flag("Updates only the version of Go."),
    onlygomodule: flag("Updates only modules."),
    age: age.optional(),
  },
  {
    modules: namesWithVersions("Regular expressions for modules"),
    goversion: z.string().optional().describe("A constraint on the file's go line."),
    replace: flag("Whether the module is on the right of a replace line."),
  },
);

type Context = CrawlContext<z.infer<typeof settings>>;

const PSEUDO_VERSION = /[-.]\d{14}-[\da-f]{12}(?:\+incompatible)?$/;

const isGoMod = (path: string) => posix.basename(path) === "go.mod";

export default defineCrawler({
  settings,
  matches: isGoMod,

  async crawl(file, context) {
    const { onlygoversion, onlygomodule, only = [] } = context.settings;
    const allRules = (test: (rule: Rule) => unknown) => only.length > 0 && only.every(test);
    const goMod = parseGoMod(file.text);
    const wantsGo = !onlygomodule && !allRules((rule) => rule.modules && !rule.goversion);
    const wantsModules = !onlygoversion && !allRules((rule) => rule.goversion && !rule.modules);
    return [
      ...(wantsGo ? await goVersions(file, goMod, context) : []),
      ...(wantsModules ? await modules(file, goMod, context) : []),
    ];
  },
});

async function goVersions({ path, text }: SourceFile, { go }: GoMod, context: Context): Promise<Dependency[]> {
  const line = /^[ \t]*toolchain[ \t]+go(\d\S*)/m.exec(text);
  const [toolchain, end] = [line?.[1], line ? line.index + line[0].length : 0];
  const lines = [
    ["go", "Go version", go],
    ["toolchain", "Go toolchain", toolchain && { text: toolchain, start: end - toolchain.length, end }],
  ] as const;
  const workFiles = await Promise.all(foldersAround(path).map((one) => context.exists(posix.join(one, "go.work"))));
  let problem = workFiles.includes(true) ? "go.work must name the same version or a later one" : undefined;
  if (toolchain && go?.text.split(".").length === 3) problem = "Go refuses it at the toolchain line's version";
  // From 1.17 on, go.mod must list indirect modules too.
  const needsTidying = meetsConstraint(go?.text ?? "", "<1.17");
  const steps = needsTidying ? await goModTidy(posix.dirname(path), context) : undefined;
  return lines.flatMap(([name, what, word]): Dependency[] => {
    if (!word) return [];
    const matchers = {
      goversion: (wanted: unknown) => meetsConstraint(go?.text ?? "", wanted as string),
      replace: (wanted: unknown) => !wanted,
    };
    const finding = { name, current: word.text, offset: word.start, matchers };
    if (word === go && problem) return [{ ...finding, skipped: problem }];
    const source = { kind: "golang", spec: { age: context.settings.age } };
    return [
      {
        ...finding,
        title: `deps(golang): bump ${what}`,
        source,
        edits: [{ start: word.start, end: word.end, form: "range" }],
        steps,
      },
    ];
  });
}

async function modules(file: SourceFile, goMod: GoMod, context: Context): Promise<Dependency[]> {
  const steps = await goModTidy(posix.dirname(file.path), context);
  const tools = toolModules(file.text, goMod);
  const local = new Set(goMod.replacements.filter(({ version }) => !version).map(({ module }) => module));

  function dependency(name: string, { text: current, start, end }: Word, isReplacement: boolean): Dependency {
    const matchers = {
      modules: (wanted: unknown) =>
        Object.entries(wanted as Record<string, string>).some(
          ([pattern, constraint]) => compileRegex(pattern).test(name) && meetsConstraint(current, constraint),
        ),
      goversion: (wanted: unknown) => meetsConstraint(goMod.go?.text ?? "", wanted as string),
      replace: (wanted: unknown) => wanted === isReplacement,
    };
    const finding = { name, current, offset: start, matchers };
    if (!isReplacement && local.has(name)) return { ...finding, skipped: "a folder replaces it" };
    if (!isReplacement && goMod.replacements.some(({ module, replaced }) => module === name && replaced === current)) {
      return { ...finding, skipped: "a replace line applies to this version alone" };
    }
    if (!/^v\d/.test(current)) return { ...finding, skipped: `"${current}" is no version` };
    const spec = { module: name, age: context.settings.age };
    const title = `deps(go): bump ${isReplacement ? "replaced " : ""}module ${name}`;
    return {
      ...finding,
      title,
      source: { kind: "golang/module", spec, ...choiceFor(current) },
      edits: [{ start, end }],
      steps,
    };
  }

  return [
    ...goMod.requirements.flatMap(({ module, version, indirect }) =>
      indirect && !tools.has(module) ? [] : dependency(module, version, false),
    ),
    ...goMod.replacements.flatMap(({ target, version }) => (version ? dependency(target.text, version, true) : [])),
  ];
}

/** The modules that `tool` lines name a package of. Go marks them as indirect. */
function toolModules(text: string, { requirements }: GoMod): Set<string | undefined> {
  const lines = text.match(/^tool[ \t]*(\([^)]*|.*)/gm) ?? [];
  const longestFirst = requirements.map(({ module }) => module).sort((a, b) => b.length - a.length);
  const packages = lines.flatMap((line) => line.replace(/\/\/.*/g, "").split(/[\s("]+/));
  return new Set(packages.map((path) => longestFirst.find((module) => `${path}/`.startsWith(`${module}/`))));
}

function choiceFor(current: string) {
  // A module at a commit may have no tags for a filter to choose from.
  if (PSEUDO_VERSION.test(current)) return { versionfilter: { kind: "latest" } } as const;
  // A list can hold `v3.0.0+incompatible` from before the project had modules, which is older than its v1.
  return /^v[01]\./.test(current) ? { limit: "<2" } : {};
}

/** Also in the modules that use this folder: Go refuses to build them until they list what it now requires. */
async function goModTidy(folder: string, context: Context): Promise<Update["steps"]> {
  const locks = [folder, ...(await usersOf(folder, context))].map(async (module, index) => {
    const inModule = (name: string) => posix.join(module, name);
    if (!(await context.exists(inModule("go.sum")))) return [];
    const isVendored = await context.exists(inModule("vendor/modules.txt"));
    const commands = ["go mod tidy", ...(isVendored ? ["go mod vendor"] : [])];
    const script = index === 0 ? commands : [`(cd "./$MODULE_${index}"; ${commands.join("; ")})`];
    const variables = index === 0 ? {} : { [`MODULE_${index}`]: posix.relative(`/${folder}`, `/${module}`) };
    const files = ["go.sum", "go.mod"].map(inModule);
    return { tool: "go", files, folder, script, variables, inherits: /^GO[A-Z\d]+$/ };
  });
  return withLockRefresh((await Promise.all(locks)).flat(), context);
}

/** The folders of the modules that require this one and replace it by its folder. */
async function usersOf(folder: string, context: Context): Promise<string[]> {
  const links = await context.shared("links", async () => {
    // A file that cannot be parsed is reported when it is crawled.
    const found = context.paths.filter(isGoMod).map((path) => linksIn(path, context).catch(() => []));
    return (await Promise.all(found)).flat();
  });
  return links.filter(({ user, used }) => used === folder && user !== folder).map(({ user }) => user);
}

async function linksIn(path: string, context: Context) {
  const { requirements, replacements } = parseGoMod((await context.read(path))?.text ?? "");
  const user = posix.dirname(path);
  return replacements
    .filter(({ module, version }) => !version && requirements.some((one) => one.module === module))
    .map(({ target }) => ({ user, used: posix.dirname(posix.join(user, target.text, "go.mod")) }));
}
