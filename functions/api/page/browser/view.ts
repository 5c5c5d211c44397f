/** What a view gets. Its address follows the `#`, and mirrors the API's: `#/latest/helm/helm?kind=stable`, `#/runs/ID`. */
export interface ViewContext {
  root: HTMLElement;
  /** The address's path, after its first part. */
  path: string;
  search: URLSearchParams;
  /** Aborts when the reader goes elsewhere. */
  signal: AbortSignal;
}

export function setTitle(subject?: string): void {
  document.title = subject ? `${subject} · Bumpline` : "Bumpline";
}
