import { makeBadge } from "badge-maker";
import type { Badge } from "./badge.ts";
import { cssColor } from "./colors.ts";
import { logoOf } from "./logo.ts";
import type { BadgeStyle } from "./style.ts";

/** `endpoint` is what shields.io's endpoint badge reads; `json` is what its own `.json` addresses give. */
export type BadgeFormat = "svg" | "endpoint" | "json";

/** XML has no way to write these, escaped or not. */
const NOT_XML = /[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu;

export async function renderBadge(badge: Badge, defaultLabel: string, styling: BadgeStyle, format: BadgeFormat) {
  // An error keeps its colours, so that it cannot pass for a version.
  const chosen = (color: string | undefined) => (!badge.isError && cssColor(color) ? color : undefined);
  const label = (styling.label ?? badge.label ?? defaultLabel).replace(NOT_XML, "").trim();
  const message = badge.message.replace(NOT_XML, "").trim() || "\uFFFD";
  const [color, labelColor] = [chosen(styling.color) ?? badge.color, chosen(styling.labelColor)];
  const { style, links } = styling;
  if (format === "json") {
    return JSON.stringify({ label, message, color, labelColor, link: links, name: label, value: message });
  }
  if (format === "endpoint") {
    const { isError } = badge;
    const cacheSeconds = styling.cacheSeconds || undefined;
    return JSON.stringify({
      schemaVersion: 1,
      label,
      message,
      color,
      labelColor,
      isError,
      style,
      cacheSeconds,
      ...logoFields(styling),
    });
  }
  const logoBase64 = await logoOf(styling);
  return makeBadge({
    label,
    message,
    color,
    links,
    style: style ?? "flat",
    ...(labelColor && { labelColor }),
    ...(logoBase64 && { logoBase64 }),
  });
}

function logoFields({ logo, logoColor }: BadgeStyle) {
  if (!logo) return {};
  const [, svg] = /^(?:data:)?image\/svg[+ ]xml;base64,(.+)$/s.exec(logo) ?? [];
  if (svg) return { logoSvg: Buffer.from(svg.replaceAll(" ", "+"), "base64").toString() };
  return logo.includes(";base64,") ? {} : { namedLogo: logo, logoColor };
}
