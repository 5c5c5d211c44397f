/** The files of generated cases: for each kind, the ordinary ways to hold one value, and the spec that finds it. */
import { parseXml } from "@rgrove/parse-xml";
import { getStaticTOMLValue, parseTOML } from "toml-eslint-parser";
import { parseAllDocuments } from "yaml";

const quoted = JSON.stringify;
const isWord = (value) => /^[\w][\w.+/@:-]*$/.test(value);
const isNumber = (value) => /^[1-9]\d*(\.\d*[1-9])?$/.test(value);
const isLine = (value) => !value.includes("\n");
const escapeXml = (value) => value.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

function yaml(value, pick) {
  const scalar = pick([
    quoted(value),
    ...(isLine(value) ? [`'${value.replaceAll("'", "''")}'`] : []),
    ...(isWord(value) ? [value, value, `${value} # pinned`] : []),
  ]);
  const [text, key] = pick([
    [`v: ${scalar}\nw: x\n`, pick(["$.v", "v"])],
    [`---\n# note\nimage:\n  name: app\n\n  tag: ${scalar}\n`, "$.image.tag"],
    [`list:\n- name: a\n  v: x\n- name: b\n  v: ${scalar}\n`, "$.list[1].v"],
    [`labels:\n  app.io/version: ${scalar}\n`, pick(["$.labels.'app.io/version'", "labels.app\\.io/version"])],
    [`v: ${scalar}\n---\nv: ${scalar}\n`, "$.v"],
    [`list:\n  - v: ${scalar}\n  - v: ${scalar}\n`, pick(["$.list[*].v", "$.list[0].v"])],
    [`a:\n  b:\n  ${pick(["[]", "{}", "|\n    text"])}\nv: ${scalar}\n`, "$.v"],
    [`a: &a x\nv: ${scalar}\n---\nb: *a\nv: ${scalar}\n`, "$.v"],
    [`v: ${pick(["!Ref", "!!str", "&v"])} ${scalar}\nw: x\n`, "$.v"],
    [`image: {name: app, tag: ${quoted(value)}}\n`, "$.image.tag"],
    [`base: &base x\nother: *base\nv: ${scalar}\n`, "$.v"],
    ...(isWord(value) ? [[`v: ${pick(["|", "|-", ">-"])}\n  ${value}\nw: x\n`, "$.v"]] : []),
  ]);
  // Updatecli's yamlpath engine never returns from a file that it cannot parse.
  const engine = pick([undefined, undefined, /^ {2}[[{]/m.test(text) ? undefined : "yamlpath"]);
  return { name: "f.yaml", text, spec: { key, engine } };
}

function selected(name, layouts, pick) {
  const [text, ...keys] = pick(layouts);
  const version = pick([0, 0, 1, 2]);
  return {
    name,
    text,
    spec: { key: keys[version] ?? keys[0], ...(version > 0 && { engine: `dasel/v${version + 1}` }) },
  };
}

function json(value, pick) {
  const v = isNumber(value) ? pick([value, quoted(value)]) : quoted(value);
  const layouts = [
    [`{"v": ${v}, "w": "x"}\n`, pick(["v", ".v"]), "v", "v"],
    [`{\n\t"b": {\n\t\t"v": ${v}\n\t},\n\t"a": [true, null]\n}\n`, "b.v"],
    [`{"list": [{"v": "x"}, {"v": ${v}}]}\n`, "list.[1].v", "list.[1].v", "list[1].v"],
    [`{"a": {"v": ${v}}}\n`, "a.v", "a.v", pick(["b ?? a.v", 'a.v ?? "x"', "..v[0]", "a..v[0]"])],
    [`{"a.b": ${v}}\n`, "a\\.b", "a\\.b", '$this["a.b"]'],
    [`{"packages": {"": {"v": ${v}}}}\n`, "packages..v", "packages..v", 'packages[""].v'],
    [
      `{"l": [{"n": "a", "v": "x"}, {"n": "b", "v": ${v}}]}\n`,
      "l.(n=b).v",
      "l.all().filter(equal(n,b)).v",
      "l.filter(n =~ r/^b/)[0].v",
    ],
  ];
  return selected("f.json", layouts, pick);
}

function toml(value, pick) {
  const v = pick([quoted(value), ...(isWord(value) ? [`'${value}'`] : []), ...(isNumber(value) ? [value] : [])]);
  const layouts = [
    [`v = ${v}\n`, "v"],
    [`# note\n[package]\nname = "app"\nv = ${v} # pinned\n`, "package.v"],
    [`[deps]\nlib = { v = ${v}, optional = true }\n`, "deps.lib.v"],
    [`[[bin]]\nv = "x"\n\n[[bin]]\nv = ${v}\n`, "bin.[1].v", "bin.[1].v", "bin[1].v"],
  ];
  return selected("f.toml", layouts, pick);
}

function xml(value, pick) {
  const v = `<v>${pick([escapeXml(value), escapeXml(value), `<![CDATA[${value}]]>`])}</v>`;
  const [text, path] = pick([
    [`<p>${v}</p>\n`, "/p/v"],
    [
      `<?xml version="1.0"?>\n<!-- note -->\n<p xmlns="urn:a">\n  <q>\n    ${v}\n  </q>\n</p>\n`,
      pick(["//v", "/p/q/v"]),
    ],
    [`<p>\n<d><id>a</id><v>x</v></d>\n<d><id>b</id>${v}</d>\n</p>\n`, "/p/d[id='b']/v"],
  ]);
  return { name: "f.xml", text, spec: { path } };
}

function hcl(value, pick) {
  const v = isNumber(value) ? pick([value, quoted(value)]) : quoted(value);
  const [text, path] = pick([
    [`v = ${v}\n`, "v"],
    [`# note\nresource "a" "b" {\n  w = "x"\n  v = ${v}\n}\n`, "resource.a.b.v"],
    [`locals {\n  v = ${v}\n}\n`, "locals.v"],
  ]);
  return { name: "f.tf", text, spec: { path } };
}

function dockerfile(value, pick) {
  const v = isWord(value) ? pick([value, quoted(value)]) : quoted(value);
  const tag = /^\w[\w.-]*$/.test(value) ? value : "0";
  const [text, keyword, matcher] = pick([
    [`FROM app:${tag}\nRUN true\n`, "FROM", "app"],
    [`FROM --platform=linux/amd64 app:${tag} AS build\n\nFROM other:1\n`, "FROM", "app"],
    [`ARG V=${v}\nFROM app\n`, "ARG", "V"],
    [`ARG V=${v}\nFROM app\nARG V\n`, "ARG", "V"],
    [`FROM app\n# note\nENV V${pick(["=", " "])}${v}\nENV W=x\n`, "ENV", "V"],
    [`FROM app\nARG V=${v}\nARG V_SHA=abc\n`, "ARG", "V"],
    [`FROM app\nLABEL v=${v}\n`, "LABEL", "v"],
  ]);
  return { name: "Dockerfile", text, spec: { instruction: { keyword, matcher } } };
}

function file(value, pick) {
  const [text, spec] = pick([
    [value, {}],
    [`${value}\n`, {}],
    [`${value}\n`, { line: 1 }],
    [`first\n${value}\nlast\n`, { line: 2 }],
    [`# note\n${value}\nlast\n`, { matchpattern: String.raw`(?m)^v?\d.*$` }],
  ]);
  return { name: "f.txt", text, spec };
}

function gomod(value, pick) {
  const version = /^v1\.\d+\.\d+$/.test(value) ? value : "v1.0.0";
  const text = `module example.com/app\n\ngo ${pick(["1.21", "1.21.0"])}\n\nrequire example.com/lib ${version}\n`;
  return { name: "go.mod", text, spec: pick([{}, { module: "example.com/lib" }]) };
}

export const HOLDERS = { yaml, json, toml, xml, hcl, dockerfile, file, "golang/gomod": gomod };

const asText = (data) =>
  JSON.stringify(data, (_, item) => {
    if (item === null || Array.isArray(item)) return item;
    return typeof item === "object"
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : String(item);
  });
const textsIn = (node) => (node.type === "element" ? [node.name, node.children.map(textsIn)] : node.text);

/** Undoes the two forms above that only Go's parsers take. */
const asStandardYaml = (text) => text.replace(/b:\s+(?=[[{|])/, "b: ").replace("*a", "x");

/** What a file says, without its layout, quotes and types: Updatecli prints most files anew. */
export function meaningOf(name, text) {
  try {
    if (name.endsWith(".yaml"))
      return asText(
        parseAllDocuments(asStandardYaml(text), { schema: "failsafe" }).map((one) => one.errors[0]?.code ?? one.toJS()),
      );
    if (name.endsWith(".json")) return asText(JSON.parse(text));
    if (name.endsWith(".toml")) return asText(getStaticTOMLValue(parseTOML(text)));
    if (name.endsWith(".xml")) return asText(textsIn(parseXml(text).root));
  } catch {
    return `not readable: ${text}`;
  }
  if (name.endsWith(".txt")) return text;
  return text
    .replaceAll('"', "")
    .replace(/[\s=]+/g, " ")
    .trim();
}
