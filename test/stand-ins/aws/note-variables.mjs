// Preloaded into functions and tasks: writes the name of each variable that they read to descriptor 3.
import { writeSync } from "node:fs";

const noted = new Set();

process.env = new Proxy(process.env, {
  get(variables, name) {
    if (typeof name === "string" && !noted.has(name) && noted.add(name)) writeSync(3, `${name}\n`);
    return variables[name];
  },
  set: (variables, name, value) => Reflect.set(variables, name, value),
});
