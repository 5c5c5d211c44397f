/** Each package manager locks a project, Bumpline updates it, and the manager confirms that the lock file is in step. */
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { startCrates } from "../stand-ins/crates.ts";
import { serve } from "../stand-ins/serve.ts";
import { startTerraformRegistry } from "../stand-ins/terraform.ts";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { bumpline, runProgram } from "../support/processes.ts";
import { zipOf } from "../support/zip.ts";
import { forFile, LOGIN, startNpmRegistry } from "./start/index.ts";
import { findProgram, TOOLS } from "./tools.ts";

const VERSIONS = ["1.0.0", "1.1.0", "1.2.0"];
/** Lower than the newest, so that a tool which is left to itself locks another. */
const CHOSEN = { versionfilter: { kind: "semver", pattern: "<1.2" } };

/** Go, Cargo and Terraform are too large to install for this. */
function withProgram(name) {
  if (!findProgram(name)) console.warn(`${name} is not installed, so its lock file is not checked`);
  return it.skipIf(!findProgram(name));
}

function openProject(files, variables = {}, programs = {}) {
  const [cwd, bin] = [tempFolder(files), tempFolder()];
  for (const [name, path] of Object.entries(programs)) symlinkSync(path, join(bin, name));
  const env = { HOME: tempFolder(), PATH: `${bin}:${join(TOOLS, "python/bin")}:${process.env.PATH}`, ...variables };
  return {
    cwd,
    read: (path) => readFileSync(join(cwd, path), "utf8"),
    async sh(script) {
      const { code, stdout, stderr } = await runProgram("sh", ["-ec", script], { cwd, env });
      expect(code, stdout + stderr).toBe(0);
    },
    apply(crawlers) {
      writeFiles(cwd, { "update.yaml": JSON.stringify({ name: "Update", autodiscovery: { crawlers } }) });
      return bumpline(["apply", "-c", "update.yaml", "--json"], { cwd, env });
    },
    /** Applies the crawler, and checks that a second run changes nothing. */
    async update(crawlers) {
      for (const changes of [true, false]) {
        const { code, stdout, stderr } = await this.apply(crawlers);
        const hasChanged = JSON.parse(stdout).pipelines.some(({ result }) => result === "changed");
        expect([code, hasChanged], stdout + stderr).toEqual([0, changes]);
      }
    },
  };
}

const npmRegistry = await forFile(startNpmRegistry());

