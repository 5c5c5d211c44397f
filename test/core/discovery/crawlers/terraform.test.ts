import { afterAll, describe, expect, it } from "vitest";
import { startTerraformRegistry } from "../../../stand-ins/terraform.ts";
import { runManifests } from "../../../support/manifests.ts";
import { DIGEST, discover, found, titles, updated } from "../support.ts";

describe("terraform", () => {
  it.each([
    ["~> 4.0", "~> 5.31"],
    ["~> 4.1.0", "~> 5.31.2"],
    ["4.1", "5.31.2"],
    ["= 4.1.0", "= 5.31.2"],
    [">= 4.0, < 5.0", ">= 4.9, < 5.0"],
    ["~> 4.0, != 5.31.2", "~> 4.9, != 5.31.2"],
    ["< 5", "< 5"],
  ])("moves %s to %s", async (before, after) => {
    const files = (version) => ({
      "main.tf": `terraform {
  required_providers {
    aws = { "version" : "${version}", source = "hashicorp/aws" }
    old = "${version}"
  }
}
module "vpc" {
  source  = "acme/vpc/aws//modules/endpoints"
  version = "${version}" # why
}
`,
    });
    expect(await updated(files(before), "terraform", { versions: ["4.9.1", "5.31.2", "6.0.0-beta1"] })).toEqual(
      files(after),
    );
  });

  it.each([
    ["github.com/o/r?ref=v1.0.0", "https://github.com/o/r"],
    ["git::https://git.test/o/r.git//sub/dir?depth=1&ref=v1.0.0", "https://git.test/o/r.git"],
    ["git@github.com:o/r.git//sub?ref=v1.0.0", "git@github.com:o/r.git"],
    ["git::ssh://git@git.test:22/o/r?ref=v1.0.0//sub", "ssh://git@git.test:22/o/r"],
  ])("follows the tag of %s", async (source, url) => {
    const files = {
      "main.tf": `module "m" {\n  source = "${source}"\n}\nmodule "local" {\n  source = "./modules/a/b"\n}\n`,
    };
    expect((await discover(files, "terraform")).dependencies).toMatchObject([{ source: { spec: { url } } }]);
    const after = await updated(files, "terraform", { versions: ["v1.1.0", "v2", "2.0.0"] });
    expect(after["main.tf"]).toBe(files["main.tf"].replace("v1.0.0", "v1.1.0"));
  });

  it("finds the charts and images of resources, also through locals", async () => {
    const text = `locals { web = "1.2.3" }
resource "helm_release" "web" {
  repository = "https://charts.test"
  chart      = "web"
  version    = local.web
}
resource "kubernetes_pod" "job" {
  spec {
    container { image = "alpine:3.18" }
  }
}
`;
    expect(await found({ "main.tf": text }, "terraform")).toEqual(["main.tf:1 web 1.2.3", "main.tf:9 alpine 3.18"]);
  });
});

