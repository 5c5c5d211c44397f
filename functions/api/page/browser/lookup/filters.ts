import { h } from "../dom.ts";
import { FIELDS, type Field } from "./fields.ts";
import type { Filter } from "./question.ts";

/** The controls of a filter, set from an address's query. Only those that the chosen rule uses are shown and read. */
export function filterControls(search: URLSearchParams) {
  const given = normalized(search);
  let subject: Field["only"] = "repository";
  const applies = ({ rules }: Field, kind: string) => rules?.some((rule) => rule === kind) ?? true;
  const controls = FIELDS.map((field) => {
    const input = inputFor(field, (applies(field, given.get("kind") ?? "") && given.get(field.name)) || "");
    return { field, input, label: h("label", {}, h("span", {}, field.label), input) };
  });
  const row = (isRare: boolean) =>
    h(
      "div",
      { class: "fields" },
      controls.map(({ field, label }) => Boolean(field.isRare) === isRare && label),
    );
  const open = controls.some(({ field, input }) => field.isRare && input.value);
  const more = h("details", { class: "more", open }, h("summary", {}, "More filters"), row(true));
  const element = h("div", {}, row(false), more);

  function active() {
    const kind = controls.find(({ field }) => field.name === "kind")?.input.value ?? "";
    return controls.filter(({ field }) => applies(field, kind) && (field.only ?? subject) === subject);
  }

  function showActive() {
    const shown = active();
    for (const control of controls) control.label.hidden = !shown.includes(control);
  }
  element.addEventListener("input", showActive);
  showActive();

  return {
    element,
    setSubject(chosen: Field["only"]): void {
      subject = chosen;
      showActive();
    },
    read(): Filter {
      const values = active().map(({ field, input }) => [field.name, input.value.trim()]);
      return Object.fromEntries(values.filter(([, value]) => value));
    },
    /** Marks the control of the parameter that the service refused, and no other. */
    markInvalid(parameter: string | undefined): void {
      for (const { field, input, label } of controls) {
        const isWrong = field.name === parameter && !label.hidden;
        input.setAttribute("aria-invalid", `${isWrong}`);
        if (isWrong && field.isRare) more.open = true;
      }
    },
  };
}

/** Brings the other spellings that the API takes to those of the controls. */
function normalized(search: URLSearchParams): URLSearchParams {
  const given = new URLSearchParams(search);
  for (const { name, choices } of FIELDS) {
    if (choices) given.set(name, given.get(name)?.trim().toLowerCase() ?? "");
  }
  if (given.get("kind") === "regexp") given.set("kind", "regex");
  if (given.get("releases-only")?.toLowerCase() === "true" && !given.get("type")) {
    given.set("type", given.get("kind") ? "release" : "release,prerelease");
  }
  return given;
}

function inputFor({ name, choices, example }: Field, value: string): HTMLInputElement | HTMLSelectElement {
  if (!choices) {
    const placeholder = example && `e.g. ${example}`;
    return h("input", { name, value, placeholder, autocapitalize: "off", spellcheck: "false" });
  }
  // An address may hold a value that the list lacks; it is for the service to judge.
  const options = Object.entries(Object.hasOwn(choices, value) ? choices : { ...choices, [value]: value });
  return h(
    "select",
    { name },
    options.map(([choice, label]) => h("option", { value: choice, selected: choice === value }, label)),
  );
}
