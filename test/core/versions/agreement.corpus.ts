import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compareLoosely } from "../../../core/versions/read.ts";
import { StableSurvey } from "../../../core/versions/stable/survey.ts";
import { measureStep } from "../../../core/versions/step.ts";
import { corpus } from "../../support/shared.ts";
import { realTags } from "../../support/tag-lists.ts";

const { cases: packaged } = JSON.parse(readFileSync(`${corpus}/tags/packaged.json`, "utf8"));
const whole = readdirSync(`${corpus}/tags`)
  .filter((file) => file.endsWith(".tsv"))
  .map((file) => file.slice(0, -4).replace("__", "/"))
  .map((repo) => ({ repo, tags: realTags(repo) }));

function survey({ repo, tags }) {
  const stable = new StableSurvey({ project: repo.split("/")[1], now: Date.parse("2026-09-01") });
  for (const tag of tags) stable.add(tag);
  return stable.finish();
}

test.each([...whole, ...packaged])("the guard agrees with stable on which tag of $repo is the later", (list) => {
  const { rule } = survey(list);
  const releases = list.tags.map(rule.read).filter((release) => typeof release !== "string");
  releases.sort(rule.compare);
  const agree = (low, high) => {
    // Two spellings of one version, such as v1.2 and 1.2.0, are no step in either direction.
    const isStep = compareLoosely(low, high) !== 0;
    const downs = [measureStep(low.name, high.name)?.down, measureStep(high.name, low.name)?.down];
    expect(downs, `${low.name} and ${high.name}`).toEqual([false, isStep]);
  };
  for (let at = 1; at < releases.length; at++) agree(releases[at - 1], releases[at]);
  const index = fc.nat(releases.length - 1);
  const property = fc.property(index, index, (a, b) => agree(releases[Math.min(a, b)], releases[Math.max(a, b)]));
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each(packaged)("stable gives the tag that packagers chose for $repo, or names it as a rival", (list) => {
  const { winner, rivals } = survey(list);
  expect(winner === list.label ? rivals : rivals.slice(0, 1)).toEqual(winner === list.label ? [] : [list.label]);
});
