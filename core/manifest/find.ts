import { posix } from "node:path";
import { messageOf } from "../base/errors.ts";
import type { InputFile, ManifestFile, Problem } from "../model/pipeline.ts";
import { compareText } from "../template/values.ts";
import type { DirectoryEntry } from "../workspace/types.ts";
import { COMPOSE_FILES, IS_COMPOSE_FILE } from "./compose-names.ts";

/** The part of a workspace's `Tree` that finding manifests needs. */
export interface FileReader {
  read(path: string): Promise<{ bytes: Uint8Array } | undefined>;
  /** Empty when there is no such directory. The root is `""`. */
  list(directory: string): Promise<DirectoryEntry[]>;
}

export interface FoundManifests {
  manifests: ManifestFile[];
  problems: Problem[];
}

const DEFAULT_PATHS = ["updatecli.yaml", "updatecli.d"];
/** CUE is here so that it gets an error, not silence. */
const MANIFEST_NAME = /^(?!_).*\.(yaml|yml|json|tpl|tmpl|cue)$/s;

/** Finds the manifests that `--config` paths name, each once and with its partials. No paths means the defaults. */
export async function findManifests(paths: readonly string[], files: FileReader): Promise<FoundManifests> {
  const finder = new Finder(files);
  const { manifests, problems } = finder;
  for (const path of paths.length > 0 ? paths : DEFAULT_PATHS) {
    try {
      const exists = await finder.add(posix.normalize(path).replace(/(?<=.)\/$/, ""));
      if (!exists && paths.length > 0)
        problems.push({ file: path, severity: "error", message: "no such file or folder" });
    } catch (error) {
      problems.push({ file: path, severity: "error", message: messageOf(error) });
    }
  }
  if (manifests.size === 0 && problems.every(({ severity }) => severity !== "error")) {
    problems.push(paths[0] === undefined ? await whyNoDefaults(files) : noManifest(paths[0]));
  }
  return { manifests: [...manifests.values()], problems };
}

function noManifest(file: string): Problem {
  return { file, severity: "error", message: "no manifest found: one is a .yaml, .yml, .json, .tpl or .tmpl file" };
}

async function whyNoDefaults(files: FileReader): Promise<Problem> {
  const names = (await files.list("")).map(({ name }) => name);
  const compose = COMPOSE_FILES.find((name) => names.includes(name));
  if (compose) return { file: compose, severity: "error", message: IS_COMPOSE_FILE };
  if (names.includes("updatecli.d")) return noManifest("updatecli.d");
  const message =
    "no manifest found in updatecli.yaml or updatecli.d; name one with --config, or run `bumpline init` to write one for the dependencies that `bumpline outdated` lists";
  return { file: "updatecli.yaml", severity: "error", message };
}

export const isPartial = (path: string) => posix.basename(path).startsWith("_");

/** Files that are on no disk, such as uploads or a policy's layers, as a folder. */
export function filesInMemory(files: readonly InputFile[]): FileReader {
  const normalize = (path: string) => posix.join(path, ".");
  const contents = new Map(files.map((file) => [normalize(file.path), file]));
  const folders = new Map<string, Map<string, DirectoryEntry>>();
  for (const file of contents.keys()) {
    for (let path = file; path !== posix.dirname(path) && posix.basename(path) !== ".."; path = posix.dirname(path)) {
      const [folder, name] = [posix.dirname(path), posix.basename(path)];
      const entry = { name, type: path === file ? "file" : "directory" };
      folders.set(folder, (folders.get(folder) ?? new Map()).set(name, entry));
    }
  }
  return {
    read: async (path) => contents.get(normalize(path)),
    list: async (folder) => [...(folders.get(normalize(folder))?.values() ?? [])],
  };
}

class Finder {
  readonly manifests = new Map<string, ManifestFile>();
  readonly problems: Problem[] = [];
  readonly #files: FileReader;
  readonly #listings = new Map<string, DirectoryEntry[]>();

  constructor(files: FileReader) {
    this.#files = files;
  }

  /** False when there is nothing at `path`. */
  async add(path: string): Promise<boolean> {
    const [folder, name] = [posix.dirname(path), posix.basename(path)];
    const siblings = await this.#list(folder);
    const isFolder = siblings.some((entry) => entry.name === name && entry.type === "directory");
    if (isFolder || (await this.#list(path)).length > 0) {
      await this.#addFolder(path);
      return true;
    }
    const [file] = await this.#read(folder, [name]);
    if (file && MANIFEST_NAME.test(name)) {
      const partials = siblings.filter((entry) => entry.type !== "directory" && /^_.*\.ya?ml$/.test(entry.name));
      this.#keep(file, await this.#read(folder, namesOf(partials)));
    } else if (file) {
      const why = name.startsWith("_") ? "a name that starts with _ is a partial's" : "not a manifest's extension";
      this.problems.push({ file: path, severity: "warning", message: `skipped: ${why}` });
    }
    return file !== undefined;
  }

  async #addFolder(folder: string): Promise<void> {
    const entries = await this.#list(folder);
    let partials: InputFile[] | undefined;
    for (const { name, type } of entries) {
      if (type === "directory") await this.#addFolder(posix.join(folder, name));
      if (type !== "file" || !MANIFEST_NAME.test(name)) continue;
      partials ??= await this.#read(
        folder,
        namesOf(entries.filter((one) => one.type === "file" && one.name[0] === "_")),
      );
      for (const file of await this.#read(folder, [name])) this.#keep(file, partials);
    }
  }

  #keep(file: InputFile, partials: InputFile[]): void {
    if (!this.manifests.has(file.path)) this.manifests.set(file.path, { ...file, partials });
  }

  async #list(folder: string): Promise<DirectoryEntry[]> {
    const known = this.#listings.get(folder);
    if (known) return known;
    const entries = (await this.#files.list(folder === "." ? "" : folder)).toSorted((a, b) =>
      compareText(a.name, b.name),
    );
    this.#listings.set(folder, entries);
    return entries;
  }

  async #read(folder: string, names: string[]): Promise<InputFile[]> {
    const found: InputFile[] = [];
    for (const path of names.map((name) => posix.join(folder, name))) {
      const content = await this.#files.read(path);
      if (content) found.push({ path, bytes: content.bytes });
    }
    return found;
  }
}

const namesOf = (entries: DirectoryEntry[]) => entries.map(({ name }) => name);
