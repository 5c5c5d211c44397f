/** Searching for repositories, and listing their branches. */
const MAX_RESULTS = 1000;

function pageOf({ query }, items) {
  const [size, page] = [Math.min(Number(query.get("per_page") ?? 30), 100), Number(query.get("page") ?? 1)];
  return { page, size, shown: items.slice((page - 1) * size, page * size), hasMore: items.length > page * size };
}

const branchesOf = (repository) =>
  repository.git(["for-each-ref", "--format=%(refname:lstrip=2)", "refs/heads"]).split("\n").filter(Boolean);

/** Knows `org:`, `user:` and `repo:`, and words of the name. Other qualifiers match everything. */
function matches({ fullName }, term) {
  const [value, qualifier] = term.split(":").reverse();
  if (qualifier === "org" || qualifier === "user") return fullName.startsWith(`${value}/`);
  return qualifier === "repo" ? fullName === value : qualifier !== undefined || fullName.includes(value);
}

function search({ github, request, caller }) {
  const terms = request.query.get("q").split(" ");
  const all = github.repositories.filter(
    (repository) => github.find(repository.fullName, caller) && terms.every((term) => matches(repository, term)),
  );
  const { page, size, shown } = pageOf(request, all);
  if (page * size > MAX_RESULTS)
    return { status: 422, json: { message: "Only the first 1000 search results are available" } };
  const items = shown.map((repository) => {
    const [login, name] = repository.fullName.split("/");
    const size = repository.resolve(`refs/heads/${repository.defaultBranch}`) ? 1 : 0;
    return { name, full_name: repository.fullName, owner: { login }, default_branch: repository.defaultBranch, size };
  });
  return { json: { total_count: all.length, incomplete_results: false, items } };
}

function listBranches({ repository, request }) {
  const { page, size, shown, hasMore } = pageOf(request, branchesOf(repository));
  const link = `<${request.origin}/api/v3/repositories/${repository.id}/branches?per_page=${size}&page=${page + 1}>; rel="next"`;
  return { json: shown.map((name) => ({ name })), headers: hasMore ? { link } : {} };
}

export const routes = [
  ["GET", "/search/repositories", search],
  ["GET", "@/branches", listBranches],
];
