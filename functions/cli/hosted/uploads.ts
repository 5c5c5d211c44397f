/** Which local files `pipeline push` sends as a pipeline's manifests. */
import { posix } from "node:path";
import { invalid } from "../../../core/base/errors.ts";
import { looksSecret, Masker } from "../../../core/base/text/masker.ts";
import { ManifestError } from "../../../core/hosted/input.ts";
import { formatDotenv, readDotenv } from "../../../core/manifest/compose/dotenv.ts";
import { resolveCompose } from "../../../core/manifest/compose/index.ts";
import { IS_COMPOSE_FILE, isComposeName } from "../../../core/manifest/compose-names.ts";
import { type FileReader, findManifests } from "../../../core/manifest/find.ts";
import type { InputFile } from "../../../core/model/pipeline.ts";

export interface UploadFlags {
  config?: string[];
  /** A compose file. */
  file?: string;
  repository?: string;
  repositoryConfig?: string[];
}

interface Uploads {
  files: InputFile[];
  /** The path of the compose file, here or in the home repository. */
  compose?: string;
  secrets: [name: string, value: string][];
}

const URL_WITH_PASSWORD = /:\/\/[^\s/]*:[^\s/]*@/;

export async function findUploads(flags: UploadFlags, folder: FileReader): Promise<Uploads> {
  const { config = [], file, repository, repositoryConfig = [] } = flags;
  const named = [...(file === undefined ? [] : [file]), ...config, ...repositoryConfig];
  const compose = file ?? named.find((path) => isComposeName(posix.basename(path)));
  if (compose !== undefined) {
    if (named.length > 1) throw invalid(`${compose} is a compose file, so list the other manifests in it`);
    return repositoryConfig.length > 0 ? { files: [], compose, secrets: [] } : composeUploads(compose, folder);
  }
  if (repository && config.length === 0) return { files: [], secrets: [] };

  const { manifests, problems } = await findManifests(config, folder);
  const alone = problems.find(({ message }) => message === IS_COMPOSE_FILE);
  if (alone) return composeUploads(alone.file, folder);
  if (problems.some(({ severity }) => severity === "error")) throw new ManifestError(problems);
  const byPath = new Map(manifests.flatMap((file) => [file, ...file.partials]).map((file) => [file.path, file]));
  return { files: [...byPath.values()], secrets: [] };
}

/** Every file that reading the compose file takes. The service pulls the policies, at each run. */
async function composeUploads(compose: string, folder: FileReader): Promise<Uploads> {
  const read = new Map<string, InputFile>();
  const files: FileReader = {
    list: (path) => folder.list(path),
    async read(path) {
      const file = await folder.read(path);
      if (file) read.set(path, { path, bytes: file.bytes });
      return file;
    },
  };
  const pull = async () => ({ manifests: [], values: [], problems: [] });
  const { envFiles } = await resolveCompose(compose, { files, env: {}, masker: new Masker(), pull });

  // Uploads can be read back with the API key, and secrets cannot.
  const isSecret = ([name, value]: [string, string]) =>
    value !== "" && (looksSecret(name, value) || URL_WITH_PASSWORD.test(value));
  const secrets: Uploads["secrets"] = [];
  for (const file of envFiles.flatMap((path) => read.get(path) ?? [])) {
    const variables = [...readDotenv(file)];
    // The first file to set a variable wins.
    secrets.unshift(...variables.filter(isSecret));
    read.set(file.path, { ...file, bytes: Buffer.from(formatDotenv(variables.filter((one) => !isSecret(one)))) });
  }
  return { files: [...read.values()], compose, secrets };
}
