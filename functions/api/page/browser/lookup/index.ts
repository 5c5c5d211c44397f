import type { Answer } from "../../../../../core/lookup/answer.ts";
import { ApiError, callApi } from "../api.ts";
import { type Child, fill, h, notice, setTitle, type ViewContext } from "../dom.ts";
import { answerCard, explanationCards } from "./answer.ts";
import { filterControls } from "./filters.ts";
import { answerPath, packageOf, pageAddress, type Question, subjectIn } from "./question.ts";
import { snippetCard } from "./snippet-card.ts";

const TYPING_PAUSE_MS = 200;
const EXAMPLES = ["helm/helm", "nodejs/node", "docker:nginx", "npm:typescript", "pypi:requests"];
const HOW_TO_NAME =
  "Write a repository as owner/repo, or paste its URL. Before a package's name, write docker:, helm:, npm:, pypi:, maven:, go: or cargo:.";

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

export function showLookup({ root, path, search, signal }: ViewContext): void {
  const server = document.querySelector<HTMLMetaElement>('meta[name="github-server"]')?.content ?? "";
  const input = h("input", {
    "aria-label": "Repository or package",
    value: decoded(path),
    placeholder: "owner/repo, docker:nginx, npm:axios, or a URL",
    autocapitalize: "off",
    spellcheck: "false",
  });
  const filters = filterControls(path ? search : new URLSearchParams({ kind: "stable" }));
  const bar = h("div", { class: "bar" }, input, h("button", { class: "primary" }, "Find"));
  const form = h("form", { role: "search", autocomplete: "off" }, bar, filters.element);
  const [results, spoken] = [h("div", { class: "stack" }), h("p", { class: "spoken", role: "status" })];
  const snippets = snippetCard({ service: location.origin, server });
  let asking: AbortController | undefined;
  let pause: number | undefined;

  function show(content: Child, parameter?: string): void {
    input.setAttribute("aria-invalid", `${["owner", "repo", "name"].includes(parameter ?? "")}`);
    filters.markInvalid(parameter);
    results.removeAttribute("aria-busy");
    fill(results, content);
  }

  function cancel(): void {
    clearTimeout(pause);
    asking?.abort();
  }

  async function lookUp(): Promise<void> {
    cancel();
    const repository = subjectIn(input.value, server);
    setTitle(repository);
    if (!input.value.trim()) return show(welcome());
    if (!repository) return show(notice("error", HOW_TO_NAME), "repo");
    input.value = repository;
    filters.setSubject(packageOf(repository) ? "package" : "repository");
    const question = { repository, filter: filters.read() };
    updateHistory(question);
    asking = new AbortController();
    if (!results.querySelector(".card"))
      fill(results, h("p", { class: "empty" }, `Reading the versions of ${repository}…`));
    results.setAttribute("aria-busy", "true");
    try {
      const answer = await callApi<Answer>(answerPath(question, { explain: "true" }), { signal: asking.signal });
      spoken.textContent = `The latest is ${answer.tag}`;
      show([
        answerCard(answer, server),
        answer.explanation && explanationCards(answer.explanation, true),
        snippets(question),
      ]);
    } catch (error) {
      if (!(error instanceof ApiError)) return;
      const { explanation, parameter } = error.problem;
      const message = explanation?.leftOut.length ? `Nothing in ${repository} passes this filter.` : error.message;
      show([notice("error", message), explanation && explanationCards(explanation, false)], parameter);
    }
  }

  function lookUpSoon(): void {
    clearTimeout(pause);
    pause = setTimeout(lookUp, TYPING_PAUSE_MS);
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    lookUp();
  });
  // Half a name is another repository, and each one costs a request upstream, so typing waits for Enter.
  input.addEventListener("paste", lookUpSoon);
  filters.element.addEventListener("input", lookUpSoon);
  signal.addEventListener("abort", cancel);
  const lead = "Name a repository, an image, a chart or a package. See which version is the latest, and why.";
  fill(root, h("h1", {}, "What is the latest version?"), h("p", { class: "lead" }, lead), form, results, spoken);
  if (!path) input.focus();
  lookUp();
}

/** Back goes to the repository before, not through every key that was pressed in a filter. */
function updateHistory(question: Question): void {
  const address = pageAddress(question);
  const isSameRepository = location.hash.split("?")[0] === address.split("?")[0];
  // An address that came from outside may spell the repository another way.
  const isFromOutside = location.hash.startsWith("#/latest/") && !history.state;
  history[isSameRepository || isFromOutside ? "replaceState" : "pushState"](true, "", address);
}

function welcome(): HTMLElement {
  const link = (repository: string) =>
    h("a", { href: pageAddress({ repository, filter: { kind: "stable" } }) }, h("code", {}, repository));
  return h(
    "div",
    { class: "empty" },
    h("p", { class: "chips" }, "Try", EXAMPLES.map(link)),
    h(
      "p",
      {},
      "Then take the answer with you: as a URL, a badge, a GitHub Action step, or a manifest that keeps your files in step with it.",
    ),
  );
}
