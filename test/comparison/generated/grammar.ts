/** A seeded grammar of ordinary manifests. Each case lives in a folder of its own, so many can run in one process. */
import fc from "fast-check";
import { HOLDERS } from "./files.ts";

/** Updatecli runs a shell step's input as code, so none of these names a program that does anything, or redirects. */
const HARMLESS = [
  "2.0.0",
  "2.0.0",
  "v1.10.0",
  "1.10",
  "1.9",
  "21",
  "010",
  "2024-01-02",
  "1.2.3-rc.1+b7",
  "true",
  "no",
  "null",
  "x1 y2",
  " 2.0",
  "app:2@sha256:ab",
  "",
  "x1\ny2",
];
const VALUES = [...HARMLESS, ">=1.2", "^1.2", "it's", 'say "x"', "a: b", "a #b", "a&b<c", "$1", "a\\b", "é"];
const OLD = ["1.0.0", "1.0.0", "v1.0.0", "1", "1.8", "old"];
const LINE_ENDS = ["", "", "\n", "\n", "\r\n"];
const TRANSFORMERS = [
  { trimprefix: "v" },
  { addprefix: "v" },
  { addsuffix: "-alpine" },
  { trimsuffix: ".0" },
  { trimsuffix: "\n" },
  { replacer: { from: ".", to: "_" } },
  { find: String.raw`\d+\.\d+` },
  { findsubmatch: { pattern: String.raw`(\d+)\.(\d+)`, captureindex: 1 } },
  { semverinc: "minor" },
  { quote: true },
];
const SCRIPT_ENDS = [
  "true",
  "false",
  "echo",
  "echo changed",
  "printf %s",
  "test 2.0.0 =",
  "test -n",
  "exit 0",
  "exit 1",
  "exit 2",
  "exit $?",
  "true || exit 1",
  "false || exit 1",
  "exit 0 # done",
  "if true; then true; fi",
  "for x in a; do true; done",
  "true # note",
  "true;",
  "[ -d . ]",
  "echo a | cat",
  "cat <<END\na\nEND",
  "echo > out.txt",
  "echo 1.0.0 > lock.txt",
  "no-such-tool",
  "no-such-tool | cat",
  String.raw`echo "a\nb"`,
  "echo -n a",
  "echo -e a",
  "(exit 1)",
  "x=1",
  "cd .",
  "wait",
];
const CHANGED_IF = [
  undefined,
  undefined,
  { kind: "exitcode" },
  { kind: "file/checksum", spec: { files: ["lock.txt"] } },
];
const PATTERNS = [
  ["version: .*", "version: @"],
  ["(version: ).*", "${1}@"],
  [String.raw`(?m)^(version:) \S+$`, "$1 @"],
  [String.raw`(?P<key>version: )[\d.]+`, "${key}@"],
  [String.raw`1\.0\.0`, "@"],
  [String.raw`(a\r?\nversion: ).*`, "${1}@"],
  [String.raw`(version: )[^\r\n]*`, "${1}@"],
  ["/v(.*)/a-(.*).tgz", "/v@/a-$2.tgz"],
  ["absent", "@"],
];
const VERSIONS =
  "1.9.0 1.10.0 v1.10.1 2.0.0-rc.1 1.2 2024-01-02 2023-12-31 latest app-3.0.0 app-2.10.0 1.11.0+7 1.11.0+11".split(" ");
const FILTERS = [
  { kind: "semver" },
  { kind: "semver", pattern: "~1.10" },
  { kind: "semver", pattern: ">=1.0.0-0, <3" },
  { kind: "semver", strict: true },
  { kind: "regex", pattern: String.raw`^\d` },
  { kind: "regex/semver", regex: "app-(.*)" },
  { kind: "lex" },
  { kind: "time" },
  { kind: "latest" },
];

export const VALUES_FILE = `name: app
number: 17
float: 1.5
zero: 1.10
empty: ""
off: false
jdks: [8, 11, 17]
tags: {8: a, 11: b, 17: c}
quoted: {"8": a, "11": b}
nested: {b: 2, a: 1}
`;
const ACTIONS = [
  ".name",
  ".number",
  ".float",
  ".zero",
  ".empty",
  ".off",
  ".missing",
  ".nested.a",
  ".jdks",
  ".tags",
  "index .tags 11",
  'index .quoted "8"',
  "index .jdks 1",
  "len .tags",
  '.missing | default "d"',
  '.empty | default "d"',
  ".name | upper | quote",
  ".number | quote",
  'printf "%s-%d" .name .number',
  'printf "v%s" .missing',
  'printf "%v" .float',
  'printf "%s" .number',
  "add .number 1",
  "eq .number 17",
  'join "," .jdks',
  ".nested | toJson",
  ".tags | toYaml | quote",
  "toString .off",
  'ternary "a" "b" .off',
].map((action) => `{{ ${action} }}`);
const BLOCKS = [
  "{{ range .jdks }}{{ index $.tags . }}{{ end }}",
  "{{ range $k, $v := .tags }}{{ $k }}={{ $v }},{{ end }}",
  "{{ range $k, $v := .quoted }}{{ $k }}={{ $v }},{{ end }}",
  "{{ range $k, $v := .tags }}{{ if ge $k 11 }}{{ $v }}{{ end }}{{ end }}",
  "{{ if .off }}a{{ else if .empty }}b{{ else }}c{{ end }}",
  "{{ with .nested }}{{ .b }}{{ end }}",
];

