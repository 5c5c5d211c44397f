import * as z from "zod";
import { blocksAt } from "../../formats/hcl/values.ts";
import { LOCK_FILE } from "../../formats/terraform/providers.ts";
import { secret } from "../../model/fields.ts";
import { defineCrawler } from "../crawler.ts";
import { bodyOf, expandIn } from "../hcl.ts";
import { crawlerSettings, namesWithVersions } from "../settings.ts";
import { moduleDependency } from "./terraform/modules.ts";

export default defineCrawler({
  settings: crawlerSettings(
    {
      token: secret("The password or token for modules in git."),
      username: z.string().optional().describe("The user for that token. Default: oauth2."),
    },
    { modules: namesWithVersions("Starts of modules' sources") },
  ),
  matches: (path) => path.endsWith(".hcl") && !path.endsWith(LOCK_FILE),

  crawl(file, { settings: { token, username = "oauth2" } }) {
    if (!/^\s*(terraform\s*\{|(unit|stack)\s+")/m.test(file.text)) return [];
    const options = {
      title: (module: string) => `Bump Terragrunt module ${module} version`,
      ...(token && { login: { username, password: token } }),
    };
    return ["terraform", "unit", "stack"]
      .flatMap((type) => blocksAt(bodyOf(file), type))
      .flatMap(({ attributes }) => moduleDependency(expandIn(file, attributes.get("source")), options));
  },
});
