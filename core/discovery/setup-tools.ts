/** The versions of tools that a workflow passes to setup actions, such as `node-version` to `actions/setup-node`. */
import type { Dependency, Finding, SourceFile } from "./crawler.ts";
import { editOf, hasVariable, IS_ESCAPED, IS_VARIABLE, type Located } from "./parsing/located.ts";
import { at, locatedAt, type Node } from "./parsing/yaml.ts";
import { isNamed } from "./settings.ts";

interface Released {
  /** On GitHub. */
  repository: string;
  /** Default: the repository. */
  name?: string;
  /** What a release's tag has before the version. Default: `v`. */
  prefix?: string;
  /** Updates keep this part of the version, since the project's code or cluster is made for it. */
  keeps?: "major" | "minor";
}

/** A string stands for `{ repository }`. */
type Tool = string | Released | { name: string; skipped: string };

const builtByGitHub = (name: string, keeps: Released["keeps"]) => ({
  name,
  repository: `actions/${name}-versions`,
  prefix: "",
  keeps,
});
const unlisted = (name: string) => ({ name, skipped: "no tags on GitHub say which versions the action can install" });

const KUBECTL: Tool = { repository: "kubernetes/kubernetes", keeps: "minor" };
const POETRY: Tool = { name: "poetry", repository: "python-poetry/poetry", prefix: "" };
const RUST: Tool = { name: "rust", repository: "rust-lang/rust", prefix: "", keeps: "minor" };

/** By the action, in lower case, and then by its input. */
const TOOLS: Record<string, Record<string, Tool>> = {
  "abatilo/actions-poetry": { "poetry-version": POETRY },
  "actions-rust-lang/setup-rust-toolchain": { toolchain: RUST },
  "actions/setup-dotnet": { "dotnet-version": unlisted("dotnet-sdk") },
  "actions/setup-go": { "go-version": builtByGitHub("go", "minor") },
  "actions/setup-java": { "java-version": unlisted("java-jdk") },
  "actions/setup-node": { "node-version": builtByGitHub("node", "major") },
  "actions/setup-python": { "python-version": builtByGitHub("python", "minor") },
  "aquasecurity/setup-trivy": { version: "aquasecurity/trivy" },
  "aquasecurity/trivy-action": { version: "aquasecurity/trivy" },
  "astral-sh/ruff-action": { version: { repository: "astral-sh/ruff", prefix: "" } },
  "astral-sh/setup-uv": { version: { repository: "astral-sh/uv", prefix: "" } },
  "azure/setup-helm": { version: "helm/helm" },
  "azure/setup-kubectl": { version: KUBECTL },
  "bufbuild/buf-setup-action": { version: "bufbuild/buf" },
  "cycjimmy/semantic-release-action": {
    semantic_version: { name: "semantic-release", repository: "semantic-release/semantic-release" },
  },
  "dart-lang/setup-dart": { sdk: unlisted("dart") },
  "denoland/setup-deno": { "deno-version": { name: "deno", repository: "denoland/deno", keeps: "major" } },
  "docker/setup-buildx-action": { version: "docker/buildx" },
  "docker/setup-compose-action": { version: "docker/compose" },
  "dtolnay/rust-toolchain": { toolchain: RUST },
  "erlef/setup-beam": { "otp-version": unlisted("erlang/otp"), "elixir-version": unlisted("elixir-lang/elixir") },
  "extractions/setup-just": { "just-version": { repository: "casey/just", prefix: "" } },
  "golangci/golangci-lint-action": { version: { repository: "golangci/golangci-lint", keeps: "major" } },
  "goreleaser/goreleaser-action": { version: "goreleaser/goreleaser" },
  "gradle/actions/setup-gradle": { "gradle-version": unlisted("gradle") },
  "hashicorp/setup-packer": { version: "hashicorp/packer" },
  "hashicorp/setup-terraform": { terraform_version: { repository: "hashicorp/terraform", keeps: "minor" } },
  "helm/chart-releaser-action": { version: "helm/chart-releaser" },
  "helm/chart-testing-action": { version: "helm/chart-testing" },
  "helm/kind-action": { version: "kubernetes-sigs/kind", kubectl_version: KUBECTL },
  "jdx/mise-action": { version: "jdx/mise" },
  "julia-actions/setup-julia": { version: { name: "julia", repository: "JuliaLang/julia", keeps: "minor" } },
  "opentofu/setup-opentofu": { tofu_version: { repository: "opentofu/opentofu", keeps: "minor" } },
  "oven-sh/setup-bun": { "bun-version": { name: "bun", repository: "oven-sh/bun", prefix: "bun-v", keeps: "major" } },
  "pdm-project/setup-pdm": { version: { name: "pdm", repository: "pdm-project/pdm", prefix: "" } },
  "peaceiris/actions-hugo": { "hugo-version": "gohugoio/hugo" },
  "pnpm/action-setup": { version: { name: "pnpm", skipped: "it must equal the packageManager of package.json" } },
  "prefix-dev/setup-pixi": { "pixi-version": "prefix-dev/pixi" },
  "pulumi/actions": { "pulumi-version": "pulumi/pulumi" },
  "ruby/setup-ruby": { "ruby-version": unlisted("ruby") },
  "sigstore/cosign-installer": { "cosign-release": { repository: "sigstore/cosign", keeps: "major" } },
  "snok/install-poetry": { version: POETRY },
  "subosito/flutter-action": { "flutter-version": unlisted("flutter") },
  "terraform-linters/setup-tflint": { tflint_version: "terraform-linters/tflint" },
};

