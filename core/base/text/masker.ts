const MASK = "***";
/** Shorter values would mask ordinary words and version numbers. */
const MIN_SECRET_LENGTH = 4;
const URL_CREDENTIALS = /\b([a-z][a-z0-9+.-]{0,20}:\/\/)(?!git@)[^\s/?#"'<>]{1,2000}@(?!sha\d+:)/gi;
const GITHUB_TOKEN = /\b(?:gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{30,})/g;
const SECRET_NAME =
  /token|secret|passw|passphrase|credential|private_?key|api_?key|access_?key|(^|_)(pat|pass|auth)$|_key$/i;
const SETTING_NAME = /_(path|file|url|dir|name|id)$/i;

/** Whether a variable or key is, by its name, a credential. */
export function looksSecret(name: string): boolean {
  return SECRET_NAME.test(name) && !SETTING_NAME.test(name);
}

/** Hides known secrets, their usual encodings, and credentials in URLs. */
export class Masker {
  readonly #secrets = new Set<string>();
  #forms: string[] | undefined;

  add(secret: string | undefined): void {
    const value = secret?.trim() ?? "";
    if (value.length < MIN_SECRET_LENGTH || /^(true|false|null)$/i.test(value) || this.#secrets.has(value)) return;
    this.#secrets.add(value);
    this.#forms = undefined;
  }

  /** For handing a run's secrets to another process. */
  secrets(): string[] {
    return [...this.#secrets];
  }

  mask(text: string): string {
    this.#forms ??= [...new Set(this.secrets().flatMap(formsOf))].sort((a, b) => b.length - a.length);
    let masked = text;
    for (const form of this.#forms) masked = masked.replaceAll(form, MASK);
    return masked.replace(URL_CREDENTIALS, `$1${MASK}@`).replace(GITHUB_TOKEN, MASK);
  }
}

function formsOf(secret: string): string[] {
  const lines = secret.split(/\r?\n/).map((line) => line.trim());
  const encoded = [
    JSON.stringify(secret).slice(1, -1),
    encodeURIComponent(Buffer.from(secret).toString()),
    // As it is written inside YAML's or a shell's single quotes, and in XML.
    secret.replaceAll("'", "''"),
    secret.replaceAll("'", "'\\''"),
    secret.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;"),
  ];
  // A diff or a log puts its own marks between the lines of a key.
  return [secret, ...encoded, ...[...lines, ...base64Forms(secret)].filter((form) => form.length >= 8)];
}

/** Inside longer data, such as `user:password`, a secret can start at any of base64's three offsets. */
function base64Forms(secret: string): string[] {
  const bytes = Buffer.from(secret);
  const inner = [0, 1, 2].map((skip) => {
    const rest = bytes.subarray(skip);
    return rest.subarray(0, rest.length - (rest.length % 3)).toString("base64");
  });
  return [bytes.toString("base64"), ...inner];
}
