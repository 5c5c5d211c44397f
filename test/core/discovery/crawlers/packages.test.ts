import { describe, expect, it } from "vitest";
import { discover, found, titles, updated } from "../support.ts";

const sources = async (...args) => (await discover(...args)).dependencies.map(({ source }) => source?.spec);

describe("golang", () => {
  const files = {
    "go.mod": `module example.com/app

go 1.21

toolchain go1.21.5

require (
	example.com/a v1.2.0
	example.com/b/v2 v2.0.0 // keep
	example.com/c v0.0.0-20210101000000-0123456789ab
	example.com/d v1.0.0 // indirect
	example.com/e v0.0.0
)

replace example.com/e => ../e

replace example.com/f v1.0.0 => example.com/fork v1.1.0
`,
  };

  it("finds Go, direct modules and replacements, under Updatecli's names", async () => {
    expect(await found(files, "golang")).toEqual([
      "go.mod:3 go 1.21",
      "go.mod:5 toolchain 1.21.5",
      "go.mod:8 example.com/a v1.2.0",
      "go.mod:9 example.com/b/v2 v2.0.0",
      "go.mod:10 example.com/c v0.0.0-20210101000000-0123456789ab",
      "go.mod:12 example.com/e v0.0.0 (a folder replaces it)",
      "go.mod:17 example.com/fork v1.1.0",
    ]);
    expect(await titles(files, "go")).toEqual(
      expect.arrayContaining([
        "deps(golang): bump Go version",
        "deps(go): bump module example.com/a",
        "deps(go): bump replaced module example.com/fork",
      ]),
    );
  });

  it.each([
    [{ "go.mod": "go 1.21.0\ntoolchain go1.22.1\n" }, "Go refuses it at the toolchain line's version"],
    [{ "go.work": "go 1.21\nuse ./m\n", "m/go.mod": "go 1.21\n" }, "go.work must name the same version or a later one"],
    [{ "go.mod": "require a v1.0.0\nreplace a v1.0.0 => b v1.0.1\n" }, "a replace line applies to this version alone"],
  ])("leaves alone what would break the build in %j", async (given, reason) => {
    expect((await found(given, "golang"))[0]).toContain(`(${reason})`);
  });

  it("finds the module of a tool, though it is indirect", async () => {
    const required = ["x.test/a", "x.test/a/cmd", "x.test/b"].map((name) => `require ${name} v1.0.0 // indirect\n`);
    const text = `${required.join("")}tool (\n\tx.test/a/cmd/lint // not x.test/b\n)\n`;
    expect(await found({ "go.mod": text }, "golang")).toEqual(["go.mod:2 x.test/a/cmd v1.0.0"]);
  });

  it("keeps the go line's precision, and takes no +incompatible version", async () => {
    const versions = {
      go: ["1.22.3"],
      toolchain: ["1.22.3"],
      "example.com/a": ["v1.3.0", "v1.4.0-rc.1", "v3.0.0+incompatible"],
      "example.com/b/v2": ["v2.1.0"],
      "example.com/c": ["v0.0.0-20230101000000-ba9876543210"],
      "example.com/fork": ["v1.2.0"],
    };
    const { "go.mod": text } = await updated(files, "golang", { versions }, { versionfilter: { pattern: "minor" } });
    expect(text).toBe(
      files["go.mod"]
        .replace("go 1.21", "go 1.22")
        .replace("go1.21.5", "go1.22.3")
        .replace("a v1.2.0", "a v1.3.0")
        .replace("v2.0.0", "v2.1.0")
        .replace("20210101000000-0123456789ab", "20230101000000-ba9876543210")
        .replace("fork v1.1.0", "fork v1.2.0"),
    );
  });

  it.each([
    [{ onlygoversion: true }, "go toolchain"],
    [{ only: [{ goversion: ">=1.20" }] }, "go toolchain"],
    [{ only: [{ goversion: "<1.20" }] }, ""],
    [{ only: [{ modules: { "com/[ab]": "" } }] }, "a b/v2"],
    [{ only: [{ modules: { example: ">=2" } }] }, "b/v2"],
    [{ only: [{ replace: true }] }, "fork"],
    [{ onlygomodule: true, ignore: [{ replace: false }] }, "fork"],
    [{ ignore: [{ modules: { example: "" } }] }, "go toolchain"],
  ])("with %j keeps %j", async (settings, names) => {
    const { dependencies } = await discover(files, "golang", settings);
    expect(dependencies.map(({ name }) => name.replace("example.com/", "")).join(" ")).toBe(names);
  });
});

