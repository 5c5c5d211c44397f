import type { Parameters } from "../parameters.ts";

const STYLES = ["flat", "flat-square", "plastic", "for-the-badge", "social"] as const;
const MAX_LABEL_LENGTH = 256;
const MAX_CACHE_SECONDS = 365 * 24 * 3600;

export const STYLE_PARAMETERS = {
  style: { values: STYLES, description: "The badge's shape. Default: flat." },
  label: { description: "The text on the left; may be empty." },
  color: { description: "The colour on the right: a name, hex digits or a CSS colour." },
  labelColor: { description: "The colour on the left." },
  logo: { description: "A simple-icons slug, or a base64 data URL of an image." },
  logoColor: { description: "The colour of a simple-icons logo." },
  link: { description: "An http or https address for the left side; give it twice for both sides." },
  cacheSeconds: { description: "Lengthens the time for which the badge may be cached." },
} as const satisfies Parameters;

/** The caller's styling. */
export interface BadgeStyle {
  style?: (typeof STYLES)[number];
  label?: string;
  color?: string;
  labelColor?: string;
  logo?: string;
  logoColor?: string;
  links: string[];
  cacheSeconds: number;
}

/** As on shields.io, a value that makes no sense is ignored: a badge in the wrong colour beats a broken image. */
export function parseStyle(search: URLSearchParams): BadgeStyle {
  const get = (...names: string[]) => names.map((name) => search.get(name)).find(Boolean) ?? undefined;
  const seconds = get("cacheSeconds", "maxAge") ?? "";
  return {
    style: STYLES.find((style) => style === get("style")),
    label: search.get("label")?.slice(0, MAX_LABEL_LENGTH),
    color: get("color", "colorB"),
    labelColor: get("labelColor", "colorA"),
    logo: get("logo"),
    logoColor: get("logoColor"),
    links: search
      .getAll("link")
      .slice(0, 2)
      .map((link) => (/^https?:\/\/[^\s\p{C}]+$/iu.test(link) ? link : "")),
    cacheSeconds: /^\d+$/.test(seconds) ? Math.min(Number(seconds), MAX_CACHE_SECONDS) : 0,
  };
}
