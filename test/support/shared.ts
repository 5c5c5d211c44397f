import { fileURLToPath } from "node:url";

/** Real tag lists, manifests and Go's answers. They belong to others, so they live beside the project. */
export const corpus = fileURLToPath(new URL("../../../shared/corpus", import.meta.url));
