/** What GitHub does to open pull requests when a branch moves. */
export function notePush(repository) {
  for (const pull of [...repository.pulls, ...(repository.parent?.pulls ?? [])]) {
    if (pull.state !== "open") continue;
    const head = pull.source.resolve(`refs/heads/${pull.head}`);
    if (head) pull.headSha = head;
    if (head && pull.source !== pull.repository) {
      const refspec = `+refs/heads/${pull.head}:refs/pull/${pull.number}/head`;
      pull.repository.git(["fetch", "--quiet", pull.source.directory, refspec]);
    }
    if (!head || pull.repository.isAncestor(head, `refs/heads/${pull.base}`)) pull.state = "closed";
  }
}
