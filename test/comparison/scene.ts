import { tempFolder, writeFiles } from "../support/folders.ts";
import { cleanEnv, runProgram } from "../support/processes.ts";
import { changedFiles, mapValues, pullsOf, refsOf } from "./traces.ts";
import { START } from "./world.ts";

const PERSON = { name: "A Person", email: "person@example.com" };

/**
 * Plays a case with one tool, in a folder and a repository of its own. `tool({ folder, env, options })` gives the exit
 * code and the results. The outcome is a flat map of those and of what the runs left behind.
 */
export async function play(world, testCase, tool) {
  const owner = `owner${world.github.repositories.length}`;
  const repository = testCase.repository && world.github.addRepository(`${owner}/project`);
  repository?.commit(testCase.repository, { message: "Start", date: START });
  if (repository) repository.labels = ["dependencies", "chart"];
  const addresses = { ...world.addresses, owner, remote: `${world.github.url}/${owner}/project.git` };
  const fill = (text) => text.replace(/<([a-z-]+)>/g, (whole, name) => addresses[name] ?? whole);
  const files = mapValues(testCase.files, fill);
  const folder = tempFolder(files);
  const env = cleanEnv(mapValues(testCase.env, (value) => fill(String(value))));
  // Updatecli cannot make a tag without a user in git's own settings.
  writeFiles(env.HOME, { ".gitconfig": "[user]\nname = Runner\nemail = runner@example.com\n" });
  if (testCase.checkout) {
    Object.assign(files, testCase.repository);
    await checkOut(addresses.remote, folder, env);
  }

  const outcome = {};
  for (const [at, { before, close, ...options }] of testCase.runs.entries()) {
    if (close) repository.pulls[close - 1].state = "closed";
    if (before) repository.commit(before.files, { author: PERSON, message: "Edit by hand", ...before });
    const results = await tool({ folder, env, options });
    for (const [key, value] of Object.entries(results)) outcome[at === 0 ? key : `run ${at + 1}: ${key}`] = value;
  }
  Object.assign(outcome, changedFiles(folder, files, testCase));
  if (repository) Object.assign(outcome, refsOf(repository, testCase), pullsOf(repository));
  const hide = (text) => text.replaceAll(folder, "<folder>").replace(/127\.0\.0\.1:\d+/g, "<host>");
  const sorted = Object.entries(outcome).sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.parse(hide(JSON.stringify(Object.fromEntries(sorted))));
}

async function checkOut(remote, cwd, env) {
  const script = 'git init -q && git remote add origin "$0" && git fetch -q --tags origin && git checkout -q main';
  const { code, stderr } = await runProgram("sh", ["-c", script, remote], { cwd, env });
  if (code !== 0) throw new Error(stderr);
}

/** How both tools' reports are put. `steps` have `type`, `id`, `result` and, for a source, `value`. */
export function describeRun(exit, pipelines) {
  const results = { exit };
  for (const { name, result, steps } of pipelines) {
    const prefix = name.startsWith("case") ? "" : `${name}: `;
    results[`${prefix}pipeline`] = result;
    for (const { type, id, result, value } of steps) {
      results[`${prefix}${type} ${id}`] = type === "source" && result === "success" ? `= ${value}` : result;
    }
  }
  return results;
}