/** A field's value as YAML text, where JSON would not show the style. */
class Written {
  constructor(yaml) {
    this.yaml = yaml;
  }
}

function toYaml(map, indent = "") {
  const lines = Object.entries(map)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => {
      if (value instanceof Written) return `${indent}${key}: ${value.yaml.replaceAll("\n", `\n${indent}  `)}\n`;
      const isMap = typeof value === "object" && !Array.isArray(value);
      return `${indent}${key}:${isMap ? `\n${toYaml(value, `${indent}  `)}` : ` ${JSON.stringify(value)}\n`}`;
    });
  return lines.join("");
}

class Case {
  files = {};

  /** What the source is meant to give, before any transformer. */
  value = "";

  constructor(name, numbers, isClean) {
    this.name = name;
    this.isClean = isClean;
    this.pick = (options) => options[numbers.pop() % options.length];
  }

  /** Adds a file to the case's folder, and gives its path. */
  file(name, text) {
    this.files[`${this.name}/${name}`] = text;
    return `${this.name}/${name}`;
  }

  holder(kind, value, prefix = "") {
    const { name, text, spec } = HOLDERS[kind](value, this.pick);
    const saved = this.pick([text, text, text, text.replace(/\n$/, ""), text.replaceAll("\n", "\r\n")]);
    return { file: this.file(prefix + name, this.isClean ? text : saved), ...spec };
  }

  source(value) {
    const form = this.pick(["version file", "version file", "shell", "holder"]);
    if (form === "holder") {
      const kind = this.pick(Object.keys(HOLDERS).filter((one) => one !== "dockerfile" || !value.includes("\n")));
      return { kind, spec: this.holder(kind, value, "source/") };
    }
    const lineEnd = this.pick(LINE_ENDS);
    const file = this.file(
      "VERSION",
      this.isClean && !value.includes("\n") ? value : value + (this.isClean ? lineEnd.slice(-1) : lineEnd),
    );
    return form === "shell" ? { kind: "shell", spec: { command: `cat ${file}` } } : { kind: "file", spec: { file } };
  }

  /** `text` holds `@` where the placeholder goes. */
  placeholder(text) {
    const filled = text.replace(
      "@",
      this.pick(['{{ source "s" }}', '{{ source "s" }}', "{{ source `s` }}", '{{source "s"}}']),
    );
    const styles = [`'${filled}'`, `'${filled}'`, `|-\n${filled}`, `>-\n${filled}`, `|\n${filled}`, `"${filled}"`];
    return new Written(this.pick(text.startsWith("@") ? styles : [...styles, filled, filled]));
  }

  fileStep(role, value) {
    const kind = this.pick([...Object.keys(HOLDERS), "yaml", "file"]);
    const spec = this.holder(kind, this.pick([this.pick(OLD), value.includes("\n") ? "1.0.0" : value]));
    const way =
      kind === "dockerfile" ? "input" : this.pick(["input", "input", "placeholder", "placeholder", "literal"]);
    if (way === "input") return { kind, spec, transformers: this.transformers() };
    const field =
      kind === "golang/gomod"
        ? "version"
        : kind !== "file"
          ? "value"
          : spec.matchpattern && role === "target"
            ? "replacepattern"
            : "content";
    spec[field] = way === "literal" ? value : this.placeholder(this.pick(["@", "@", "v@", "app:@-slim"]));
    return { kind, disablesourceinput: true, spec };
  }

  patternStep(role) {
    const text = "name: a\nversion: 1.0.0\n\nurl: https://host/v1.0.0/a-1.0.0.tgz\n";
    const saved = this.pick([text, text, text.replaceAll("\n", "\r\n")]);
    const paths = ["a.txt", "b.txt"].map((name) => this.file(name, this.isClean ? text : saved));
    const [matchpattern, replacement] = this.pick(PATTERNS);
    const choice = this.pick([
      { file: paths[0] },
      { files: paths },
      { file: `${this.name}/?.txt`, searchpattern: true },
    ]);
    const replacepattern = role === "target" ? this.placeholder(replacement) : undefined;
    return { kind: "file", disablesourceinput: true, spec: { ...choice, matchpattern, replacepattern } };
  }

