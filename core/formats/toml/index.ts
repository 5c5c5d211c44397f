import type { TreeFormat } from "../tree/write.ts";
import { createKey } from "./create.ts";
import { tomlLiteral } from "./literal.ts";
import { parseToml } from "./parse.ts";

export const toml: TreeFormat = { parse: parseToml, literal: tomlLiteral, create: createKey };
