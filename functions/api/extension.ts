/** Routes that load on their first request, so that they cost a badge nothing. Their paths are whole. */
export interface Extension {
  fetch(request: Request): Response | Promise<Response>;
  /** Merged into `/openapi.json`. */
  openapi?(): Description | Promise<Description>;
}

export interface Description {
  paths?: object;
  components?: object;
}

export type LoadExtension = () => Promise<Extension>;

/** Loads once, and again only after a failure. */
export function once<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let loading: Promise<Value> | undefined;
  return () => {
    loading ??= load().catch((error) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}
