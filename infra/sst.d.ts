// The few globals of sst that its config uses. sst writes its own types only once it has downloaded its tools.
declare const aws: typeof import("@pulumi/aws");
declare const $app: { name: string; stage: string };
declare const $cli: { command: string; paths: { root: string } };

interface SstConfig {
  app(input?: { stage: string }): {
    name: string;
    home: "aws";
    protect?: boolean;
    removal?: "remove" | "retain" | "retain-all";
  };
  run(): Promise<Record<string, unknown>>;
}

declare function $config(config: SstConfig): SstConfig;
