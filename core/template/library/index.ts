import { builtins } from "./builtins.ts";
import type { FunctionGroup, Functions, TemplateFunction } from "./define.ts";

/** A group loads only for a template that names one of its functions. The first pattern that fits decides. */
const GROUPS: [names: RegExp, load: () => Promise<{ default: FunctionGroup }>][] = [
  [/^regex/, () => import("./regex.ts")],
  [/^semver/, () => import("./semver.ts")],
  [/^(now|ago|unixEpoch|toDate|date|htmlDate|duration)/, () => import("./dates.ts")],
  [/^/, () => import("./sprig.ts")],
];

const COSTS: [names: RegExp, cost: TemplateFunction["cost"]][] = [
  [/^regex/, ([pattern = 0, text = 0]) => 100 + pattern * 20 + text + (pattern * text) / 16],
  [/^(semver|date|htmlDate|toDate|fromYaml)/, ([first = 0]) => 200 + first * 4],
  [/case$|title$|^(b32|trimAll|trimall|printf|fromJson|js)/, ([first = 0, second = 0]) => (first + second) / 2],
];

/** Sprig's `mustFoo` is `foo` with errors reported. */
const plainName = (name: string) => name.replace(/^must_?([A-Za-z])/, (_, initial: string) => initial.toLowerCase());

async function find(name: string): Promise<TemplateFunction | undefined> {
  if (Object.hasOwn(builtins, name)) return builtins[name];
  const plain = plainName(name);
  const group = (await GROUPS.find(([names]) => names.test(plain))?.[1]())?.default ?? {};
  const known = [name, plain].find((candidate) => Object.hasOwn(group, candidate));
  return known === undefined ? undefined : group[known];
}

/** Leaves out the names that are not functions. */
export async function loadFunctions(names: readonly string[]): Promise<Functions> {
  const functions = new Map<string, TemplateFunction>();
  for (const name of new Set(names)) {
    const definition = await find(name);
    const cost = COSTS.find(([costly]) => costly.test(plainName(name)))?.[1];
    if (definition) functions.set(name, { ...definition, cost });
  }
  return functions;
}

export async function functionNames(): Promise<string[]> {
  const groups = await Promise.all(GROUPS.map(async ([, load]) => (await load()).default));
  return [...new Set([builtins, ...groups].flatMap(Object.keys))];
}
