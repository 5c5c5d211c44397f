/** The parts of Sprig 3.3 that need no large library. */
import type { FunctionGroup } from "./define.ts";
import { dicts } from "./dicts.ts";
import { encodings } from "./encodings.ts";
import { lists } from "./lists.ts";
import { math } from "./math.ts";
import { paths } from "./paths.ts";
import { strings } from "./strings.ts";
import { types } from "./types.ts";
import { words } from "./words.ts";

const sprig: FunctionGroup = { ...strings, ...words, ...lists, ...dicts, ...math, ...types, ...encodings, ...paths };
export default sprig;
