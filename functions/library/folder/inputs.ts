import type { PolicySelection } from "../../../core/manifest/compose/index.ts";

/** Where the manifests of a run in a folder come from. */
export interface ManifestInputs {
  /** Files and folders. Default: `updatecli.yaml` and `updatecli.d`. */
  config?: string[];
  /** Values files, weakest first. */
  values?: string[];
  /** YAML or JSON texts, stronger than the files. */
  valuesInline?: string[];
  /** Published policies, whose manifests come before those of `config`. */
  policies?: string[];
  /** Takes the place of `config` and `policies`. Default file: `updatecli-compose.yaml`. */
  compose?: PolicySelection & { file?: string };
  /** Pulls policies over plain HTTP. */
  disableTls?: boolean;
}