describe("JavaScript", async () => {
  const trace = join(tempFolder(), "ran");
  const scripts = { preinstall: `touch ${trace}`, postinstall: `touch ${trace}` };
  const login = `//127.0.0.1:${npmRegistry.port}/:_auth=${btoa(`${LOGIN.username}:${LOGIN.password}`)}`;
  for (const version of VERSIONS) {
    await npmRegistry.npm(["publish"], login, { "package.json": JSON.stringify({ name: "tool", version, scripts }) });
  }
  const variables = {
    npm_config_registry: npmRegistry.url,
    YARN_NPM_REGISTRY_SERVER: npmRegistry.url,
    YARN_UNSAFE_HTTP_WHITELIST: "127.0.0.1",
    YARN_ENABLE_TELEMETRY: "0",
    YARN_NPM_MINIMAL_AGE_GATE: "0",
  };
  const member = (range) =>
    `{\n  "name": "app",\n  "version": "1.0.0",\n  "devDependencies": {\n    "tool": "${range}"\n  }\n}\n`;

  it.each([
    ["npm", "", "package-lock.json", "install --ignore-scripts --no-audit", "ci --ignore-scripts --no-audit"],
    [
      "pnpm",
      "pnpm/bin/pnpm.cjs",
      "pnpm-lock.yaml",
      "install --lockfile-only --ignore-scripts",
      "install --frozen-lockfile --ignore-scripts",
    ],
    ["yarn", "yarn/bin/yarn.js", "yarn.lock", "install --ignore-scripts", "install --frozen-lockfile --ignore-scripts"],
    [
      "yarn",
      "@yarnpkg/cli-dist/bin/yarn.js",
      "yarn.lock",
      "install --mode=skip-build",
      "install --immutable --mode=skip-build",
    ],
    ...(findProgram("bun")
      ? [["bun", "", "bun.lock", "install --ignore-scripts", "install --frozen-lockfile --ignore-scripts"]]
      : []),
  ])("%s %s refreshes a workspace's %s", async (tool, program, lockFile, install, verify) => {
    const files = {
      "package.json": `${JSON.stringify({ name: "root", private: true, workspaces: ["app"], scripts }, null, 2)}\n`,
      "app/package.json": member("1.0.0"),
      ...(tool === "pnpm" && { "pnpm-workspace.yaml": "packages: [app]\n" }),
    };
    const own = program.startsWith("yarn/") ? { YARN_REGISTRY: npmRegistry.url } : {};
    const project = openProject(
      files,
      { ...variables, ...own },
      program ? { [tool]: join(TOOLS, "node_modules", program) } : {},
    );
    await project.sh(`${tool} ${install}; rm -rf node_modules app/node_modules`);
    writeFiles(project.cwd, { "app/package.json": member("^1.0.0") });

    await project.update({ npm: { ...CHOSEN, age: {} } });
    expect([project.read("package.json"), project.read("app/package.json")]).toEqual([
      files["package.json"],
      member("^1.1.0"),
    ]);
    const lock = project.read(lockFile);
    expect(lock).toContain("^1.1.0");
    expect(lock).toMatch(/tool(-|@|@npm:)1\.1\.0/);
    expect(lock).not.toMatch(/tool(-|@|@npm:)1\.2\.0/);
    expect(existsSync(join(project.cwd, "node_modules/tool"))).toBe(false);
    await project.sh(`${tool} ${verify}`);
    expect([project.read(lockFile), existsSync(trace)]).toEqual([lock, false]);
  });
});

