import type { ListItem } from "../model/catalog.ts";
import { type Choice, type ChoiceOptions, choose } from "./choose.ts";
import { perObject } from "./memo.ts";
import { ParameterError } from "./parameters.ts";
import type { Plan } from "./plan.ts";
import type { Source } from "./source.ts";

const MAX_AT_ONCE = 16;
const MAX_DATED = 250;

/** The dates that have been asked for so far, shared by all queries on the same list. */
const knownDates = perObject((_items: readonly ListItem[]) => new Map<string, number>());

/** Chooses among a package's versions with `min-age`. A date can cost a request, so only the best versions get one. */
export async function chooseByAge(
  items: readonly ListItem[],
  plan: Plan,
  options: ChoiceOptions,
  source: Source,
): Promise<Choice> {
  const dates = knownDates(items);
  for (let batch = 1, asked = 0; asked < MAX_DATED; asked += batch, batch = Math.min(2 * batch, MAX_AT_ONCE)) {
    const dated = items.map((item) => (dates.has(item.name) ? { ...item, date: dates.get(item.name) } : item));
    const choice = await choose(dated, plan, { ...options, places: Math.max(options.places, batch) });
    const winner: ListItem | undefined = choice.item;
    if (!winner || winner.date !== undefined) return { ...choice, best: choice.best.slice(0, options.places) };
    await Promise.all(
      choice.best.slice(0, batch).map(async ({ name }) => {
        const date = dates.get(name) ?? (await source.dateOf?.(name));
        if (date !== undefined) dates.set(name, date);
      }),
    );
    if (!dates.has(winner.name)) {
      throw new ParameterError(
        "min-age",
        `the registry does not say when ${source.label} ${winner.name} was published`,
      );
    }
  }
  throw new ParameterError(
    "min-age",
    `holds back more than ${MAX_DATED} versions of ${source.label}; narrow the query`,
  );
}
