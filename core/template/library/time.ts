import { formatTime, type Zone } from "../../versions/time/format.ts";
import type { Expression } from "../expression.ts";
import { Struct, type Value } from "../values.ts";
import { refuse, text, whole } from "./define.ts";

/** `Local` is this machine's zone. As in Sprig, an unknown one is UTC. */
export function zoneAt(ms: number, name: string): Zone {
  const utc = { offsetMinutes: 0, name: "UTC" };
  if (name === "UTC" || (name === "Local" && new Date(ms).getTimezoneOffset() === 0)) return utc;
  const label = (timeZoneName: "short" | "longOffset") =>
    new Intl.DateTimeFormat("en-US", { timeZone: name === "Local" ? undefined : name, timeZoneName })
      .format(ms)
      .split(" ")
      .at(-1) ?? "";
  try {
    const [, sign, hours = 0, minutes = 0] = /([+-])(\d+):(\d+)/.exec(label("longOffset")) ?? [];
    const offsetMinutes = (Number(hours) * 60 + Number(minutes)) * (sign === "-" ? -1 : 1);
    return { offsetMinutes, name: /^[A-Z]+$/.exec(label("short"))?.[0] };
  } catch {
    return utc;
  }
}

export const time = (value: Value) => (value instanceof Time ? value : refuse("a time", value));

export class Time extends Struct {
  readonly type = "time.Time";
  readonly ms: number;
  readonly zone: string;

  constructor(ms: number, zone: string) {
    super();
    this.ms = ms;
    this.zone = zone;
  }

  readonly methods: Struct["methods"] = {
    Format: ([layout]) => this.format(text(layout)),
    String: () => this.toString(),
    UTC: () => new Time(this.ms, "UTC"),
    Local: () => new Time(this.ms, "Local"),
    Unix: () => BigInt(Math.floor(this.ms / 1000)),
    UnixMilli: () => BigInt(Math.floor(this.ms)),
    Year: () => BigInt(this.format("2006")),
    Month: () => new Month(this),
    Day: () => BigInt(this.format("2")),
    YearDay: () => BigInt(this.format("002")),
    Weekday: () => this.format("Monday"),
    Hour: () => BigInt(this.format("15")),
    Minute: () => BigInt(this.format("4")),
    Second: () => BigInt(this.format("5")),
    Before: ([other]) => this.ms < time(other).ms,
    After: ([other]) => this.ms > time(other).ms,
    Equal: ([other]) => this.ms === time(other).ms,
    Add: ([nanoseconds]) => new Time(this.ms + whole(nanoseconds) / 1e6, this.zone),
    AddDate: ([years, months, days]) => {
      const shift = zoneAt(this.ms, this.zone).offsetMinutes * 60_000;
      const wall = new Date(this.ms + shift);
      wall.setUTCFullYear(
        wall.getUTCFullYear() + whole(years),
        wall.getUTCMonth() + whole(months),
        wall.getUTCDate() + whole(days),
      );
      return new Time(wall.getTime() - zoneAt(wall.getTime() - shift, this.zone).offsetMinutes * 60_000, this.zone);
    },
  };

  format(layout: string): string {
    return formatTime(layout, this.ms, zoneAt(this.ms, this.zone));
  }

  toString(): string {
    return this.format("2006-01-02 15:04:05.999 -0700 MST");
  }

  override toJSON(): string {
    return this.format("2006-01-02T15:04:05.999Z07:00");
  }

  toExpression(): Expression {
    return { op: "time", ms: this.ms, zone: this.zone };
  }
}

/** Prints as its name and computes as its number. */
class Month extends Struct {
  readonly type = "time.Month";
  readonly methods = { String: () => this.toString() };
  readonly #time: Time;

  constructor(of: Time) {
    super();
    this.#time = of;
  }

  override toNumber(): bigint {
    return BigInt(this.#time.format("1"));
  }

  toString(): string {
    return this.#time.format("January");
  }

  toExpression(): Expression {
    return { op: "member", name: "Month", args: [this.#time.toExpression()] };
  }
}