describe("npm", () => {
  const versions = ["1.2.3", "1.2.9", "1.9.0", "2.5.1", "3.0.0-rc.1"];
  const range = async (written, settings) => {
    const files = { "package.json": JSON.stringify({ dependencies: { a: written } }) };
    return JSON.parse((await updated(files, "npm", { versions }, settings))["package.json"]).dependencies.a;
  };

  it.each([
    ["1.2.3", "2.5.1", "2.5.1"],
    ["^1.2.3", "^1.9.0", "^2.5.1"],
    ["~1.2.3", "~1.2.9", "~2.5.1"],
    ["^1.2", "^1.9", "^2.5"],
    ["1.x", "1.x", "2.x"],
    [">=1.2.3", ">=2.5.1", ">=2.5.1"],
    [">=1.2.3 <2", ">=1.9.0 <2", ">=1.9.0 <2"],
    ["< 2 >= 1.2", "< 2 >= 1.9", "< 2 >= 1.9"],
    ["npm:b@^1.2.3", "npm:b@^1.9.0", "npm:b@^2.5.1"],
    ["^1 || ^2", "^1 || ^2", "^1 || ^2"],
  ])("moves %s to %s, and to %s when constraints are ignored", async (written, inRange, beyond) => {
    expect([await range(written), await range(written, { ignoreversionconstraints: true })]).toEqual([inRange, beyond]);
  });

  it("lists what it cannot update, with the reason", async () => {
    const manifest = {
      dependencies: { a: "*", b: "workspace:^", c: "github:o/c", d: "catalog:", e: "next" },
      peerDependencies: { f: "^1" },
      overrides: { g: { ".": "1.0.0", "@s/h": "2.0.0" }, "i@1": "1.2.0" },
      resolutions: { "**/@s/j": "3.0.0" },
      pnpm: { overrides: { "k@1>l": "4.0.0" } },
    };
    const files = { "package.json": JSON.stringify(manifest), "pnpm-workspace.yaml": "catalog:\n  d: ^5.0.0\n" };
    expect((await found(files, "npm")).map((line) => line.replace("package.json:1 ", ""))).toEqual([
      "a * (it takes any version)",
      "b workspace:^ (it is a local package)",
      "c github:o/c (it does not come from the registry)",
      "d catalog: (its version is set elsewhere)",
      'e next ("next" is no range that can be moved)',
      "f ^1 (it states what the package works with, not what is installed)",
      "g 1.0.0",
      "@s/h 2.0.0",
      "i 1.2.0 (it overrides only some versions)",
      "@s/j 3.0.0",
      "l 4.0.0",
      "pnpm-workspace.yaml:2 d ^5.0.0",
    ]);
  });

  it("reads Bun's catalogs, also named ones", async () => {
    const catalogs = (name) => ({ catalog: { [name]: "^1.0.0" }, catalogs: { next: { [`@s/${name}`]: "^2.0.0" } } });
    const files = { "package.json": JSON.stringify({ ...catalogs("a"), workspaces: catalogs("b") }) };
    expect((await discover(files, "npm")).dependencies.map(({ name }) => name)).toEqual(["a", "@s/a", "b", "@s/b"]);
  });

  it("does not look up a package of the same workspace", async () => {
    const uses = '{"dependencies": {"lib": "^1.0.0"}}';
    const files = {
      "package.json": '{"workspaces": ["p/*"]}',
      "p/lib/package.json": '{"name": "lib"}',
      "p/app/package.json": uses,
      "site/package.json": uses,
    };
    expect(await found(files, "npm")).toEqual([
      "p/app/package.json:1 lib ^1.0.0 (it is a local package)",
      "site/package.json:1 lib ^1.0.0",
    ]);
  });

  it("takes registries from the nearest .npmrc, and waits three days by default", async () => {
    const files = {
      ".npmrc": "registry=https://outer.test/\n@s:registry = https://scoped.test/\n",
      "app/.npmrc": "registry=https://inner.test/\r\n@t:registry=https://evil.test/${NPM_TOKEN}\r\n",
      "app/package.json": '{"dependencies": {"a": "1.0.0", "@s/b": "1.0.0", "@t/c": "1.0.0"}}',
    };
    const specs = await sources(files, "npm");
    expect(specs.map(({ url }) => url)).toEqual(["https://inner.test/", "https://scoped.test/", "https://inner.test/"]);
    expect(specs[0].age).toEqual({ minimum: "3d" });
    expect(await titles(files, "npm")).toContain('Bump "@s/b" package version');
  });
});

