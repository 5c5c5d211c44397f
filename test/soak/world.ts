import { addReleases, addTags } from "../stand-ins/github/reads.ts";

export const SERVICE_TOKEN = "the-token-of-the-service";
export const OWNER_TOKEN = "the-token-of-the-owner";
export const DRAFT = "v9.9.9";
/** Past this, a repository gets no more tags: a list that grows would pass for a leak. */
const MAX_ADDED = 300;

const tagAt = (index) => `v1.${Math.floor(index / 100)}.${index % 100}`;

/** A repository whose every new tag is its highest and newest, and which knows when each was added. */
export class Project {
  #repository;
  #first;
  #hasReleases;
  /** When each tag from `#first` on began to be added, and when that had ended. */
  #added = [{ from: 0, by: 0 }];

  constructor(github, name, { tags, releases = false, ...settings }) {
    this.name = name;
    this.#repository = github.addRepository(name, settings);
    this.#first = tags - 1;
    this.#hasReleases = releases;
    const names = Array.from({ length: tags }, (_, index) => tagAt(index));
    addTags(this.#repository, [...names.slice(0, -1), { name: names.at(-1), date: Date.UTC(2021, 0) }]);
    if (releases) addReleases(this.#repository, [...names, { name: DRAFT, draft: true }]);
  }

  grow() {
    if (this.#added.length > MAX_ADDED) return;
    const [name, from] = [tagAt(this.#first + this.#added.length), Date.now()];
    addTags(this.#repository, [{ name, date: from }]);
    if (this.#hasReleases) addReleases(this.#repository, [name]);
    this.#added.push({ from, by: Date.now() });
  }

  /** Every tag that was the latest at some moment between the two times. */
  latestBetween(start, end) {
    return this.#added.flatMap(({ from }, index) =>
      from <= end && (this.#added[index + 1]?.by ?? Infinity) >= start ? tagAt(this.#first + index) : [],
    );
  }
}

/** Each takes the place of GitHub's reply. */
export const FAULTS = {
  down: () => ({ status: 503, json: { message: "Service Unavailable" } }),
  dropping: () => ({ drop: true }),
  limiting: () => ({ status: 429, headers: { "retry-after": "2" }, json: { message: "secondary rate limit" } }),
  "cutting off": async (pass) => {
    const reply = await pass();
    const length = reply.body?.length ?? JSON.stringify(reply.json ?? "").length;
    return { ...reply, cutAfter: Math.floor(length / 2) };
  },
  "talking nonsense": () => ({ headers: { "content-type": "text/html" }, body: "<h1>Unicorn!</h1>" }),
  slow: async (pass) => {
    await new Promise((resolve) => setTimeout(resolve, 3500));
    return pass();
  },
};
