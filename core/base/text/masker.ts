const MASK = "***";
/** Shorter values would mask ordinary words and version numbers. */
const MIN_SECRET_LENGTH = 4;
const URL_CREDENTIALS = /\b([a-z][a-z0-9+.-]{0,20}:\/\/)(?!git@)[^\s/?#"'<>]{1,2000}@(?!sha\d+:)/gi;
const GITHUB_TOKEN = /\b(?:gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{30,})/g;
const SECRET_NAME =
  /token|secret|passw|passphrase|credential|private_?key|api_?key|access_?key|(^|_)(pat|pass|auth|jwt|creds|auth_config)$|_(pat|pass)_|_(key|pwd)$/i;
const SETTING_NAME = /_(path|file|url|dir|name|id)$/i;
/** A name that ends so means a credential, whatever its value looks like. */
const CERTAIN_NAME =
  /passw(or)?d$|vault_\w*secret_id$|(^|_)(token|secret|passphrase|pat|pass|sshpass|psw|authorization|cookie|webhook_url|(private|api|access|secret|signing|encryption|master|license)_?key)$/i;
/** What belongs to a tool such as Sealed Secrets, or names a key in a file. */
const PUBLIC_NAME =
  /_versions?$|(secrets|credentials)_(\w+_)?(tag|image|chart|branch|ref|rev|repo|repository|owner|commit|sha|sha256|checksum|digest|namespace)$|secret_namespace$|^(ya?ml|toml|xml|hcl|sonar_project|jira_project)_key$/i;
const PUBLIC_VALUES = [
  // A version, also as a range or after a package's or an image's name. Such as `w`, `rc1` or `-alpine` may end it.
  /^(?:[a-z][a-z\d./-]{0,80}[-:/@]|[~^=<>]{1,2} ?)?v?\d{1,8}(?:\.\d{1,8})+(?:[a-z]{1,5}\d{0,3})?(?:[-+_.][\w.+-]{1,24})?$/,
  // A major version, or a Jenkins plugin's, such as `1371.vfee6b_095f0a_3`.
  /^v\d{1,4}$|^[\d.-]{1,20}\.v[\da-f_]{12,24}$/,
  /^20\d\d-?[01]\d-?[0-3]\d$/,
  /^@?sha256:[\da-f]{64}$/,
];
/** Such as `$.image.tag`, `image.tag` or `appVersion`. */
const KEY_PATH =
  /^\$\.[a-z][\w.[\]-]*$|^(?:[a-z][A-Za-z]{0,30})?(?:\.[a-z][A-Za-z]{0,30}(?:\[\d\])?)+$|^[a-z_]{0,20}(?:[vV]ersion|[tT]ag|[iI]mage)$/;

/** Whether a variable or key holds a credential. Its name decides, but `SEALED_SECRETS=0.27.1` holds a version. */
export function looksSecret(name: string, value = ""): boolean {
  const words = name.replace(/([a-z\d])([A-Z])/g, "$1_$2").replaceAll("-", "_");
  if (CERTAIN_NAME.test(words)) return true;
  if (!SECRET_NAME.test(name.replaceAll("-", "_")) || SETTING_NAME.test(name) || PUBLIC_NAME.test(words)) return false;
  const isKeyPath = /_key$/i.test(words) && KEY_PATH.test(value);
  const isFolder = /_pwd$/i.test(words) && /^(\/[\w.-]+)+$/.test(value);
  return !isKeyPath && !isFolder && !PUBLIC_VALUES.some((pattern) => pattern.test(value.trim()));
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
    if (masked.includes("@")) masked = masked.replace(URL_CREDENTIALS, `$1${MASK}@`);
    return masked.replace(GITHUB_TOKEN, MASK);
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
