import { build } from "esbuild";
import { expect, test } from "vitest";

const PARSERS = /node_modules\/(@rgrove\/parse-xml|toml-eslint-parser|jsonc-parser)\//;

test("a format's parser loads only with the kinds that use it", async () => {
  const { inputs } = (
    await build({
      entryPoints: ["core/kinds/registry.ts"],
      bundle: true,
      platform: "node",
      write: false,
      metafile: true,
    })
  ).metafile;
  const loadedWith = (entry) => {
    const files = new Set([entry]);
    for (const file of files) {
      for (const { path, kind, external } of inputs[file].imports) {
        if (!external && kind !== "dynamic-import") files.add(path);
      }
    }
    return [...new Set([...files].flatMap((file) => PARSERS.exec(file)?.[1] ?? []))];
  };
  const kinds = inputs["core/kinds/registry.ts"].imports.map(({ path }) => [path.split(/[/.]/)[2], loadedWith(path)]);
  expect(loadedWith("core/kinds/registry.ts")).toEqual([]);
  expect(Object.fromEntries(kinds.filter(([, parsers]) => parsers.length > 0))).toEqual({
    dockerfile: ["jsonc-parser"],
    jenkins: ["@rgrove/parse-xml"],
    json: ["jsonc-parser"],
    maven: ["@rgrove/parse-xml"],
    toml: ["toml-eslint-parser"],
    xml: ["@rgrove/parse-xml"],
  });
});
