/** Variables handed in by an entry point; `core` never reads the process's own. */
export type Environment = Readonly<Record<string, string | undefined>>;
