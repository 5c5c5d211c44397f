import fc from "fast-check";
import { expect, test } from "vitest";
import { pickVersion } from "../../../core/versions/filter.ts";
import { versionIn } from "../../../core/versions/read.ts";
import { StableSurvey } from "../../../core/versions/stable/survey.ts";

const options = { project: "tool", now: Date.parse("2026-06-01") };
const stable = async (names) => (await pickVersion(names, { kind: "stable" }, options)).name;
const RUN = "v1.0.0 v1.1.0 v1.2.0 v1.3.0 v2.0.0";
const many = (length, name) => Array.from({ length }, (_, at) => name(at)).join(" ");

/** The expected tag is marked with `=`. */
const CASES = [
  ["prereleases", "=v1.0.0 v2.0.0-rc.1 v2.0.0b1 v2.0.0.M3 v2.0.0RC1 v2.0.0-0 v2.0.0.dev4 rc-2_0_0 nightly-2026-01-01"],
  ["numbers as numbers", "v1.0.0 v1.1.0 v1.2.0 =v1.10.0"],
  ["a dropped v", `${RUN} =2.1.0 1.999.0`],
  ["a moving tag", `${RUN} =v2.1.0 v2.1 v2 v3 latest`],
  ["a placeholder", `${RUN} =v2.1.0 v9.9.9 v999.0.0`],
  ["a leap in the minor", `${RUN} =v2.1.0 v2.999.0`],
  ["a lone date", `${RUN} =v2.1.0 2026.01.15 20260116`],
  ["a move to calendar versions", `${RUN} 2025.1.0 2025.2.0 =2026.1.0`],
  ["calendar versions given up", `2014.1 2014.2 2015.1 ${RUN} =v2.1.0`],
  ["a leap that stuck", "v0.11.0 v0.12.0 v0.13.0 v0.14.0 v15.0.0 v15.1.0 =v15.2.0"],
  ["a move to bare numbers", "v0.8 v0.9 v1.0 v1.1 v2 v3 =v4"],
  ["build numbers given up", `r129 r130 r131 ${RUN} =v2.1.0`],
  ["letters that count on", "3.6 3.7 3.7a =3.7c"],
  ["patch levels", "V_9_9_P1 V_10_0_P1 =V_10_0_P2"],
  ["build metadata that counts on", "v1.3.0+k3s2 =v1.3.0+k3s10 v1.4.0-rc1+k3s1"],
  ["words for a release", "tool-4.1.9.Final =tool-4.2.0.Final tool-5.0.0.Alpha1"],
  ["flavours", `${RUN} =v2.1.0 v2.2.0-ee v3.0.0-hotfix-for-acme`],
  ["the project's name as a new prefix", `${RUN} =tool@4.0.0`],
  ["a renamed family", "old-1.0 old-1.1 old-1.2 new-1.3 =new-2.0"],
  ["a guest that starts elsewhere", `${RUN} =v2.1.0 meta_2.9 meta_2.10`],
  ["a monorepo", "api/v9.0.0 api/v9.1.0 api/v9.2.0 =tool/v1.2.0"],
  ["a monorepo without a namesake", "@a/core@1.0.0 =@a/core@1.1.0 @a/util@7.0.0"],
  ["dates", "2025-08-12 =2025-11-05 2024-12-31"],
  ["a minor that became the major", "v0.12.0 v0.13.0 v0.14.0 =v15.0.0"],
  ["a leap that dropped the v", `${RUN} v2.1.0 v2.2.0 23.1.0 23.2.0 =24.1.0`],
  ["a fresh move to calendar versions", `${RUN} v2026.1.0 =v2026.1.1`],
  ["dated releases beside the versions", `${RUN} =v2.1.0 ${many(90, (at) => `release-2026-01-${at + 10}`)}`],
  ["a date with its year last", "tool-v0.1.0 =tool-v1.0.0 09-07-231835-2021"],
  ["the numbers of builds beside the versions", `${RUN} =v2.1.0 ${many(90, (at) => `ciflow/trunk/${at}`)}`],
  ["a module that starts at 1.0", "v0.1.0 v0.2.0 =v0.3.0 chart-1.0.0 chart-1.1.0"],
  ["a module in a folder", `${RUN} =v2.1.0 api/v3.0.0 api/v3.1.0`],
  ["numbered prereleases", `${RUN} =v2.1.0 v2.1.0-1 ${many(90, (at) => `v2.2.0-${at}`)}`],
  ["numbered releases", "7.0.0 7.0.1-0 7.1.0-0 7.2.0-9 =7.2.0-10"],
  ["numbered releases of two and three numbers", "v119.0-1 v119.0.1-1 v120.0-1 =v120.0.1-1"],
  ["the same, ending on two numbers", "v119.0-1 v119.0.1-1 v119.0.1-2 v120.0-1 =v120.0-2"],
  ["the same, after plain releases", "v117.0 v118.0 v119.0 v120.0-1 =v120.0.1-1"],
  ["a revision among plain releases", "v1.1 v1.2 v1.2-1 v1.3 =v1.3-1"],
  ["builds after an underscore", "17.0.9_9-jdk 21_35-jdk =21.0.1_12-jdk"],
  ["a flavour that took over", "v1.0.0 v1.1.0 v1.1.0-ee v1.2.0-ee v2.0.0-ee =v2.1.0-ee"],
  ["previews in the nineties", "tool-2.2.99 tool-2.3.0 =tool-2.3.5 tool-2.3.99 tool-3.0.90"],
  ["patches that reached the nineties", "v1.0.70 v1.0.88 =v1.0.95"],
  [
    "Go's tags",
    "tool1 tool1.9.7 tool1.20 tool1.21.0 tool1.22.0 =tool1.22.1 tool1.23rc1 weekly.2012-03-27 release.r59 release.r60.1 release.r60.2 release.r60.3",
  ],
  ["PostgreSQL's tags", "REL9_6_24 REL_15_5 REL_16_0 =REL_16_1 REL_17_BETA1 PG95-1_01"],
  ["a preview at 9000", "tool-2.40 tool-2.41 tool-2.41.9000 =tool-2.42 tool-2.42.9000"],
  ["a bare number that opens a line", "v256 v256.1 v256.2 v257 v257.1 v257.2 =v258"],
  ["a bare number that patches followed", "v256 v256.1 v256.2 v257 v257.1 v258 =v258.1"],
  [
    "builds named by their commit",
    `${many(9, (at) => `tool-2.${at}`)} 1055.v1346ba467ba1 1061.vb_1fceb_58fa_18 =1453.v388858a_47b_33-5`,
  ],
  ["versions that name their commit", "4.5.13-1.0 4.5.14-99.vfa_2321039a_83 =4.5.14-269.v9b_a_29777a_b_fd"],
  ["commit hashes", "b99 =b100 9fceb02"],
];