const EXACT = /^v?(\d+)\.(\d+)\.\d+$/;
/** GitHub's own builds have their run's number in the tag, as in `20.11.0-7495583000`. */
const RELEASE = String.raw`(\d+\.\d+\.\d+)(?:-\d{6,})?$`;

/** `inputs` is the step's `with`. `access` gives the spec that reads a repository's tags. */
export function toolsOf(
  file: SourceFile,
  action: string,
  inputs: Node | undefined,
  access: (repository: string) => Record<string, unknown>,
): Dependency[] {
  const known = Object.hasOwn(TOOLS, action.toLowerCase()) ? TOOLS[action.toLowerCase()] : undefined;
  const hasChecksum = ["checksum", "checksums", "sha256"].some((key) => at(inputs, key));
  return Object.entries(known ?? {}).flatMap(([input, written]): Dependency[] => {
    const version = locatedAt(file, inputs, input);
    if (!version) return [];
    const tool = typeof written === "string" ? { repository: written } : written;
    const name = "skipped" in tool ? tool.name : (tool.name ?? tool.repository);
    const current = version.text.replace(/\s*\n\s*/g, ", ");
    const finding: Finding = { name, current, offset: version.offset, matchers: { actions: isNamed(name, current) } };
    const skipped = problemOf(version) ?? (hasChecksum ? "another input holds its checksum" : undefined);
    if (skipped) return [{ ...finding, skipped }];
    if ("skipped" in tool) return [{ ...finding, skipped: tool.skipped }];

    const { repository, prefix = "v", keeps } = tool;
    const [, major, minor] = EXACT.exec(current) ?? [];
    const source = {
      kind: "gitref",
      spec: { ...access(repository), ref: prefix + current.replace(/^v/, "") },
      versionfilter: { kind: "regex/semver" as const, regex: `^${prefix}${RELEASE}`, pattern: "*" },
      limit: keeps && (keeps === "major" ? `${major}.x` : `${major}.${minor}.x`),
      transformers: [{ find: String.raw`\d+\.\d+\.\d+` }],
    };
    const edits = [editOf(version, { form: "range" })];
    return [{ ...finding, title: `deps: bump ${name} in GitHub workflows`, source, edits }];
  });
}

function problemOf({ text, escaped }: Located): string | undefined {
  if (hasVariable(text)) return IS_VARIABLE;
  if (escaped) return IS_ESCAPED;
  return EXACT.test(text) ? undefined : "it is no exact version, so the action takes the newest that fits";
}