describe("Python", async () => {
  const wheel = (version) =>
    zipOf({
      [`tool-${version}.dist-info/METADATA`]: `Metadata-Version: 2.1\nName: tool\nVersion: ${version}\n`,
      [`tool-${version}.dist-info/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
      [`tool-${version}.dist-info/RECORD`]: "",
    });
  const trace = join(tempFolder(), "ran");
  const sourcePackage = zipOf({
    "built-2.0/pyproject.toml": '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n',
    "built-2.0/backend.py": `open("${trace}", "w")\n`,
  });
  const index = await forFile(
    serve(({ path }) => {
      const [, version] = /^\/tool-([\d.]+)-py3-none-any\.whl$/.exec(path) ?? [];
      const links = VERSIONS.map((one) => `<a href="/tool-${one}-py3-none-any.whl">tool-${one}-py3-none-any.whl</a>`);
      if (path === "/simple/tool/") return { headers: { "content-type": "text/html" }, body: links.join("\n") };
      if (path === "/simple/built/")
        return { headers: { "content-type": "text/html" }, body: '<a href="/built-2.0.zip">built-2.0.zip</a>' };
      if (path === "/built-2.0.zip") return { body: sourcePackage };
      return version && { body: wheel(version) };
    }),
  );
  const url = `${index.url}/simple`;
  const SOURCES = {
    uv: `[[tool.uv.index]]\nurl = "${url}"\ndefault = true`,
    poetry: `[[tool.poetry.source]]\nname = "own"\nurl = "${url}"\npriority = "primary"`,
  };
  const pyproject = (tool, requirement) =>
    `[project]\nname = "app"\nversion = "1"\nrequires-python = ">=3.9"\ndependencies = ["${requirement}"]\n${SOURCES[tool]}\n`;

  it.each([
    ["uv", "tool>=1.0", "tool>=1.1"],
    ["uv", "tool", "tool"],
    ["poetry", "tool==1.0.0", "tool==1.1.0"],
    ["poetry", "tool (>=1.0,<2)", "tool (>=1.1,<2)"],
    ["poetry", "tool>=1", "tool>=1"],
  ])("%s follows %s to %s", async (tool, before, after) => {
    const variables = { POETRY_KEYRING_ENABLED: "false" };
    const project = openProject({ "pyproject.toml": pyproject(tool, "tool==1.0.0") }, variables);
    await project.sh(`${tool} lock`);
    writeFiles(project.cwd, { "pyproject.toml": pyproject(tool, before) });
    await project.update({ pyproject: { versionfilter: { kind: "pep440", pattern: "<1.2" } } });
    expect(project.read("pyproject.toml")).toBe(pyproject(tool, after));
    expect(project.read(`${tool}.lock`)).toContain('name = "tool"\nversion = "1.1.0"');
    await project.sh(tool === "poetry" ? "poetry check --lock" : `${tool} lock --check`);
  });

  it.each(["uv", "poetry"])("%s runs no code of a source package", async (tool) => {
    const project = openProject(
      { "pyproject.toml": pyproject(tool, "tool==1.0.0") },
      { POETRY_KEYRING_ENABLED: "false" },
    );
    await project.sh(`${tool} lock`);
    writeFiles(project.cwd, { "pyproject.toml": pyproject(tool, "built>=1.0") });
    const { stdout } = await project.apply({ pyproject: {} });
    expect([project.read("pyproject.toml"), existsSync(trace)]).toEqual([pyproject(tool, "built>=1.0"), false]);
    expect(stdout).toContain("is left as it was");
  });
});

withProgram("go")("Go tidies go.sum and vendor", async () => {
  const goMod = (name) => `module ${name}\n\ngo 1.21\n`;
  const proxy = await serve(({ path }) => {
    const [, name, version, type] = /^\/(.+)\/@v\/(?:list|(.+)\.(\w+))$/.exec(path) ?? [];
    if (!version) return { body: VERSIONS.map((one) => `v${one}\n`).join("") };
    const zip = zipOf({
      [`${name}@${version}/go.mod`]: goMod(name),
      [`${name}@${version}/a.go`]: `package tool // ${version}\n`,
    });
    return type === "info" ? { json: { Version: version } } : { body: type === "mod" ? goMod(name) : zip };
  });
  const requiring = (version) => `${goMod("example.com/app")}\nrequire example.com/tool ${version} // why\n`;
  const files = { "go.mod": requiring("v1.0.0"), "app.go": 'package app\n\nimport _ "example.com/tool"\n' };
  const project = openProject(files, {
    GOPROXY: proxy.url,
    GOSUMDB: "off",
    GOFLAGS: "-modcacherw",
    GOTOOLCHAIN: "local",
  });
  await project.sh("go mod tidy; go mod vendor");
  await project.update({ golang: { ...CHOSEN, onlygomodule: true } });
  expect([project.read("go.mod"), project.read("vendor/example.com/tool/a.go")]).toEqual([
    requiring("v1.1.0"),
    "package tool // v1.1.0\n",
  ]);
  await project.sh("go mod tidy -diff; go list ./...").finally(proxy.close);
});

withProgram("cargo").each([
  ["1", "1"],
  ["1.0.0", "1.1.0"],
])("Cargo follows %s to %s in a workspace", async (before, after) => {
  const registry = await startCrates({
    tool: { versions: Object.fromEntries(VERSIONS.map((one) => [one, "2021-01-01T00:00:00Z"])) },
  });
  const crate = (range) => `[package]\nname = "app"\nversion = "0.1.0"\n\n[dependencies]\ntool = "${range}"\n`;
  const files = {
    "Cargo.toml": '[workspace]\nmembers = ["app"]\n',
    ".cargo/config.toml": `[source.crates-io]\nreplace-with = "own"\n[source.own]\nregistry = "sparse+${registry.url}/index/"\n`,
    "app/Cargo.toml": crate("=1.0.0"),
    "app/src/lib.rs": "",
  };
  const project = openProject(files, { RUSTUP_HOME: process.env.RUSTUP_HOME ?? join(process.env.HOME, ".rustup") });
  await project.sh("cargo generate-lockfile");
  writeFiles(project.cwd, { "app/Cargo.toml": crate(before) });
  await project.update({ cargo: CHOSEN });
  expect(project.read("app/Cargo.toml")).toBe(crate(after));
  expect(project.read("Cargo.lock")).toContain('name = "tool"\nversion = "1.1.0"');
  await project.sh("cargo update --workspace --locked").finally(registry.close);
});

