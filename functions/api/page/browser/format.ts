import { h } from "./dom.ts";

const UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
] as const;
const relative = new Intl.RelativeTimeFormat("en");

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function fromNow(iso: string): string {
  const seconds = (Date.parse(iso) - Date.now()) / 1000;
  const [unit, size] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? [];
  if (unit && size) return relative.format(Math.round(seconds / size), unit);
  // The reader's clock may be a little behind the service's.
  return seconds > 5 ? "in under a minute" : "just now";
}

export function time(iso: string): HTMLElement {
  return h("time", { datetime: iso, title: new Date(iso).toLocaleString() }, fromNow(iso));
}

export function refreshTimes(): void {
  for (const element of document.querySelectorAll("time")) element.textContent = fromNow(element.dateTime);
}

export function duration(from: string, to: string): string {
  const seconds = (Date.parse(to) - Date.parse(from)) / 1000;
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return `${Math.floor(Math.round(seconds) / 60)} min ${Math.round(seconds) % 60} s`;
}

/** What follows "every". */
export function interval(seconds: number): string {
  const [unit, size] = UNITS.find(([, size]) => seconds % size === 0) ?? ["second", 1];
  return seconds === size ? unit : counted(seconds / size, unit);
}