test.each(CASES)("%s, in any order", async (_name, list) => {
  const names = list.replace("=", "").split(" ");
  const expected = /=(\S+)/.exec(list)[1];
  const orders = fc.shuffledSubarray(names, { minLength: names.length });
  const property = fc.asyncProperty(orders, async (order) => {
    const survey = new StableSurvey(options);
    for (const name of order) survey.add(name);
    expect([await stable(order), survey.finish().winner]).toEqual([expected, expected]);
  });
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

test.each([
  ["two numberings", `15.05 15.06 16.09 ${RUN} v2.1.0`, ["v2.1.0"]],
  ["calendar versions that may have been given up", `2014.1 2014.2 2015.1 ${RUN}`, ["2015.1"]],
  ["a rename that may be another package", `${RUN} editor-2.1.0 editor-2.2.0`, ["v2.0.0"]],
  ["packages of like size", "a-1.0 a-1.1 a-1.2 a-1.3 b-5.0 b-5.1 b-5.2", ["b-5.2"]],
  ["tags with and without the name, side by side", "0.1.0 0.3.0 0.5.0 tool-0.2.0 tool-0.6.0 tool-0.9.0", ["0.5.0"]],
  ["versions beside old dates", "20170101 20180101 20190101 1.0.0 1.1.0", ["1.1.0"]],
  ["recent dates beside versions", "v1.0.0 v1.1.0 v1.2.0 20250101 20250601 20260101", ["20260101"]],
  ["nothing, beside a stray", `${RUN} v999.0.0`, []],
  ["nothing, after a move to calendar versions", `${RUN} 2025.1.0 2025.2.0 2026.1.0`, []],
  ["nothing, beside a small package", `${RUN} chart-7.0 chart-7.1 chart-7.2`, []],
])("names the rival: %s", async (_name, list, rivals) => {
  const warnings = [];
  await pickVersion(list.split(" "), { kind: "stable" }, { ...options, warn: (message) => warnings.push(message) });
  expect(warnings).toEqual(rivals.map((rival) => expect.stringContaining(`, or ${rival};`)));
});

test("gives no prerelease even when there is nothing else", async () => {
  await expect(stable(["v1.0.0-rc.1"])).rejects.toThrow("a prerelease: 1");
});

test("finds a stray above thousands of lines", async () => {
  expect(await stable(["v99999.0", ...Array.from({ length: 5000 }, (_, at) => `v${at}.0`)])).toBe("v4999.0");
});

test.each([
  ["v1.2.3-rc.1", "1.2.3-rc.1"],
  ["curl-8_21_0", "8.21.0"],
  ["log4j-2.1", "2.1"],
  ["v7", "7"],
  ["nightly", "nightly"],
])("the version in %s is %s", (name, version) => {
  expect(versionIn(name)).toBe(version);
});
