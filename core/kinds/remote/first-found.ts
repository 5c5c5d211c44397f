import { hasFault, notFound } from "../../base/errors.ts";

/**
 * Asks each place in turn until one has the thing. Only absence moves on: if a private repository is down,
 * a public package of the same name must not stand in for its own.
 */
export async function firstFound<Place, T>(
  places: readonly Place[],
  ask: (place: Place) => Promise<T>,
  isOptional: (place: Place) => boolean = () => false,
): Promise<T> {
  const misses: string[] = [];
  for (const [at, place] of places.entries()) {
    try {
      return await ask(place);
    } catch (error) {
      if (hasFault(error, "not-found")) misses.push(error.message);
      else if (!isOptional(place) || at === places.length - 1) throw error;
    }
  }
  throw notFound(misses.join("; "));
}
