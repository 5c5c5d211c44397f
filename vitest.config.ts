import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { SlowestFirst } from "./test/support/sequencer.ts";

const common = {
  testTimeout: 60_000,
  hookTimeout: 120_000,
  env: {
    AWS_ACCESS_KEY_ID: "test",
    AWS_SECRET_ACCESS_KEY: "test",
    AWS_REGION: "us-east-1",
    AWS_EC2_METADATA_DISABLED: "true",
  },
};

/** The suffix of a file says what it needs. `npm test` runs `main`, which needs only Node and git. */
const suites = {
  main: "test",
  corpus: "corpus",
  browser: "browser",
  package: "package",
  external: "external",
  servers: "servers",
};

export default defineConfig({
  test: {
    // The tests mostly wait for processes, so no core is set aside.
    maxWorkers: availableParallelism(),
    sequence: { sequencer: SlowestFirst },
    globalSetup: "test/support/global-setup.ts",
    projects: Object.entries(suites).map(([name, suffix]) => ({
      test: { ...common, name, include: [`test/**/*.${suffix}.ts`] },
    })),
  },
});
