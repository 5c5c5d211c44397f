import { makeBadge } from "badge-maker";

const sample = (color?: string) =>
  makeBadge({ label: "a", message: "a", style: "flat-square", ...(color && { color, labelColor: color }) });

/**
 * The CSS colour for one of shields.io's, or undefined when it is none.
 * badge-maker keeps its colour names to itself, so this reads them off a sample badge.
 */
export function cssColor(color: string | undefined): string | undefined {
  if (!color || !/^[\w#(),.%/ ]{1,50}$/.test(color) || color in Object.prototype) return undefined;
  const painted = sample(color);
  return painted === sample() ? undefined : /<rect[^>]* fill="([^"]+)"/.exec(painted)?.[1];
}
