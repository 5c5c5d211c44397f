import { readList } from "../../core/catalogs/read.ts";
import { createHttpClient } from "../../core/clients/http/client.ts";
import { folderTree } from "../../core/workspace/folder.ts";
import { createShell } from "../../core/workspace/shell/index.ts";
import { StagedWorkspace } from "../../core/workspace/staged.ts";
import { tempFolder } from "./folders.ts";

/**
 * Runs one role of a kind in a real folder, as the engine does: the spec is parsed and checked, and a target's writes
 * are saved when it succeeds. Gives the outcome with `folder`, `changed` (paths) and `warnings`.
 */
export async function runKind(
  kind,
  role,
  rawSpec,
  { files, folder = tempFolder(files), input = "", ...overrides } = {},
) {
  const spec = kind.spec.parse(rawSpec);
  const [problem] = kind.check?.(spec, { role, hasInput: input !== "", hasScm: false }) ?? [];
  if (problem) throw new Error(`${problem.path.join(".")}: ${problem.message}`);
  const tree = folderTree(folder, createShell());
  const workspace = new StagedWorkspace(tree, new Map());
  const shared = new Map();
  const warnings = [];
  const outcome = await kind[role](spec, {
    workspace,
    input,
    http: createHttpClient(),
    env: { PATH: process.env.PATH },
    readList,
    readSettings: async () => undefined,
    shared: (key, compute) => shared.get(key) ?? shared.set(key, compute()).get(key),
    hide() {},
    log() {},
    warn: (message) => warnings.push(message),
    now: Date.now,
    dryRun: false,
    transformed: false,
    ...overrides,
  });
  const changes = await workspace.changes();
  const changed = changes.map(({ path }) => path);
  if (!overrides.dryRun) await tree.save(new Map(changes.map(({ path, after }) => [path, after])));
  return { ...outcome, folder, changed, warnings };
}
