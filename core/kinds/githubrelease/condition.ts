import { BumplineError } from "../../base/errors.ts";
import type { Release } from "../../catalogs/github/types.ts";
import type { Tag } from "../../model/catalog.ts";
import type { ConditionOutcome, InputContext } from "../../model/kind.ts";
import { hasAge } from "../remote/fields.ts";
import { openLists } from "./lists.ts";
import { isOfAge } from "./source.ts";
import { keyOf, mayUseTags, noRelease, type Spec, sha256Of } from "./spec.ts";

export async function condition(spec: Spec, context: InputContext): Promise<ConditionOutcome> {
  const wanted = spec.tag || context.input;
  if (!wanted) return { met: false, message: "there is nothing to look for: set tag, or give the step a source" };
  const lists = openLists(spec, context);
  const key = keyOf(spec);
  const tagsOfCommit = key === "taghash" ? (await lists.tags()).filter(({ sha }) => sha === wanted.toLowerCase()) : [];

  function isWanted(item: Release | Tag): boolean {
    const isOfCommit = tagsOfCommit.some(({ name }) => name === item.name);
    if (!("title" in item)) return item.name === wanted || isOfCommit;
    if (key === "title") return (item.title || item.name) === wanted;
    if (key === "asseturl") return lists.assetsOf(item).some(({ url }) => url === wanted);
    if (key === "assetsha256") return lists.assetsOf(item).some((asset) => sha256Of(asset) === wanted.toLowerCase());
    return key === "tagname" ? item.name === wanted : isOfCommit;
  }

  function judge(items: readonly (Release | Tag)[], noun: string): ConditionOutcome {
    const matches = items.filter(isWanted);
    if (matches.length === 0)
      return {
        met: false,
        message: `${lists.fullName} has no ${noun} ${wanted}${spec.asset ? ` with a file that matches "${spec.asset}"` : ""}`,
      };
    const met = matches.some((item) => isOfAge(item, spec, context.now()));
    return {
      met,
      message: `${lists.fullName} has the ${noun} ${wanted}${met ? "" : ", but not within the age limits"}`,
    };
  }

  const recent = judge(await lists.recentReleases(), "release");
  if (recent.met) return recent;
  const releases = await lists.releases();
  if (releases.length > 0 || spec.asset) return judge(releases, "release");
  if (!mayUseTags(spec)) throw noRelease(spec);

  if (hasAge(spec.age)) lists.requireToken();
  const tags = await (hasAge(spec.age) ? lists.datedTags("all") : lists.tags());
  if (tags.length === 0) throw new BumplineError("not-found", `${lists.fullName} has no release and no tag`);
  context.warn(`${lists.fullName} has no release, so its tags are used`);
  return judge(tags, "tag");
}
