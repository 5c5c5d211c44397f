import { existsSync, readFileSync, writeFileSync } from "node:fs";

const fileOf = (topic) => new URL(`recorded/${topic}.json`, import.meta.url);

/** Title → `{ fingerprint, outcome }`, as Updatecli gave it. */
export function readRecording(topic) {
  return existsSync(fileOf(topic)) ? JSON.parse(readFileSync(fileOf(topic), "utf8")) : {};
}

/** Replaces one case's entry, and drops those of cases that are gone. */
export function record(cases, { topic, title, fingerprint }, outcome) {
  const all = { ...readRecording(topic), [title]: { fingerprint, outcome } };
  const kept = cases.filter((other) => other.topic === topic && other.title in all);
  const entries = kept.map((other) => [other.title, all[other.title]]);
  writeFileSync(fileOf(topic), `${JSON.stringify(Object.fromEntries(entries), null, 2)}\n`);
}
