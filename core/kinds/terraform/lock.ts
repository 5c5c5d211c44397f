import * as z from "zod";
import { invalid } from "../../base/errors.ts";
import { applySplices, type Edit } from "../../formats/splice.ts";
import { fullName, parseProvider, type RegistryAddress, shortName } from "../../formats/terraform/address.ts";
import { compareTexts, inLockOrder, movePins, normalForm } from "../../formats/terraform/constraint.ts";
import { lockedProvider, relock, requirementsIn, requires } from "../../formats/terraform/providers.ts";
import { flag } from "../../model/fields.ts";
import { defineKind, type InputContext, type Transition } from "../../model/kind.ts";
import { parseVersion } from "../../versions/semver.ts";
import { problemIf, requiredText } from "../fields.ts";
import { editFiles } from "../files/edit.ts";
import { allEqual, readOneFile, testEveryFile } from "../files/read.ts";
import { checkFiles, checkSyntax, fileFields, reachOfFiles, valueField } from "../files/spec.ts";
import { tokenFor } from "./login.ts";

export const platforms = z.array(z.string().regex(/^[a-z\d]+_[a-z\d]+$/, "must be a platform, such as linux_amd64"));

const spec = z.object({
  ...fileFields,
  provider: requiredText("The provider's address, such as hashicorp/aws."),
  platforms: platforms.min(1, "must name a platform").describe("The platforms to record checksums for."),
  value: valueField,
  skipconstraints: flag("For a target: leaves the recorded constraints alone. By default they become the version."),
  upgrade: z
    .object({ files: z.array(z.string()).optional().describe("The .tf files whose ~> and = constraints follow.") })
    .optional()
    .describe("For a target: takes only a higher version, and keeps the constraints' form. Not in Updatecli."),
});

type Spec = z.infer<typeof spec>;

function addressOf(provider: string): RegistryAddress {
  const address = parseProvider(provider);
  if (!address) throw invalid(`"${provider}" is not a provider's address, such as hashicorp/aws`);
  return address;
}

function versionOf({ value }: Spec, { input }: InputContext): string {
  const version = value || input.trim();
  if (parseVersion(version, { strict: true })) return version;
  throw invalid(`"${version}" is not a provider's version, such as 5.31.0`);
}

/** Packages are large, so they are fetched one at a time, and once in a run. */
async function hashesOf(spec: Spec, version: string, context: InputContext): Promise<string[]> {
  const { providerHashes } = await import("../../catalogs/terraform/hashes.ts");
  const address = addressOf(spec.provider);
  const provider = { ...address, type: "provider", token: await tokenFor(address.host, context) } as const;
  const hashes: string[] = [];
  for (const platform of spec.platforms) {
    const key = `provider hashes ${fullName(address)} ${version} ${platform}`;
    hashes.push(...(await context.shared(key, () => providerHashes(provider, version, platform, context))));
  }
  return [...new Set(hashes)].sort();
}

/** Moves the provider's pins in the configuration, and collects the old ones in `moved` as a lock file writes them. */
function movePinsIn(text: string, provider: RegistryAddress, version: string, moved: Set<string>): Edit {
  const edits = requirementsIn(text).flatMap((requirement) => {
    const { constraint } = requirement;
    if (!constraint || !requires(requirement, provider)) return [];
    const to = movePins(constraint.text, version, (pin) => Boolean(moved.add(normalForm(pin))));
    return to === constraint.text ? [] : [{ ...constraint, from: constraint.text, text: to }];
  });
  const changes = edits.map(({ from, text: to }) => ({ at: shortName(provider), from, to }));
  return { text: applySplices(text, edits), changes };
}

export default defineKind({
  summary: "Checks or sets a provider's version and checksums in .terraform.lock.hcl files.",
  spec,
  check: (spec, usage) => [
    ...checkFiles(spec, usage),
    ...checkSyntax(["provider"], spec.provider, addressOf),
    ...problemIf(spec.upgrade && (spec.files || spec.skipconstraints), "upgrade", "needs file, and no skipconstraints"),
  ],
  reach: reachOfFiles,

  condition: (spec, context) =>
    testEveryFile(spec, context, async (text) => {
      const version = versionOf(spec, context);
      const locked = lockedProvider(text, fullName(addressOf(spec.provider)));
      const outcome = allEqual(spec.provider, [locked.version.text], version);
      if (!outcome.met || locked.hashes.join() === (await hashesOf(spec, version, context)).join()) return outcome;
      return { met: false, message: `${spec.provider} ${version} has other checksums than the registry gives` };
    }),

  async target(spec, context) {
    const [address, to] = [addressOf(spec.provider), versionOf(spec, context)];
    const moved = new Set<string>();
    const followers: Transition[] = [];
    if (spec.upgrade) {
      const read = (text: string) => ({ value: lockedProvider(text, fullName(address)).version.text });
      if (compareTexts((await readOneFile(spec, context, read)).value, to) >= 0) return {};
      for (const file of spec.upgrade.files ?? []) {
        const edited = await editFiles({ file }, context, to, (text) => movePinsIn(text, address, to, moved));
        followers.push(...edited.transitions.map((transition) => ({ ...transition, derived: true })));
      }
    }
    const { transitions } = await editFiles(spec, context, to, async (text) => {
      const locked = lockedProvider(text, fullName(address));
      const [from, recorded = ""] = [locked.version.text, locked.constraints?.text];
      const hashes = await hashesOf(spec, to, context);
      if (from === to && locked.hashes.join() === hashes.join()) return { text, changes: [] };
      let constraints = spec.skipconstraints ? recorded : to;
      if (spec.upgrade) constraints = inLockOrder(movePins(recorded, to, (pin) => moved.has(normalForm(pin))));
      const changes = from === to ? [] : [{ at: shortName(address), from, to }];
      return { text: relock(text, locked, to, constraints, hashes), changes };
    });
    return { transitions: [...transitions, ...followers] };
  },
});
