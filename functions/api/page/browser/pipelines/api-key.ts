import { ApiError, callApi } from "../api.ts";
import { button, fill, h, notice, setTitle, type ViewContext } from "../dom.ts";

const STORED_AS = "bumpline-api-key";

export interface ApiViewContext extends ViewContext {
  call<Reply>(path: string, method?: string): Promise<Reply>;
}

/** For as long as the tab is open. A browser that refuses storage keeps it until the page is reloaded. */
let apiKey = stored((storage) => storage.getItem(STORED_AS)) ?? "";

function stored<Value>(use: (storage: Storage) => Value): Value | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

export const hasApiKey = () => apiKey !== "";

function setKey(key: string): void {
  apiKey = key;
  stored((storage) => (key ? storage.setItem(STORED_AS, key) : storage.removeItem(STORED_AS)));
}

/** Shows a view, after asking for the key if there is none or the service refuses it. */
export function withKey(view: ViewContext, show: (view: ApiViewContext) => void, restart: () => void): void {
  const { root, signal } = view;
  const restartWith = (key: string) => {
    setKey(key);
    restart();
  };
  setTitle("Pipelines");
  if (!apiKey) {
    askForKey(root, restartWith);
    return;
  }
  async function call<Reply>(path: string, method = "GET"): Promise<Reply> {
    try {
      return await callApi(path, { method, signal, cache: "no-store", headers: { authorization: `Bearer ${apiKey}` } });
    } catch (error) {
      if (error instanceof ApiError && error.status === 401) {
        setKey("");
        askForKey(root, restartWith, error.message);
      }
      throw error;
    }
  }
  const content = h("div", { class: "stack" });
  fill(
    root,
    content,
    h(
      "footer",
      {},
      button({ class: "quiet" }, "Forget the API key", () => restartWith("")),
    ),
  );
  show({ ...view, root: content, call });
}

function askForKey(root: HTMLElement, onKey: (key: string) => void, refusal?: string): void {
  const input = h("input", {
    type: "password",
    "aria-label": "API key",
    placeholder: "API key",
    autocomplete: "off",
    required: true,
    // A header can hold nothing else.
    pattern: "[ -~]+",
  });
  const form = h("form", { class: "bar" }, input, h("button", { class: "primary" }, "Open"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    onKey(input.value.trim());
  });
  fill(
    root,
    h("h1", {}, "Pipelines"),
    h(
      "p",
      { class: "lead" },
      "They run your manifests when an upstream releases, and open a pull request when a version moves.",
    ),
    form,
    refusal && notice("error", `The service refused: ${refusal}.`),
    h(
      "p",
      { class: "muted footnote" },
      "A local service prints where its key is when it starts. The key stays in this tab until you close it.",
    ),
  );
  input.focus();
}
