import { posix } from "node:path";
import type { Instruction } from "../../formats/dockerfile/parse.ts";
import { parseDockerfile } from "../../formats/dockerfile/parse.ts";
import type { Range } from "../../formats/splice.ts";
import { texts } from "../../model/fields.ts";
import { type Dependency, defineCrawler } from "../crawler.ts";
import { imageDependency, imageRules, imageSettings, usualTitle } from "../dependencies/image.ts";
import { expandVariables, joined, type Located, MAX_VALUE_LENGTH, slice } from "../parsing/located.ts";
import { crawlerSettings, isListed, isNamedLike, patterns } from "../settings.ts";

const DOCKERFILE = /^(Docker|Container)file|(^|[._-])(docker|container)file($|\.)/i;
/** Code and documents about Dockerfiles. */
const OTHER_FILE = /\.(dockerignore|md|rst|txt|html|go|py|rb|rs|java|[cm]?[jt]sx?|json|ya?ml|xml|sh|png|svg)$/i;

export default defineCrawler({
  settings: crawlerSettings(
    {
      ...imageSettings,
      filematch: patterns("The files' names. Default: Dockerfile, Containerfile and their variants."),
    },
    { ...imageRules, archs: texts("Values of FROM's --platform.") },
  ),

  matches(path, { filematch }) {
    if (filematch?.length) return isNamedLike(path, filematch);
    const name = posix.basename(path);
    return DOCKERFILE.test(name) && !OTHER_FILE.test(name);
  },

  crawl({ text }, { settings }) {
    const found: Dependency[] = [];
    const variables = new Map<string, Located[]>();
    const stages = new Set(["scratch"]);
    const expand = (value: Located) =>
      withoutQuotes(value).flatMap((part) => expandVariables(part, (name) => variables.get(name)));
    const add = (reference: Located[], platform = "") => {
      const image = joined(reference);
      if (image === "" || image.length > MAX_VALUE_LENGTH || stages.has(image.toLowerCase()) || /^\d+$/.test(image))
        return;
      const matchers = (name: string) => ({
        images: isListed(name),
        archs: isListed(platform, platform.split("/")[1] ?? platform),
      });
      found.push(imageDependency(reference, { ...settings, title: usualTitle("dockerfile"), matchers }));
    };

    const syntax = /^(?:#\s*(?:escape|check)\s*=.*\r?\n)*#\s*syntax\s*=\s*(\S+)/i.exec(text);
    if (syntax?.[1]) add([{ text: syntax[1], offset: syntax[0].length - syntax[1].length }]);

    let isInStage = false;
    for (const instruction of parseDockerfile(text)) {
      const { keyword, words } = instruction;
      if (keyword === "ARG" && !isInStage) {
        // Only an ARG before the first FROM can be used in FROM.
        for (const word of words) {
          const [, name] = /^(\w+)=/.exec(word.text) ?? [];
          const value = name && expand(slice(locate(instruction, word), name.length + 1));
          if (name && value && joined(value).length <= MAX_VALUE_LENGTH) variables.set(name, value);
        }
      } else if (keyword === "FROM" && words[0] && (words.length === 1 || stageNameOf(instruction))) {
        const platform = flagValues(instruction, /--platform=(\S+)/g).flatMap(expand);
        add(expand(locate(instruction, words[0])), joined(platform));
        stages.add(stageNameOf(instruction));
        isInStage = true;
      } else if (keyword === "COPY" || keyword === "RUN") {
        for (const source of flagValues(instruction, /(?:--|[=,])from=([^\s,]+)/g)) {
          // A bare name may also be a build context that the command line gives.
          if (/[:/@]/.test(source.text)) add(withoutQuotes(source));
        }
      }
    }
    return found;
  },
});

/** Empty unless it is `FROM image AS name`. */
function stageNameOf({ keyword, words }: Instruction): string {
  return (keyword === "FROM" && words[1]?.text.toUpperCase() === "AS" && words[2]?.text.toLowerCase()) || "";
}

function locate({ view }: Instruction, { start, end }: Range): Located {
  const offset = view.locate(start, "after");
  return { text: view.text.slice(start, end), offset, escaped: view.locate(end, "before") - offset !== end - start };
}

/** The first group of each match among the instruction's `--flags`. */
function flagValues(instruction: Instruction, pattern: RegExp): Located[] {
  const flags = instruction.view.text.slice(0, instruction.words[0]?.start);
  return [...flags.matchAll(pattern)].map(({ 0: whole, 1: value = "", index }) =>
    locate(instruction, { start: index + whole.length - value.length, end: index + whole.length }),
  );
}

function withoutQuotes(value: Located): Located[] {
  return [...value.text.matchAll(/[^"']+/g)].map(({ 0: part, index }) => slice(value, index, index + part.length));
}
