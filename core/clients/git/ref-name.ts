/** The rules of `git check-ref-format`, and no leading dash, which a command would take for an option. */
export function isRefName(name: string): boolean {
  return (
    name !== "" && name !== "@" && !/[\p{Cc} ~^:?*[\\]|\.\.|@\{|\/\/|^[-/]|[/.]$|(^|\/)\.|\.lock(\/|$)/u.test(name)
  );
}
