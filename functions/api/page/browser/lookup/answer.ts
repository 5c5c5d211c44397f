import type { Answer, Explanation } from "../../../../../core/lookup/answer.ts";
import { type Child, facts, h, notice, outsideLink } from "../dom.ts";
import { capitalised, counted, time } from "../format.ts";
import { packageOf } from "./question.ts";

export function answerCard(answer: Answer, server: string): HTMLElement {
  const { repository, tag, version, sha, stale, hint } = answer;
  const home = `${server}/${repository}`;
  const isPackage = packageOf(repository) !== undefined;
  const link = (path: string, content: Child) => (isPackage ? content : outsideLink(home + path, content));
  const tagPath = tag.split("/").map(encodeURIComponent).join("/");
  return h(
    "section",
    { class: "card answer", "aria-label": "Answer" },
    h("p", { class: "muted" }, repository),
    h("p", { class: "tag" }, link(`/releases/tag/${tagPath}`, tag)),
    facts(
      answer.prerelease && h("strong", {}, "prerelease"),
      version !== tag && ["version ", h("code", {}, version)],
      sha && ["commit ", link(`/commit/${sha}`, h("code", {}, sha.slice(0, 7)))],
      ["checked ", time(answer.fetchedAt)],
    ),
    answer.assets && facts(...answer.assets.map(({ name, url }) => outsideLink(url, name))),
    stale &&
      notice(
        "warning",
        `${isPackage ? "The registry" : "GitHub"} did not answer just now, so a newer version may exist.`,
      ),
    hint && notice("warning", hint),
  );
}

export function explanationCards({ runnersUp, leftOut }: Explanation, hasAnswer: boolean): Child {
  const total = leftOut.reduce((sum, { count }) => sum + count, 0);
  const card = (title: string, aside: string, content: Child) =>
    h("section", { class: "card", "aria-label": title }, h("h2", {}, title, h("small", {}, aside)), content);
  const none = (text: string) => h("p", { class: "muted" }, text);
  const ranking = h(
    "ol",
    { class: "ranking", start: "2" },
    runnersUp.map(({ tag }) => h("li", {}, h("code", {}, tag))),
  );
  return h(
    "div",
    { class: "pair" },
    hasAnswer && card("Runners-up", "", runnersUp.length > 0 ? ranking : none("No other tag passes the filter.")),
    (hasAnswer || total > 0) &&
      card("Left out", total > 0 ? counted(total, "tag") : "", total > 0 ? leftOut.map(reasonRow) : none("None.")),
  );
}

function reasonRow({ reason, count, examples }: Explanation["leftOut"][number]): HTMLElement {
  return h(
    "div",
    { class: "reason" },
    h("p", {}, h("span", {}, capitalised(reason)), h("span", { class: "muted" }, count.toLocaleString("en"))),
    h(
      "p",
      { class: "chips" },
      examples.toReversed().map((name) => h("code", {}, name)),
      count > examples.length && "…",
    ),
  );
}
