import { invalid } from "../base/errors.ts";
import { type CallContext, callFunction, member } from "./call.ts";
import { type Expression, nodesOf } from "./expression.ts";
import { printed } from "./go/print.ts";
import { loadFunctions } from "./library/index.ts";
import type { Budget } from "./limits.ts";
import type { Value } from "./values.ts";

/** What an expression prints, now that its sources are known. `inQuotes` says that its quotes are still around it. */
export async function compute(
  expression: Expression,
  source: (id: string) => string,
  { inQuotes, budget }: { inQuotes: boolean; budget: Budget },
): Promise<string> {
  const names = [...nodesOf(expression)].flatMap((node) => {
    return node.op === "time" ? ["now"] : node.op === "call" || node.op === "quoted" ? [node.name] : [];
  });
  const times = names.includes("now") ? await import("./library/time.ts") : undefined;
  const context: CallContext = {
    functions: await loadFunctions(names),
    budget,
    env: () => "",
    now: Date.now,
  };

  const resultOf = (node: Expression): Value => {
    switch (node.op) {
      case "source":
        return source(node.id);
      case "pipeline":
        throw invalid(`pipeline "${node.path}" has no value`);
      case "constant":
        return node.value;
      case "int":
        return BigInt(node.digits);
      case "float":
        return Number(node.digits);
      case "time":
        return times && new times.Time(node.ms, node.zone);
      case "call":
        return callFunction(node.name, node.args.map(resultOf), context);
      case "member": {
        const [owner, ...args] = node.args.map(resultOf);
        return member(owner, node.name, args, context);
      }
      case "quoted": {
        const value = resultOf(node.args[0]);
        const isBare = !inQuotes && (typeof value === "string" || node.name.endsWith("quote"));
        return isBare ? value : callFunction(node.name, [value], context);
      }
    }
  };
  const result = resultOf(expression);
  // Updatecli would print "<no value>", which must not end up in a file.
  if (result === undefined || result === null) throw invalid("the template gives no value");
  return printed(result);
}
