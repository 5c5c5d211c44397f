import { cssColor } from "./colors.ts";
import type { BadgeStyle } from "./style.ts";

const DATA_URL = /^(?:data:)?(image\/[\w.+-]+(?:;[\w=-]+)*;base64,[A-Za-z\d+/]+={0,2})$/;

/** The logo as a data URL; undefined when there is no such logo. */
export async function logoOf({ logo, logoColor, style }: BadgeStyle): Promise<string | undefined> {
  if (!logo) return undefined;
  // A query string turns the `+` of base64 into a space.
  const data = DATA_URL.exec(
    logo
      .trim()
      .replaceAll(" ", "+")
      .replace(/[\r\n]/g, ""),
  )?.[1];
  if (data) return `data:${data}`;
  const icon = await findIcon(logo);
  if (!icon) return undefined;
  const fill = cssColor(logoColor) ?? visibleColor(icon.hex, style === "social");
  const svg = icon.svg.replace("<svg", `<svg fill="${fill}"`);
  return `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`;
}

async function findIcon(name: string) {
  const spell = (text: string) => text.toLowerCase().replaceAll(" ", "-");
  const wanted = spell(name);
  const icons = Object.values(await import("simple-icons")).filter((icon) => "slug" in icon);
  return icons.find(({ slug }) => slug === wanted) ?? icons.find(({ title }) => spell(title) === wanted);
}

/** The brand's colour, unless it would vanish against the badge. */
function visibleColor(hex: string, isOnLight: boolean): string {
  const [red = 0, green = 0, blue = 0] = Buffer.from(hex, "hex");
  const brightness = Math.round((red * 299 + green * 587 + blue * 114) / 2550);
  if (isOnLight) return brightness >= 60 ? "#333" : `#${hex}`;
  return brightness <= 40 ? "whitesmoke" : `#${hex}`;
}
