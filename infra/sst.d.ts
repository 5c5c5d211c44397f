// The few globals of sst that its config uses. sst writes its own types only once it has downloaded its tools.
declare const aws: typeof import("@pulumi/aws");
declare const $app: { name: string; stage: string };
declare const $dev: boolean;
declare const $cli: { command: string; paths: { root: string } };

declare namespace sst {
  type Output = import("@pulumi/pulumi").Output<string>;
  class Secret {
    constructor(name: string, placeholder?: string);
    readonly value: Output;
  }
  namespace x {
    class DevCommand {
      constructor(
        name: string,
        args: { dev: { command: string; autostart: boolean }; environment: Record<string, Output> },
      );
    }
  }
}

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
