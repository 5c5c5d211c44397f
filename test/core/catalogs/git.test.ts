import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readGitTags } from "../../../core/catalogs/git/index.ts";
import { LsRefsParser, parseAdvertisement } from "../../../core/catalogs/git/packets.ts";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import { tempFolder } from "../../support/folders.ts";
import { cleanEnv } from "../../support/processes.ts";
import { useGitHub } from "./support.ts";

describe("a git URL or path", () => {
  const world = useGitHub();
  const read = (place, env) => readGitTags(place, { http: createHttpClient(), env: cleanEnv(env) });
  const url = () => `${world.github.url}/acme/tool.git`;

  function addTool(settings) {
    const repository = world.add({ tags: ["v1", { name: "v2", annotated: true, date: "2024-01-01" }], ...settings });
    return { repository, tags: ["v1", "v2"].map((name) => ({ name, sha: repository.resolve(`${name}^{}`) })) };
  }

  it.each(["version=0", "version=1"])("is read from a server that speaks only %s", async (protocol) => {
    const { tags } = addTool();
    world.github.intercept = ({ headers }) => {
      headers["git-protocol"] = protocol;
    };
    expect(await read(url())).toEqual(tags);
    expect(world.taken()).toHaveLength(2);
  });

  it("is read from a server that redirects only the GET", async () => {
    const { tags } = addTool();
    world.github.intercept = ({ method, path }) => {
      if (!path.startsWith("/old/")) return undefined;
      const location = `${url()}/info/refs?service=git-upload-pack`;
      return method === "GET" ? { status: 302, headers: { location } } : { status: 404 };
    };
    expect(await read(`${world.github.url}/old/`)).toEqual(tags);
  });

  it("gets GITHUB_TOKEN only when it is on the configured server", async () => {
    const { tags } = addTool({ private: true });
    const GITHUB_TOKEN = world.github.addToken("own-token");
    await expect(read(url(), { GITHUB_TOKEN })).rejects.toMatchObject({ fault: "denied" });
    expect(world.taken().filter(({ headers }) => headers.authorization)).toEqual([]);
    expect(await read(url(), { GITHUB_TOKEN, ...world.github.env })).toEqual(tags);
  });

  it("may hold credentials, which errors leave out", async () => {
    const { tags } = addTool({ private: true });
    world.github.addToken("p@ss/word");
    expect(await read(url().replace("//", "//me:p%40ss%2Fword@"))).toEqual(tags);
    const error = await read(url().replace("//", "//me:mistyped@")).catch((error) => error);
    expect(error.fault).toBe("denied");
    expect(error.message).not.toContain("mistyped");
  });

  it("goes through git when it is a file URL or a folder, which gives dates too", async () => {
    const { repository, tags } = addTool();
    expect(await read(pathToFileURL(repository.directory).href)).toEqual(tags);
    expect((await read(repository.directory))[1]).toEqual({ ...tags[1], date: Date.parse("2024-01-01") });
  });

  it("is not found when it is no repository, and is never taken for an option", async () => {
    for (const place of [tempFolder(), `${tempFolder()}/none`]) {
      await expect(read(place)).rejects.toMatchObject({ fault: "not-found" });
    }
    await expect(read("--help")).rejects.toThrow("the tags of --help cannot be read");
  });
});

describe("packets", () => {
  const packet = (line) => (Buffer.byteLength(line) + 4).toString(16).padStart(4, "0") + line;
  const sha = fc.stringMatching(/^[0-9a-f]{40}$/);
  const name = fc.string({ unit: fc.constantFrom(..."av1./-é😀\u2028"), minLength: 1 });
  const tags = fc.array(fc.record({ name, sha }), { maxLength: 5 });
  const encode = (list) =>
    Buffer.from(
      `${list.map((tag) => packet(`${"0".repeat(40)} refs/tags/${tag.name} peeled:${tag.sha}\n`)).join("")}0000`,
    );

  function parseLsRefs(body, known, chunkSize = body.length) {
    const parser = new LsRefsParser(known);
    for (let at = 0; at < body.length; at += chunkSize) parser.push(body.subarray(at, at + chunkSize));
    return parser.end();
  }

  it("give back what was encoded, in chunks of any size and whatever was known before", () => {
    fc.assert(
      fc.property(tags, tags, fc.integer({ min: 1, max: 300 }), (list, other, size) => {
        for (const known of [other, list]) expect(parseLsRefs(encode(list), known, size)).toEqual(list);
      }),
      { seed: 1 },
    );
  });

  it("are refused when cut at any byte", () => {
    fc.assert(
      fc.property(tags, fc.nat(), (list, at) => {
        const body = encode(list);
        expect(() => parseLsRefs(body.subarray(0, at % body.length))).toThrow("cut off");
      }),
      { seed: 2 },
    );
  });

  it("fail only as a bad reply when damaged", () => {
    fc.assert(
      fc.property(tags, fc.nat(), fc.nat(255), (list, at, byte) => {
        const body = encode(list);
        body[at % body.length] = byte;
        for (const parse of [parseLsRefs, parseAdvertisement]) {
          try {
            parse(body);
          } catch (error) {
            expect(error.fault).toBe("bad-reply");
          }
        }
      }),
      { seed: 3, numRuns: 500 },
    );
  });

  it("leave out other refs, and pass on the server's error", () => {
    expect(parseLsRefs(Buffer.from(`${packet(`${"a".repeat(40)} refs/heads/main\n`)}0000`))).toEqual([]);
    expect(() => parseLsRefs(Buffer.from(packet("ERR over quota\n")))).toThrow("over quota");
  });
});