  graph() {
    const condition = () => ({
      kind: "shell",
      failwhen: this.pick([undefined, true]),
      spec: { command: this.pick(["true", "false"]) },
    });
    const target = (id, others) => {
      const dependson = others
        .filter(() => this.pick([true, false]))
        .map((other) => other + this.pick(["", "", ":and", ":or"]));
      const spec = { file: this.file(`${id}.txt`, this.pick(["old", "new"])), content: "new" };
      const flag = () => this.pick([undefined, undefined, true]);
      return { kind: "file", dependson, disableconditions: flag(), dependsonchange: flag(), spec };
    };
    const conditions = ["condition#c", "condition#d"];
    const targets = {
      a: target("a", conditions),
      b: target("b", [...conditions, "a"]),
      t: target("t", ["a", "target#b"]),
    };
    return { conditions: { c: condition(), d: condition() }, targets };
  }

  shellStep() {
    this.file("lock.txt", "old\n");
    const spec = { workdir: this.name, changedif: this.pick(CHANGED_IF) };
    const way = this.pick(["input", "input", "none", "placeholder", "variable"]);
    if (way === "placeholder")
      spec.command = this.placeholder(
        this.pick(["echo @ > out.txt", 'echo "@" > out.txt', "echo > out.txt @", 'test "@" = 2.0.0']),
      );
    else if (way === "variable") {
      spec.command = 'printf %s "$V" > out.txt';
      spec.environments = new Written(`\n- name: V\n  value: '{{ source "s" }}'`);
    } else {
      const header = this.pick(["|", "|-"]);
      const script = this.pick(["", "set -e\n", "true\n"]) + this.pick(SCRIPT_ENDS);
      // An `exit` takes no input, so it keeps its block.
      spec.command = new Written(`${this.isClean && !script.includes("exit") ? "|-" : header}\n${script}`);
    }
    return { kind: "shell", disablesourceinput: way !== "input" || undefined, spec };
  }

  transformers() {
    return this.pick([true, false, false, false])
      ? this.pick([[this.pick(TRANSFORMERS)], [this.pick(TRANSFORMERS), this.pick(TRANSFORMERS)]])
      : undefined;
  }

  marker(content) {
    return { kind: "file", disablesourceinput: true, spec: { file: this.file("marker.txt", "not run"), content } };
  }

  manifest() {
    const topic = this.pick([
      "file",
      "file",
      "file",
      "file",
      "file",
      "file",
      "shell",
      "shell",
      "template",
      "filter",
      "graph",
      "pattern",
    ]);
    if (topic === "template") {
      const text = `x${this.pick(ACTIONS)} ${this.pick([...ACTIONS, ...BLOCKS, ...BLOCKS])}`;
      return { targets: { t: this.marker(new Written(this.pick([text, `'${text}'`, `|\n${text}`]))) } };
    }
    if (topic === "graph") return this.graph();
    if (topic === "filter") {
      const list = Array.from({ length: this.pick([2, 4, 6]) }, () => this.pick(VERSIONS));
      const spec = {
        file: this.file("list.json", JSON.stringify(list)),
        query: ".[*]",
        versionfilter: this.pick(FILTERS),
      };
      return { sources: { s: { kind: "json", spec } } };
    }
    const value = this.pick(topic === "shell" ? HARMLESS : VALUES);
    this.value = value;
    const sources = { s: { ...this.source(value), transformers: topic === "shell" ? undefined : this.transformers() } };
    const role = this.pick(["target", "target", "condition"]);
    const step =
      topic === "shell" ? this.shellStep() : topic === "pattern" ? this.patternStep(role) : this.fileStep(role, value);
    if (role === "target") return { sources, targets: { t: step } };
    return {
      sources,
      conditions: { c: { ...step, failwhen: this.pick([undefined, undefined, true]) } },
      targets: { gated: this.marker("ran") },
    };
  }
}

function build(name, numbers, isClean) {
  const one = new Case(name, [...numbers], isClean);
  const manifest = { name, ...one.manifest() };
  const text = toYaml(manifest);
  return { name, manifest, text, value: one.value, files: { ...one.files, [`updatecli.d/${name}.yaml`]: text } };
}

/** Each case has a `clean` twin, whose files have LF and a final newline, and whose version file and script have no line end. */
export function generateCases(seed, count) {
  const choices = fc.array(fc.noBias(fc.nat()), { minLength: 80, maxLength: 80 });
  return fc
    .sample(choices, { seed, numRuns: count })
    .map((numbers, at) => ({ ...build(`g${at}`, numbers, false), clean: build(`g${at}`, numbers, true) }));
}
