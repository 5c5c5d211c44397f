const MATCHED_MINOR = 120;

/** The Updatecli release whose manifests Bumpline matches. */
export const MATCHED_UPDATECLI = `0.${MATCHED_MINOR}`;

/** Undefined when the text is not a version. */
export function isNewerUpdatecli(version: string): boolean | undefined {
  const [, major, minor = "0"] = /^v?(\d+)(?:\.(\d+))?(?:\.\d+)?(?:[-+][\w.+-]+)?$/.exec(version) ?? [];
  return major === undefined ? undefined : Number(major) > 0 || Number(minor) > MATCHED_MINOR;
}
