import { expect, it } from "vitest";
import { startMaven } from "../../../stand-ins/maven.ts";
import { runManifests } from "../../../support/manifests.ts";
import { discover, found, titles, updated } from "../support.ts";

const artifact = (tag, name, version) => {
  const [id, group] = name.split(":").reverse();
  return `<${tag}>${group ? `<groupId>${group}</groupId>` : ""}<artifactId>${id}</artifactId><version>${version}</version></${tag}>`;
};
const dependencies = (...pairs) =>
  `<dependencies>${pairs.map((pair) => artifact("dependency", ...pair)).join("")}</dependencies>`;
const project = (...lines) => `<project>\n${lines.join("\n")}\n</project>\n`;

const files = {
  "pom.xml": project(
    artifact("parent", "org.boot:parent", "1.0.0"),
    "<groupId>com.app</groupId><artifactId>root</artifactId><version>1-SNAPSHOT</version>",
    "<properties><alias>${lib.version}</alias><lib.version>\n  1.1.0 <!-- why -->\n</lib.version></properties>",
    `<dependencyManagement>${dependencies(["org.x:bom", "1.2.0"])}</dependencyManagement>`,
    `<build><plugins>${artifact("plugin", "maven-jar-plugin", "1.3.0")}</plugins></build>`,
  ),
  "web/pom.xml": project(
    artifact("parent", "com.app:root", "1-SNAPSHOT"),
    "<artifactId>web</artifactId>",
    dependencies(["org.x:lib", "${alias}"], ["org.x:range", "[1,2)"], ["org.x:boot", "${boot.version}"]),
    `<profiles><profile><properties><alias>1.4.0</alias></properties>${dependencies(["org.x:extra", "${alias}"])}</profile></profiles>`,
  ),
};

it("finds parents, plugins and versions in properties, under Updatecli's names", async () => {
  expect((await found(files, "maven")).sort()).toEqual([
    "pom.xml:2 org.boot:parent 1.0.0",
    "pom.xml:5 org.x:lib 1.1.0",
    "pom.xml:7 org.x:bom 1.2.0",
    "pom.xml:8 org.apache.maven.plugins:maven-jar-plugin 1.3.0",
    "web/pom.xml:2 com.app:root 1-SNAPSHOT (it is built in this repository)",
    "web/pom.xml:4 org.x:boot ${boot.version} (${boot.version} is not set in this repository's properties)",
    "web/pom.xml:4 org.x:range [1,2) (its version is a range)",
    "web/pom.xml:5 org.x:extra 1.4.0",
  ]);
  expect(await titles(files, "maven")).toEqual(
    expect.arrayContaining([
      "Bump Maven parent Pom org.boot/parent",
      "Bump Maven dependencyManagement org.x/bom",
      "Bump Maven dependency org.x/lib",
    ]),
  );
});

it.each(["\n", "\r\n"])("changes only the versions, with the line end %j", async (end) => {
  const saved = (edit) =>
    Object.fromEntries(Object.entries(files).map(([path, text]) => [path, edit(text).replaceAll("\n", end)]));
  const after = await updated(saved(String), "maven", { versions: ["2.0.0"] });
  expect(after).toEqual(saved((text) => text.replace(/1\.\d\.0/g, "2.0.0")));
});

it.each([
  ["1.0", "1.0 1.10 1.9 2.0-M1 2.0.0-beta-1 2.0-SNAPSHOT 20040616", "1.10"],
  ["31.1-jre", "31.1-jre 33.0.0-jre 34.0.0-android", "33.0.0-jre"],
  ["12.2.0.jre11", "12.2.0.jre11 12.8.1.jre11 12.9.0.jre8 13.0.0.jre11-preview", "12.8.1.jre11"],
  ["5.2.1.RELEASE", "5.2.1.RELEASE 5.3.0 6.0.0-RC1", "5.3.0"],
  ["4.1.9.Final", "4.1.9.Final 4.1.100.Final 5.0.0.Alpha1", "4.1.100.Final"],
  ["2.9.10.1", "2.9.10 2.9.10.1 2.9.10.8 2.9.9", "2.9.10.8"],
  ["3.0.0-M5", "2.22.2 3.0.0-M5 3.1.0", "3.1.0"],
  ["1.0-alpha-3", "1.0-alpha-3 1.0-beta-1 2.0-alpha-1", "1.0-beta-1"],
  ["2.3-groovy-3.0", "2.3-groovy-3.0 2.4-groovy-3.0 2.5-groovy-4.0 3.0", "2.4-groovy-3.0"],
  ["20220320", "20220320 20240303", "20240303"],
  ["987.v4ade2e49fe70", "987.v4ade2e49fe70 1010.va_b_cdef012345", "1010.va_b_cdef012345"],
])("follows %s among %s with %s", async (current, offered, next) => {
  const pom = (version) => ({ "pom.xml": project(dependencies(["g:a", version])) });
  expect(await updated(pom(current), "maven", { versions: offered.split(" ") })).toEqual(pom(next));
});

