import { button, fill, h } from "../dom.ts";
import { badgePath, type Question } from "./question.ts";
import { actionSnippet, badgeSnippet, manifestSnippet, type Places, urlSnippet } from "./snippets.ts";

const FORMS = [
  { label: "URL", write: urlSnippet },
  { label: "Badge", write: badgeSnippet },
  { label: "Action step", write: actionSnippet },
  { label: "Manifest", write: manifestSnippet },
];
const COPIED_MS = 1500;

/** Gives the card of snippets for a question. The chosen form is kept from one question to the next. */
export function snippetCard(places: Places): (question: Question) => HTMLElement {
  let chosen = FORMS[0];
  return (question) => {
    const panel = h("div");
    const draw = () => {
      const { text, note } = chosen?.write(question, places) ?? {};
      const badge = chosen?.write === badgeSnippet && h("img", { src: badgePath(question), alt: "The badge" });
      fill(panel, text && copyable(text), h("p", { class: "muted footnote" }, badge, note));
    };
    // Radio buttons bring the arrow keys with them.
    const choices = FORMS.map((form) => {
      const input = h("input", { type: "radio", name: "form", checked: form === chosen, "data-key": form.label });
      input.addEventListener("change", () => {
        chosen = form;
        draw();
      });
      return h("label", {}, input, form.label);
    });
    draw();
    const tabs = h("div", { class: "tabs", role: "radiogroup", "aria-label": "Form" }, choices);
    return h("section", { class: "card", "aria-label": "Use it" }, h("header", {}, h("h2", {}, "Use it"), tabs), panel);
  };
}

function copyable(text: string): HTMLElement {
  const code = h("pre", { class: text.includes("\n") && "lines" }, text);
  const copy = button({ "data-key": "copy", "aria-live": "polite" }, "Copy", async () => {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
    } catch {
      // Over plain http there is no clipboard interface.
      getSelection()?.selectAllChildren(code);
      copy.textContent = document.execCommand("copy") ? "Copied" : "Selected";
    }
    setTimeout(() => fill(copy, "Copy"), COPIED_MS);
  });
  return h("div", { class: "snippet" }, code, copy);
}
