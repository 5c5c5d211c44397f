import { invalid } from "../../base/errors.ts";
import { parseConstraint } from "../../versions/constraint.ts";
import { compareVersions, formatVersion, incrementVersion, parseVersion, type Version } from "../../versions/semver.ts";
import type { Expression } from "../expression.ts";
import { Struct, type Value } from "../values.ts";
import { type FunctionGroup, fn, refuse, text } from "./define.ts";

class SemanticVersion extends Struct {
  readonly type = "*semver.Version";
  readonly version: Version;
  readonly #original: string;

  constructor(original: string) {
    super();
    const version = parseVersion(original);
    if (!version) throw invalid(`"${original.slice(0, 80)}" is not a semantic version`);
    this.version = version;
    this.#original = original;
  }

  readonly methods: Struct["methods"] = {
    Major: () => this.version.major,
    Minor: () => this.version.minor,
    Patch: () => this.version.patch,
    Prerelease: () => this.version.prerelease,
    Metadata: () => this.version.metadata,
    Original: () => this.#original,
    String: () => this.toString(),
    IncMajor: () => this.#become(incrementVersion(this.version, "major")),
    IncMinor: () => this.#become(incrementVersion(this.version, "minor")),
    IncPatch: () => this.#become(incrementVersion(this.version, "patch")),
    SetPrerelease: ([prerelease]) => this.#become({ ...this.version, prerelease: text(prerelease) }),
    SetMetadata: ([metadata]) => this.#become({ ...this.version, metadata: text(metadata) }),
    Compare: ([other]) => BigInt(this.#compare(other)),
    Equal: ([other]) => this.#compare(other) === 0,
    LessThan: ([other]) => this.#compare(other) < 0,
    LessThanEqual: ([other]) => this.#compare(other) <= 0,
    GreaterThan: ([other]) => this.#compare(other) > 0,
    GreaterThanEqual: ([other]) => this.#compare(other) >= 0,
  };

  #become(version: Version): SemanticVersion {
    return new SemanticVersion((this.#original.startsWith("v") ? "v" : "") + formatVersion(version));
  }

  #compare(other: Value): number {
    return other instanceof SemanticVersion
      ? Math.sign(compareVersions(this.version, other.version))
      : refuse("a version", other);
  }

  toString(): string {
    return formatVersion(this.version);
  }

  toExpression(): Expression {
    return { op: "call", name: "semver", args: [{ op: "constant", value: this.#original }] };
  }
}

const versions: FunctionGroup = {
  semver: fn([text], (value) => new SemanticVersion(value)),
  semverCompare: fn([text, text], (constraint, value) =>
    parseConstraint(constraint).test(new SemanticVersion(value).version),
  ),
};
export default versions;