withProgram("terraform")("Terraform takes the lock file as it is", async () => {
  const registry = await startTerraformRegistry({ "acme/tool": ["1.0.0", "1.1.0"] }, { deflate: true });
  const requiring = (version) =>
    `terraform {\n  required_providers {\n    tool = { source = "${registry.host}/acme/tool", version = "${version}" }\n  }\n}\n`;
  const project = openProject(
    { "main.tf": requiring("~> 1.0.0, >= 0.9, != 1.0.5") },
    { SSL_CERT_FILE: registry.certificateFile, CHECKPOINT_DISABLE: "1" },
  );
  // Terraform takes a registry's packages only with a signature, so it reads the same ones from a folder.
  const platforms = ["linux_amd64", "linux_arm64", "darwin_amd64", "darwin_arm64"];
  const mirror = tempFolder();
  for (const [version, platform] of ["1.0.0", "1.1.0"].flatMap((one) => platforms.map((other) => [one, other]))) {
    const path = `${registry.host}/acme/tool/terraform-provider-tool_${version}_${platform}.zip`;
    writeFiles(mirror, { [path]: registry.archive("tool", version, platform) });
  }
  const lock = `terraform providers lock -fs-mirror=${mirror} ${platforms.map((one) => `-platform=${one}`).join(" ")}`;
  await project.sh(lock);
  await project.update({ terraform: {} });
  expect(project.read("main.tf")).toBe(requiring("~> 1.1.0, >= 0.9, != 1.0.5"));
  const written = project.read(".terraform.lock.hcl");
  await project
    .sh(`terraform init -lockfile=readonly -plugin-dir=${mirror}; rm .terraform.lock.hcl; ${lock}`)
    .finally(registry.close);
  // From a folder, Terraform records no zh: checksums.
  expect(project.read(".terraform.lock.hcl")).toBe(written.replace(/.*"zh:.*\n/g, ""));
});

withProgram("terraform")("Terraform locks the provider that a module's new version needs", async () => {
  const mirror = tempFolder();
  for (const platform of ["linux_amd64", "linux_arm64", "darwin_amd64", "darwin_arm64"]) {
    const path = `tf.test/acme/tool/terraform-provider-tool_1.0.0_${platform}.zip`;
    writeFiles(mirror, { [path]: zipOf({ "terraform-provider-tool_v1.0.0": "" }) });
  }
  const source = openProject({ "main.tf": "" });
  const release = (tag) =>
    source.sh(`git init -q; git add .; git -c user.name=a -c user.email=a@a.test commit -qm a; git tag ${tag}`);
  await release("v1.0.0");
  writeFiles(source.cwd, {
    "main.tf": 'terraform {\nrequired_providers {\ntool = { source = "tf.test/acme/tool" }\n}\n}\n',
  });
  await release("v1.1.0");
  const using = (tag) => `module "m" {\n  source = "git::file://${source.cwd}?ref=${tag}"\n}\n`;
  const project = openProject(
    { "env/main.tf": using("v1.0.0"), "env/.terraform.lock.hcl": "" },
    { TF_CLI_ARGS_init: `-plugin-dir=${mirror}`, CHECKPOINT_DISABLE: "1" },
  );
  await project.update({ terraform: { ignore: [{ providers: { "tf.test/acme/tool": "" } }] } });
  expect([project.read("env/main.tf"), existsSync(join(project.cwd, "env/.terraform"))]).toEqual([
    using("v1.1.0"),
    false,
  ]);
  await project.sh("terraform -chdir=env init -lockfile=readonly");
});