describe("terraform with a lock file", async () => {
  const registry = await startTerraformRegistry({ "acme/cloud": ["1.2.0", "1.9.0", "2.3.0"] }, { deflate: true });
  afterAll(registry.close);
  const source = `${registry.host}/acme/cloud`;
  const requiring = (version) =>
    `terraform {\n  required_providers {\n    cloud = { source = "${source}", version = "${version}" }\n  }\n}\n`;
  const lock = (constraints, version = "1.2.0") =>
    `provider "${source}" {\n  version     = "${version}"\n  constraints = "${constraints}"\n  hashes = [\n    "h1:old",\n  ]\n}\n`;
  const apply = (files, platforms = "linux_amd64") =>
    runManifests(`name: all\nautodiscovery: { crawlers: { terraform: { platforms: [${platforms}] } } }`, {
      files,
      env: { SSL_CERT_FILE: registry.certificateFile },
    });
  const LOCK = ".terraform.lock.hcl";

  it.each([
    ["~> 1.2", "~> 1.2", "~> 2.3", "2.3.0", "~> 2.3"],
    ["= 1.2.0", ">= 1.0.0, 1.2.0, != 1.9.0", "= 2.3.0", "2.3.0", ">= 1.0.0, != 1.9.0, 2.3.0"],
    [">= 1.0", ">= 1.0.0", ">= 1.0", "2.3.0", ">= 1.0.0"],
    ["~> 1.2", "~> 1.0, ~> 1.2", "~> 1.9", "1.9.0", "~> 1.0, ~> 1.9"],
  ])("moves %s, locked with %s, to %s at %s", async (declared, recorded, next, version, nextRecorded) => {
    const { read, report } = await apply({ "main.tf": requiring(declared), [LOCK]: lock(recorded) });
    expect(read("main.tf")).toBe(requiring(next));
    expect(read(LOCK).split("hashes")[0]).toBe(lock(nextRecorded, version).split("hashes")[0]);
    expect(read(LOCK).match(/"(h1|zh):/g)).toEqual(['"h1:', ...Array(5).fill('"zh:')]);
    expect(report.pipelines.filter(({ result }) => result === "changed").map(({ name }) => name)).toEqual([
      `Bump Terraform provider ${source} version`,
    ]);
  });

  it("leaves alone a pin in a module that two configurations share, and stays within it", async () => {
    const using = 'module "m" {\n  source = "../shared"\n}\n';
    const roots = ["a", "b"].flatMap((root) => [
      [`${root}/main.tf`, using],
      [`${root}/${LOCK}`, lock("~> 1.2")],
    ]);
    const { read } = await apply({ "shared/main.tf": requiring("~> 1.2"), ...Object.fromEntries(roots) });
    expect(read("shared/main.tf")).toBe(requiring("~> 1.2"));
    for (const root of ["a", "b"]) expect(read(`${root}/${LOCK}`)).toContain('"1.9.0"\n  constraints = "~> 1.2"');
  });

  it("keeps within a ~> that a remote module may have too", async () => {
    const module = 'module "m" {\n  source = "https://files.test/m.zip"\n}\n';
    const { read } = await apply({ "main.tf": requiring("~> 1.2") + module, [LOCK]: lock("~> 1.2") });
    expect(read("main.tf")).toBe(requiring("~> 1.9") + module);
  });

  it("changes neither file when a package cannot be had", async () => {
    const files = { "main.tf": requiring("~> 1.2"), [LOCK]: lock("~> 1.2") };
    const { read, steps } = await apply(files, "plan9_arm");
    expect([steps.edit.result, read("main.tf"), read(LOCK)]).toEqual(["failed", ...Object.values(files)]);
  });

  it("downloads nothing when the lock file is current", async () => {
    registry.requests.length = 0;
    expect((await apply({ [LOCK]: lock(">= 1.0.0", "2.3.0") })).steps.edit.result).toBe("success");
    expect(registry.requests.map(({ path }) => path)).toEqual([
      "/.well-known/terraform.json",
      "/v1/providers/acme/cloud/versions",
    ]);
  });
});

describe("terragrunt", () => {
  const unit = (source, locals = "") => ({
    "app/terragrunt.hcl": `locals {\n${locals}\n}\nterraform {\n  source = ${source}\n}\n`,
  });

  it.each([
    ['"tfr:///acme/vpc/aws?version=1.0.0"', "", "acme/vpc/aws"],
    [
      '"tfr://registry.opentofu.org/acme/vpc/aws//sub?version=${local.v}"',
      'v = "1.0.0"',
      "registry.opentofu.org/acme/vpc/aws",
    ],
    ["local.source", 'source = "git::https://git.test/o/r.git//sub?ref=v1.0.0"', "git.test/o/r.git"],
    ['"${local.base}?ref=v${local.v}"', 'base = "git@git.test:o/r.git"\nv = "1.0.0"', "git.test:o/r.git"],
  ])("updates %s", async (source, locals, module) => {
    const files = unit(source, locals);
    expect(await titles(files, "terragrunt")).toEqual([`Bump Terragrunt module ${module} version`]);
    const after = await updated(files, "terragrunt", { versions: [source.includes("tfr") ? "1.1.0" : "v1.1.0"] });
    expect(after).toEqual(unit(source.replace("1.0.0", "1.1.0"), locals.replace("1.0.0", "1.1.0")));
  });

  it("holds back a module beside a lock file, unless modules are trusted", async () => {
    const files = { ...unit('"tfr:///acme/vpc/aws?version=1.0.0"'), "app/.terraform.lock.hcl": "" };
    expect(await found(files, "terragrunt")).toEqual([expect.stringContaining("would run Terragrunt's hooks")]);
    expect(await found(files, "terragrunt", { trustmodules: true })).toEqual([
      "app/terragrunt.hcl:5 acme/vpc/aws 1.0.0",
    ]);
  });

  it.each([
    ["tfr:///acme", "", 1],
    ["tfr://registry.terraform.io", "", 1],
    ["tfr:///acme/vp", "", 0],
    ["tfr:///acme/vpc/aws", ">=2", 0],
  ])("the rule %s: %j keeps %d", async (rule, constraint, count) => {
    const files = unit('"tfr:///acme/vpc/aws?version=1.0.0"');
    expect(await found(files, "terragrunt", { only: [{ modules: { [rule]: constraint } }] })).toHaveLength(count);
  });
});

describe("nomad", () => {
  const task = (name, driver, image) =>
    `    task "${name}" {\n      driver = "${driver}"\n      config { image = "${image}" }\n    }\n`;
  const job = (tag, fallback) => ({
    "web.nomad": `variable "tag" { default = "${fallback}" }\njob "web" {\n  group "g" {\n${task("a", "docker", `nginx:${tag}`)}${task("b", "podman", "redis:${var.tag}")}${task("c", "qemu", "disk.img")}  }\n}\n`,
  });

  it("updates images, also in a variable's default", async () => {
    const files = job("1.0-alpine", "1.0");
    expect(await updated(files, "nomad", { versions: ["1.1", "1.2-alpine"] })).toEqual(
      job(`1.2-alpine@${DIGEST}`, "1.1"),
    );
    expect(await titles(files, "nomad", { only: [{ jobs: ["web"], images: ["nginx:1"] }] })).toEqual([
      'deps(nomad): update Docker image digest "nginx"',
    ]);
  });
});
