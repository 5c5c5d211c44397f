/** Providers, in a configuration and in its lock file. Where there is a lock file, one target updates both. */
import { posix } from "node:path";
import { blocksAt } from "../../../formats/hcl/values.ts";
import { fullName, parseProvider, type RegistryAddress, shortName } from "../../../formats/terraform/address.ts";
import { isPin, normalForm, parseComparators, upperBound } from "../../../formats/terraform/constraint.ts";
import { LOCK_FILE, lockedProviders, requirementsIn, requires } from "../../../formats/terraform/providers.ts";
import type { CrawlContext, Dependency, SourceFile } from "../../crawler.ts";
import { unmovedRange } from "../../dependencies/requirement.ts";
import { bodyOf } from "../../parsing/hcl.ts";
import { isNamed } from "../../settings.ts";
import { constraintUpdate, registrySource } from "./modules.ts";

type Context = CrawlContext<{ platforms?: string[] | undefined; trustmodules?: boolean | undefined }>;

const PLATFORMS = ["linux_amd64", "linux_arm64", "darwin_amd64", "darwin_arm64"];

export const isConfiguration = (path: string) => path.endsWith(".tf") || path.endsWith(".tofu");

const titleOf = (address: RegistryAddress) => `Bump Terraform provider ${shortName(address)} version`;
const matchersOf = (address: RegistryAddress, version: string) => ({
  providers: isNamed([fullName(address), shortName(address)], version),
});

function filesByFolder(context: Context): Promise<Map<string, string[]>> {
  return context.shared("folders", async () => {
    const folders = new Map<string, string[]>();
    for (const path of context.paths.filter(isConfiguration)) {
      folders.set(posix.dirname(path), [...(folders.get(posix.dirname(path)) ?? []), path]);
    }
    return folders;
  });
}

/** The files of a folder's configuration, with those of the folders that it uses as modules. */
function configurationIn(root: string, context: Context): Promise<SourceFile[]> {
  return context.shared(`configuration ${root}`, async () => {
    const byFolder = await filesByFolder(context);
    const files: SourceFile[] = [];
    const folders = new Set([root]);
    for (const folder of folders) {
      for (const file of await Promise.all((byFolder.get(folder) ?? []).map((path) => context.read(path)))) {
        const sources = file?.text.match(/(?<=\bsource\s{0,40}=\s{0,40}")\.\.?\/[^"]*/g) ?? [];
        for (const source of sources) folders.add(posix.join(folder, source, "."));
        if (file) files.push(file);
      }
    }
    return files;
  });
}

/** For each file of a configuration that has a lock file, the lock files that depend on it. */
export function locksByFile(context: Context): Promise<Map<string, SourceFile[]>> {
  return context.shared("locks", async () => {
    const locks = new Map<string, SourceFile[]>();
    for (const path of context.paths.filter((one) => posix.basename(one) === LOCK_FILE)) {
      const lock = await context.read(path);
      for (const file of lock ? await configurationIn(posix.dirname(path), context) : []) {
        if (lock) locks.set(file.path, [...(locks.get(file.path) ?? []), lock]);
      }
    }
    return locks;
  });
}

const usesRemoteModule = (file: SourceFile) =>
  /^[ \t]*module\b/m.test(file.text) &&
  blocksAt(bodyOf(file), "module").some(({ attributes }) => !attributes.get("source")?.text.startsWith("."));

export async function providersInLock(lock: SourceFile, context: Context): Promise<Dependency[]> {
  const [files, locks] = await Promise.all([configurationIn(posix.dirname(lock.path), context), locksByFile(context)]);
  const requirements = files
    .filter(({ text }) => /\b(required_providers|provider)\b/.test(text))
    .flatMap((file) => requirementsIn(file.text, bodyOf(file)).map((one) => ({ ...one, path: file.path })));
  // A lock file records equal constraints once, so a remote module's `~> 5.0` may stand behind the configuration's.
  const mayShareBounds = !context.settings.trustmodules && files.some(usesRemoteModule);

  return lockedProviders(lock.text).map(({ name, version, constraints }): Dependency => {
    const address = parseProvider(name);
    const place = { current: version.text, offset: version.start };
    if (!address) return { name, ...place, skipped: "it is not a provider's address" };
    const declared = requirements
      .filter((one) => requires(one, address))
      .flatMap(({ path, constraint }) =>
        (parseComparators(constraint?.text ?? "") ?? []).map((one) => ({ ...one, path })),
      );
    // A pin in a module that other configurations use would put their lock files out of step.
    const moving = declared.filter((one) => isPin(one) && locks.get(one.path)?.length === 1);
    const ownForms = moving.map(normalForm);
    const inherited = (parseComparators(constraints?.text ?? "") ?? []).filter(
      (one) => !ownForms.includes(normalForm(one)),
    );
    const staying = declared.filter((one) => !moving.includes(one) || (mayShareBounds && one.operator === "~>"));
    const bounds = [...staying, ...inherited].flatMap((one) => upperBound(one) ?? []);
    const spec = {
      file: lock.path,
      provider: shortName(address),
      platforms: context.settings.platforms?.length ? context.settings.platforms : PLATFORMS,
      upgrade: { files: [...new Set(moving.map(({ path }) => path))] },
    };
    return {
      name: shortName(address),
      ...place,
      matchers: matchersOf(address, version.text),
      title: titleOf(address),
      source: { ...registrySource("provider", address), limit: [...new Set(bounds)].join(", ") },
      edits: [{ start: version.start, end: version.end }],
      steps: (edit) => ({ targets: { edit: { ...edit, kind: "terraform/lock", spec } } }),
    };
  });
}

export async function providersInConfiguration(file: SourceFile, context: Context): Promise<Dependency[]> {
  const locks = (await locksByFile(context)).get(file.path) ?? [];
  const locked = locks
    .flatMap(({ text }) => lockedProviders(text))
    .map(({ name, version }) => ({ address: parseProvider(name), version: version.text }));
  return requirementsIn(file.text, bodyOf(file)).map((requirement): Dependency => {
    const { localName, constraint } = requirement;
    const inLock = locked.find(({ address }) => address && requires(requirement, address));
    const address = inLock?.address ?? requirement.address;
    const written = { text: constraint?.text ?? "", offset: constraint?.start ?? requirement.offset };
    const place = { current: written.text, offset: written.offset };
    if (!address) return { name: localName, ...place, skipped: "its source is not a provider's address" };
    const update = constraintUpdate(written, registrySource("provider", address), titleOf(address));
    const finding = { name: shortName(address), ...place, matchers: matchersOf(address, written.text) };
    if (inLock && locks.length > 1) return { ...finding, skipped: "several lock files depend on it" };
    if (!inLock || "skipped" in update) return { ...finding, ...update };
    // It is behind when its lock file is, whose target moves it.
    return {
      ...finding,
      ...update,
      edits: [unmovedRange(written).edit],
      locked: inLock.version,
      steps: () => ({ targets: {} }),
    };
  });
}