it("moves a shared property only to a version that each of its artifacts has", async () => {
  const versions = (...names) => ({ versions: Object.fromEntries(names.map((name) => [name, "2021-01-01"])) });
  const maven = await startMaven({
    "g:a": versions("1.0", "2.0"),
    "g:b": versions("1.0"),
    "g:c": versions("1.0", "2.0"),
  });
  const pom = project(
    "<properties><one>1.0</one><two>1.0</two></properties>",
    `<repositories><repository><id>central</id><url>${maven.url}</url></repository></repositories>`,
    dependencies(["g:a", "${one}"], ["g:b", "${one}"], ["g:a", "${two}"], ["g:c", "${two}"]),
  );
  const manifest = "name: all\nautodiscovery: { crawlers: { maven: {} } }";
  const { read } = await runManifests(manifest, { files: { "pom.xml": pom } }).finally(maven.close);
  expect(read("pom.xml")).toBe(pom.replace("<two>1.0", "<two>2.0"));
});

it("takes mirrors and logins from settings.xml, unless the project is not trusted", async () => {
  const given = {
    "pom.xml": project(
      "<repositories><repository><id>corp</id><url>https://corp.test/m2</url></repository></repositories>",
      dependencies(["g:a", "1.0"]),
    ),
    "settings.xml": `<settings>
      <mirrors><mirror><id>cache</id><url>https://cache.test</url><mirrorOf>*,!corp</mirrorOf></mirror></mirrors>
      <servers><server><id>corp</id><username>me</username><password>\${env.SECRET}</password></server></servers>
    </settings>`,
  };
  const asked = async (settings) =>
    (await discover(given, "maven", settings, { SECRET: "p@ss" })).dependencies[0].source.spec;
  expect((await asked({})).repositories).toEqual(["https://me:p%40ss@corp.test/m2", "https://cache.test"]);
  expect((await asked({ trustproject: false })).repositories).toEqual([
    "https://corp.test/m2",
    "https://repo1.maven.org/maven2",
  ]);
});

it("never moves the property that is the project's own version", async () => {
  const pom = project(
    "<version>${revision}</version><properties><revision>1.0</revision></properties>",
    dependencies(["g:a", "${revision}"]),
  );
  expect(await found({ "pom.xml": pom }, "maven")).toEqual(["pom.xml:2 g:a 1.0 (it has the project's own version)"]);
});

it("survives properties and parents that refer to themselves", async () => {
  const looped = project(
    artifact("parent", "g:self", "1"),
    "<groupId>g</groupId><artifactId>self</artifactId><properties><a>${b}</a><b>${a}</b><c>${c}${c}${c}${c}</c></properties>",
    dependencies(["g:a", "${a}"], ["g:b", "${c}"]),
  );
  const { dependencies: all } = await discover({ "pom.xml": looped }, "maven");
  expect(all.map(({ skipped }) => Boolean(skipped))).toEqual([true, true, true]);
});

it("checks a parent's property against the artifacts of every module", async () => {
  const versions = (...names) => ({ versions: Object.fromEntries(names.map((name) => [name, "2021-01-01"])) });
  const maven = await startMaven({ "g:a": versions("1.0", "2.0"), "g:b": versions("1.0") });
  const root = project(
    "<groupId>app</groupId><artifactId>root</artifactId><version>1</version>",
    "<properties><one>1.0</one><two>1.0</two><own>1.0</own></properties>",
    `<repositories><repository><id>central</id><url>${maven.url}</url></repository></repositories>`,
  );
  const module = (name, ...used) =>
    project(artifact("parent", "app:root", "1"), `<artifactId>${name}</artifactId>`, dependencies(...used));
  const given = {
    "pom.xml": root,
    "x/pom.xml": module("x", ["g:a", "${one}"], ["g:a", "${two}"], ["g:a", "${own}"]),
    "y/pom.xml": module("y", ["g:b", "${one}"], ["app:x", "${own}"]),
  };
  const manifest = "name: all\nautodiscovery: { crawlers: { maven: {} } }";
  const { read } = await runManifests(manifest, { files: given }).finally(maven.close);
  expect(read("pom.xml")).toBe(root.replace("<two>1.0", "<two>2.0"));
});

it("says that an artifact at ${project.version} has the project's own version", async () => {
  const pom = project("<version>1.0</version>", dependencies(["org.x:elsewhere", "${project.version}"]));
  expect(await found({ "pom.xml": pom }, "maven")).toEqual([
    "pom.xml:3 org.x:elsewhere 1.0 (it has the project's own version)",
  ]);
});
