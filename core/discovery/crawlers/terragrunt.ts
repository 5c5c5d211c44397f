import { posix } from "node:path";
import * as z from "zod";
import { blocksAt } from "../../formats/hcl/values.ts";
import { LOCK_FILE } from "../../formats/terraform/providers.ts";
import { secret } from "../../model/fields.ts";
import { defineCrawler } from "../crawler.ts";
import { bodyOf, expandIn } from "../parsing/hcl.ts";
import { crawlerSettings, namesWithVersions } from "../settings.ts";
import { moduleDependency, trustmodules } from "./terraform/modules.ts";

const IS_LOCKED = `refreshing ${LOCK_FILE} would run Terragrunt's hooks; trustmodules: true updates it without that`;

export default defineCrawler({
  settings: crawlerSettings(
    {
      token: secret("The password or token for modules in git."),
      username: z.string().optional().describe("The user for that token. Default: oauth2."),
      trustmodules,
    },
    { modules: namesWithVersions("Starts of modules' sources") },
  ),
  matches: (path) => path.endsWith(".hcl") && !path.endsWith(LOCK_FILE),

  async crawl(file, { settings, exists }) {
    const { token, username = "oauth2" } = settings;
    if (!/^[ \t]*(terraform\s*\{|(unit|stack)\s+")/m.test(file.text)) return [];
    const options = {
      title: (module: string) => `Bump Terragrunt module ${module} version`,
      ...(token && { login: { username, password: token } }),
    };
    const isLocked = !settings.trustmodules && (await exists(posix.join(posix.dirname(file.path), LOCK_FILE)));
    return ["terraform", "unit", "stack"]
      .flatMap((type) => blocksAt(bodyOf(file), type))
      .flatMap(({ attributes }) => moduleDependency(expandIn(file, attributes.get("source")), options))
      .map((module) => (isLocked ? { skipped: IS_LOCKED, ...module } : module));
  },
});
