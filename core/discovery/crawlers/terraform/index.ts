import { posix } from "node:path";
import { blocksAt } from "../../../formats/hcl/values.ts";
import { LOCK_FILE } from "../../../formats/terraform/providers.ts";
import { platforms } from "../../../kinds/terraform/lock.ts";
import { type Dependency, defineCrawler, type SourceFile } from "../../crawler.ts";
import { type LockRefresh, withLockRefresh } from "../../dependencies/lock-file.ts";
import { bodyOf, expandIn, locatedIn } from "../../parsing/hcl.ts";
import { crawlerSettings, namesWithVersions } from "../../settings.ts";
import { moduleDependency, trustmodules } from "./modules.ts";
import { isConfiguration, locksByFile, providersInConfiguration, providersInLock } from "./providers.ts";
import { chartsAndImages } from "./resources.ts";

export default defineCrawler({
  settings: crawlerSettings(
    {
      platforms: platforms
        .optional()
        .describe("Those to record checksums for. Default: linux and darwin, on amd64 and arm64."),
      trustmodules,
    },
    { providers: namesWithVersions("Providers' addresses"), modules: namesWithVersions("Starts of modules' sources") },
  ),
  matches: (path) => isConfiguration(path) || posix.basename(path) === LOCK_FILE,

  async crawl(file, context) {
    if (!isConfiguration(file.path)) return providersInLock(file, context);
    if (!/^[ \t]*(terraform|provider|module|resource\s+"(helm|docker|kubernetes)_\w+)\b/m.test(file.text)) return [];
    const locks = context.settings.trustmodules ? [] : ((await locksByFile(context)).get(file.path) ?? []);
    const steps = withLockRefresh(locks.map(terraformInit), context);
    return [
      ...(await providersInConfiguration(file, context)),
      ...modules(file).map((module) => ({ ...module, steps })),
      ...chartsAndImages(file),
      ...terraformItself(file),
    ];
  },
});

/** A module's new version may need another provider, which `init` adds, or rule out a locked one, which fails it. */
function terraformInit({ path, text }: SourceFile, index: number): LockRefresh {
  const tool = text.includes('"registry.opentofu.org/') ? "tofu" : "terraform";
  const script = [
    "data=$(mktemp -d); trap 'rm -rf \"$data\"' EXIT",
    `TF_DATA_DIR=$data ${tool} -chdir="$FOLDER_${index}" init -backend=false -input=false -no-color`,
    'rm -rf "$data"',
  ];
  const variables = { [`FOLDER_${index}`]: posix.dirname(path) };
  return { tool, files: [path], folder: ".", script, variables, inherits: /^(TF|CHECKPOINT)_/ };
}

function modules(file: SourceFile): Dependency[] {
  return blocksAt(bodyOf(file), "module").flatMap(({ attributes }) => {
    const version = attributes.get("version");
    return moduleDependency(expandIn(file, attributes.get("source")), {
      title: (module) => `Bump Terraform module ${module} version`,
      version: version && locatedIn(file, version),
    });
  });
}

function terraformItself(file: SourceFile): Dependency[] {
  return blocksAt(bodyOf(file), "terraform").flatMap(({ attributes }) => {
    const version = attributes.get("required_version");
    const skipped = "it must fit the Terraform that is installed";
    return version ? { name: "hashicorp/terraform", current: version.text, offset: version.start, skipped } : [];
  });
}