describe("cargo", () => {
  const files = {
    "Cargo.toml":
      '[workspace]\nmembers = ["crates/*"]\n\n[workspace.dependencies]\nserde = { version = "1.0", features = ["derive"] }\n',
    "crates/app/Cargo.toml": `[package]
name = "app"

[dependencies]
serde.workspace = true
old = { package = "renamed", version = '=1.0.1' } # pinned
core = { path = "../core", version = "1.0.0" }
own = { version = "1", registry = "corp" }

[dev-dependencies.bounded]
version = ">=1.0, <2"

[target.'cfg(unix)'.build-dependencies]
cc = "1.0.1"
`,
  };

  it("finds every table's crates, under Updatecli's names", async () => {
    expect(await titles(files, "cargo")).toEqual([
      'deps(cargo): bump workspace dependency "serde"',
      'deps(cargo): bump dependency "old" for "app" crate',
      undefined,
      undefined,
      'deps(cargo): bump dev dependency "bounded" for "app" crate',
      'deps(cargo): bump build dependency "cc" for "app" crate',
    ]);
    expect((await found(files, "cargo")).slice(1, 4)).toEqual([
      "crates/app/Cargo.toml:6 renamed =1.0.1",
      "crates/app/Cargo.toml:7 core 1.0.0 (it is a local crate)",
      'crates/app/Cargo.toml:8 own 1 (the registry "corp" needs a url or a rootdir in the setting registries)',
    ]);
  });

  it("keeps operators, precision and bounds", async () => {
    const after = await updated(files, "cargo", { versions: ["1.4.0", "2.1.3+build.5"] });
    expect(after["Cargo.toml"]).toContain('version = "2.1", features');
    expect(after["crates/app/Cargo.toml"]).toBe(
      files["crates/app/Cargo.toml"]
        .replace("=1.0.1", "=2.1.3")
        .replace(">=1.0,", ">=1.4,")
        .replace('"1.0.1"', '"2.1.3"'),
    );
  });

  it("takes a registry from the settings or from Cargo's own", async () => {
    const only = [{ registries: ["corp"] }];
    const config = { ".cargo/config.toml": '[registries.corp]\nindex = "sparse+https://corp.test/index/"\n' };
    expect(await sources({ ...files, ...config }, "cargo", { only })).toMatchObject([
      { registry: { url: "sparse+https://corp.test/index/" } },
    ]);
    const registries = { corp: { url: "https://api.test" } };
    expect(await sources(files, "cargo", { only, registries })).toMatchObject([{ registry: registries.corp }]);
  });
});

describe("pyproject", () => {
  const versions = ["1.2.5", "1.9.0", "2.0rc1", "2.4.1", "3.0b1"];

  it.each([
    ["a==1.2.3", "a==2.4.1"],
    ["a[x,y] >= 1.2", "a[x,y] >= 2.4"],
    ["a>=1.2,<2.1", "a>=1.9,<2.1"],
    ["a (<2,!=1.9.0,>=1.2.0)", "a (<2,!=1.9.0,>=1.2.5)"],
    ["a~=1.2", "a~=1.9"],
    ["a~=1.2.0", "a~=1.2.5"],
    ["a==1.*", "a==2.*"],
    ['a>=1.2; os_name == "nt"', 'a>=2.4; os_name == "nt"'],
    ["a==1.2; python_version < '3.9'", "a==1.2; python_version < '3.9'"],
    ["a @ https://example.com/a-1.2.zip", "a @ https://example.com/a-1.2.zip"],
  ])("moves %s to %s", async (before, after) => {
    const project = (requirement) => `[project]\nname = "app"\ndependencies = [${JSON.stringify(requirement)}]\n`;
    expect(await updated({ "pyproject.toml": project(before) }, "pyproject", { versions })).toEqual({
      "pyproject.toml": project(after),
    });
  });

  it("moves equal pins together where a lock file holds one version for all", async () => {
    const files = { "pyproject.toml": '[dependency-groups]\nx = ["a==1.0"]\ny = ["A==1.0"]\n', "uv.lock": "" };
    expect((await discover(files, "pyproject")).dependencies.map(({ edits }) => edits.length)).toEqual([2, 2]);
  });

  it("finds extras, groups and Poetry's tables", async () => {
    const files = {
      "pyproject.toml": `[project]
name = "app"
dependencies = ["a>=1", "local>=1"]
optional-dependencies.docs = ["b==1.0", "app[test]"]
[dependency-groups]
dev = ["c~=1.0", { include-group = "docs" }]
[tool.uv.sources]
local = { workspace = true }
[tool.poetry.group.lint.dependencies]
d = { version = "^1.0", source = "corp" }
[[tool.poetry.source]]
name = "corp"
url = "https://corp.test/simple"
priority = "explicit"
`,
    };
    expect((await titles(files, "python/uv")).filter(Boolean)).toEqual([
      'deps(pypi): bump "a" for "app" project',
      'deps(pypi): bump "b" [docs] for "app" project',
      'deps(pypi): bump "c" [dev] for "app" project',
      'deps(pypi): bump "d" [lint] for "app" project',
    ]);
    expect((await sources(files, "pyproject")).filter(Boolean).map(({ url }) => url)).toEqual([
      undefined,
      undefined,
      undefined,
      "https://corp.test/simple",
    ]);
  });
});

it.each([
  ['[[tool.poetry.source]]\nname = "own"', "", "https://own.test/simple/"],
  ['[[tool.poetry.source]]\npriority = "explicit"', "", undefined],
  ['[[tool.pdm.source]]\nname = "pypi"', "", "https://own.test/simple/"],
  ["[[tool.uv.index]]", "https://own.test/simple", "https://own.test/simple/"],
  ["[[tool.uv.index]]", "https://pypi.org/simple", undefined],
])("a Python package under %j, locked from %j, is looked up in %s", async (index, origin, url) => {
  const files = {
    "pyproject.toml": `[project]\ndependencies = ["a>=1"]\n${index}\nurl = "https://own.test/simple/"\n`,
    ...(origin && { "uv.lock": `[[package]]\nname = "a"\nversion = "1"\nsource = { registry = "${origin}" }\n` }),
  };
  expect((await discover(files, "pyproject")).dependencies[0].source.spec.url).toBe(url);
});
