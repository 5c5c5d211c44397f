import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { functionNames } from "../../../core/template/library/index.ts";
import recorded from "./recorded/go.json" with { type: "json" };
import { rendered } from "./support.ts";

describe("a runaway template meets a limit", () => {
  it.each([
    ["a long list", "{{ range until 1000000000 }}{{ end }}", "100000 items"],
    ["a range over a number", "{{ range 1000000000 }}{{ end }}", "100000 items"],
    ["seq", "{{ seq 1000000000 }}", "100000 items"],
    ["untilStep", "{{ untilStep 0 9000000000000000000 1 }}", "100000 items"],
    ["nested loops", "{{ range 9999 }}{{ range 9999 }}{{ end }}{{ end }}", "2000000 steps"],
    ["repeat", '{{ repeat 2000000000 "ab" }}', "4 MiB"],
    ["indent", '{{ indent 2000000000 "a" }}', "4 MiB"],
    ["replace", '{{ $a := repeat 100000 "a" }}{{ replace "a" $a $a }}', "4 MiB"],
    ["join", '{{ join (repeat 100000 "a") (until 100000) }}', "4 MiB"],
    ["a regex's replacement", '{{ $a := repeat 30000 "a" }}{{ regexReplaceAll "a" $a $a }}', "4 MiB"],
    ["doubling text", '{{ $a := "a" }}{{ range 64 }}{{ $a = print $a $a }}{{ end }}', "4 MiB"],
    ["doubling a list", "{{ $a := list }}{{ range 64 }}{{ $a = list $a $a }}{{ end }}{{ $a }}", "2000000 steps"],
    ["much output", `{{ range 99999 }}${"x".repeat(100)}{{ end }}`, "4 MiB"],
    ["recursion", '{{ define "a" }}{{ template "a" }}{{ end }}{{ template "a" }}', "100 levels"],
    ["a map that holds itself", '{{ $m := dict }}{{ $_ := set $m "m" $m }}{{ toJson $m }}', "100 levels"],
    ["parentheses", `{{ ${"(".repeat(50_000)}1${")".repeat(50_000)} }}`, "100 levels"],
    ["blocks", "{{ if 1 }}".repeat(50_000), "100 levels"],
    ["deep JSON", '{{ print (repeat 50000 "[") (repeat 50000 "]") | mustFromJson }}', "100 levels"],
    ["work on a source", '{{ $a := source "a" }}{{ range 64 }}{{ $a = print $a $a }}{{ end }}', "1000 parts"],
  ])("%s", async (_, template, limit) => {
    await expect(rendered(template)).rejects.toThrow(`over the limit of ${limit}`);
  });

  it("leaves room for a large honest one", async () => {
    const text = await rendered('{{ range $n := until 5000 }}step-{{ printf "%04d" $n | upper }}: x\n{{ end }}');
    expect(text.split("\n").at(-2)).toBe("step-4999: x");
  });
});

describe("fuzz", () => {
  const settings = { seed: 7, numRuns: 4000, interruptAfterTimeLimit: 20_000 };
  const INTERNAL = /Cannot read|is not iterable|call stack|Invalid (array|string|count|time|code)|convert|BigInt/;

  /** Text, or an error of ours that points into the template. */
  async function endsCleanly(template) {
    const result = await rendered(template, recorded.values).catch((error) => error);
    if (typeof result === "string") return;
    expect(result).toMatchObject({ fault: "invalid", message: expect.not.stringMatching(INTERNAL) });
    expect(result.at).toBeLessThanOrEqual(template.length);
  }

  it("survives any order of tokens", async () => {
    const words = "{{ }} {{- -}} /* */ if else end range with define template block break nil ( ) | := = , . .n .list";
    const token = fc.constantFrom(...`${words} $ $a " \` ' \\ "a" 1 0x 1e - len and`.split(" "), " ", "\n", "é");
    const template = fc.tuple(fc.array(token, { maxLength: 14 }), fc.constantFrom("", " "));
    await fc.assert(
      fc.asyncProperty(template, ([tokens, gap]) => endsCleanly(`{{${tokens.join(gap)}}}`)),
      settings,
    );
  });

  it("survives damage to real templates", async () => {
    const damage = fc.tuple(fc.constantFrom(...recorded.cases), fc.nat(), fc.nat(4), fc.string({ maxLength: 2 }));
    await fc.assert(
      fc.asyncProperty(damage, ([{ template }, position, cut, put]) => {
        const at = position % template.length;
        return endsCleanly(template.slice(0, at) + put + template.slice(at + cut));
      }),
      { ...settings, numRuns: 1500 },
    );
  });

  it("survives any function with any arguments", async () => {
    const numbers = ["0", "-1", "3", "1.5", "1e300", "9223372036854775807", "-9223372036854775808"];
    const texts = ['""', '"a b"', '"é("', '"1.2.3"', '"%9999999d"', '"NaN"'];
    const argument = fc.constantFrom(...numbers, ...texts, "nil", "true", ".list", ".holes", ".map", ".missing", "now");
    const call = fc.tuple(fc.constantFrom(...(await functionNames())), fc.array(argument, { maxLength: 3 }));
    await fc.assert(
      fc.asyncProperty(call, ([name, args]) => endsCleanly(`{{ ${name} ${args.join(" ")} }}`)),
      settings,
    );
  });

  it("copies text that holds no action", async () => {
    const text = fc.string({ unit: "grapheme" }).filter((one) => !one.includes("{{"));
    await fc.assert(
      fc.asyncProperty(text, async (one) => (await rendered(one)) === one),
      { ...settings, numRuns: 300 },
    );
  });
});
