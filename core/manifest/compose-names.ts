/** How a compose file is told from a manifest. */

/** The older name comes first, and wins. */
export const COMPOSE_FILES = ["update-compose.yaml", "updatecli-compose.yaml"] as const;

export const IS_COMPOSE_FILE = "this is a compose file: run it with `bumpline compose diff` or `compose apply`";
export const isComposeName = (name: string) => COMPOSE_FILES.some((known) => known === name);
