/**
 * `npm run bench [name…]`. Each `*.bench.ts` here default-exports a function that returns rows of
 * `{ name, value, unit, atMost?, atLeast?, detail? }`. A missed target makes the exit code 1.
 */
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import setup from "../support/global-setup.ts";

const asked = process.argv.slice(2);
const names = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".bench.ts"))
  .map((file) => file.replace(".bench.ts", ""));
const unknown = asked.filter((name) => !names.includes(name));
if (unknown.length > 0) throw new Error(`no benchmark "${unknown[0]}"; choose from ${names.join(", ")}`);

function print({ name, value, unit = "", atMost, atLeast, detail }) {
  const met = value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity);
  const target = atMost !== undefined ? `at most ${atMost}` : atLeast !== undefined ? `at least ${atLeast}` : "";
  const mark = met ? (target ? "ok" : "") : "MISSED";
  const notes = [target, detail].filter(Boolean).join("; ");
  console.log(`  ${mark.padEnd(6)} ${name}: ${Number(value.toFixed(2))} ${unit}${notes && ` (${notes})`}`);
  if (!met) process.exitCode = 1;
}

const cleanUp = setup();
try {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
  for (const name of asked.length > 0 ? asked : names) {
    console.log(`\n${name}`);
    for (const row of await (await import(`./${name}.bench.ts`)).default()) print(row);
  }
} finally {
  cleanUp();
}
