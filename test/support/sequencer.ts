import { BaseSequencer } from "vitest/node";

/** Vitest starts the largest files first. These are small but take minutes, and started late they would run alone. */
const SLOW = /\/(faults|runs|quotas|deploy|image|killed|lock-files)\.\w+\.ts$/;

export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => Number(!SLOW.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}
