import { OpenAPIHono, type RouteConfig, z } from "@hono/zod-openapi";
import { SHIELDS_RELEASE_PARAMETERS, SHIELDS_TAG_PARAMETERS } from "../../core/lookup/badges/shields-query.ts";
import { STYLE_PARAMETERS } from "../../core/lookup/badges/style.ts";
import {
  PACKAGE_TYPES,
  type Parameter,
  type Parameters,
  QUERY_PARAMETERS,
  RELEASE_PARAMETERS,
} from "../../core/lookup/parameters.ts";
import { REPLY_PARAMETERS } from "../../core/lookup/reply-parameters.ts";
import project from "../../package.json" with { type: "json" };
import type { Description } from "./extension.ts";
import { answerSchema, endpointBadgeSchema, healthSchema, problemSchema, shieldsBadgeSchema } from "./schemas.ts";

const json = (schema: z.ZodType) => ({ "application/json": { schema } });
const SVG = { "image/svg+xml": { schema: z.string() } };
const failure = (description: string) => ({
  description,
  content: { "application/problem+json": { schema: problemSchema } },
});

function schemaOf({ type, values, description }: Parameter) {
  const choices = values?.join("|");
  const list = () => z.string().regex(new RegExp(`^(${choices})(,(${choices}))*$`));
  const schema = type === "boolean" ? z.boolean() : type === "list" ? list() : values ? z.enum(values) : z.string();
  return schema.optional().describe(description);
}

interface Operation {
  path: string;
  operationId: string;
  summary: string;
  /** The very tables by which the route reads its query. */
  parameters: Parameters;
  responses: RouteConfig["responses"];
}

const without = (table: Parameters, names: readonly string[]) =>
  Object.fromEntries(Object.entries(table).filter(([name]) => !names.includes(name)));
const REPOSITORY_QUERY = without(QUERY_PARAMETERS, ["registry"]);
const PACKAGE_QUERY = without(QUERY_PARAMETERS, RELEASE_PARAMETERS);

const repositoryPath = z.object({ owner: z.string(), repo: z.string() });
const packagePath = z.object({
  type: z.enum(PACKAGE_TYPES),
  name: z.string().describe("Such as nginx, @scope/name or group:artifact. Its slashes may be escaped or not."),
});

function lookUp({ parameters, responses, ...operation }: Operation): RouteConfig {
  const query = Object.entries(parameters).map(([name, parameter]) => [name, schemaOf(parameter)]);
  const isPackage = operation.path.includes("{type}");
  return {
    ...operation,
    method: "get",
    security: isPackage ? [] : [{}, { githubToken: [] }],
    request: { params: isPackage ? packagePath : repositoryPath, query: z.object(Object.fromEntries(query)) },
    responses: { ...responses, 304: { description: "The reply that has this ETag still holds." } },
  };
}

/** An image and its JSON form. A failure is a badge too, with the status 200. */
function badges(path: string, name: string, summary: string, table: Parameters, data: z.ZodType) {
  const form = (suffix: string, operationId: string, content: typeof SVG | ReturnType<typeof json>) =>
    lookUp({
      path: suffix ? path.replace(/(\.svg)?$/, suffix) : path,
      operationId,
      summary: suffix ? `${summary}, as JSON` : summary,
      parameters: { ...table, ...STYLE_PARAMETERS },
      responses: { 200: { description: "The badge, also for a failure.", content } },
    });
  return [form("", name, SVG), form(".json", `${name}Json`, json(data))];
}

const ANSWERS = {
  200: { description: "The answer.", content: { ...json(answerSchema), "text/plain": { schema: z.string() } } },
  404: failure("There is no such repository or package, or nothing passes."),
  429: failure("The upstream's rate limit is reached; see Retry-After."),
  "5XX": failure("The upstream is down, slow or answered wrongly, and no older list is known."),
};

const ROUTES: RouteConfig[] = [
  lookUp({
    path: "/v1/latest/{owner}/{repo}",
    operationId: "getLatest",
    summary: "The latest tag or release of a repository",
    parameters: { ...REPOSITORY_QUERY, ...REPLY_PARAMETERS },
    responses: {
      ...ANSWERS,
      302: { description: "With format=redirect: Location is the first file that asset matches." },
      400: failure("A parameter is wrong."),
      401: failure("GitHub refused the token, or the question needs one."),
    },
  }),
  lookUp({
    path: "/v1/packages/{type}/{name}",
    operationId: "getPackage",
    summary: "The latest version of an image, a chart, a package or a repository on any git host",
    parameters: {
      ...PACKAGE_QUERY,
      ...REPLY_PARAMETERS,
      format: { values: ["json", "text"], description: "text gives the bare version. Default: json." },
    },
    responses: { ...ANSWERS, 400: failure("A parameter is wrong, or the host is not in BUMPLINE_LOOKUP_HOSTS.") },
  }),
  ...badges(
    "/badge/{owner}/{repo}.svg",
    "getBadge",
    "A badge of the latest tag or release",
    REPOSITORY_QUERY,
    endpointBadgeSchema,
  ),
  ...badges(
    "/badge/packages/{type}/{name}.svg",
    "getPackageBadge",
    "A badge of a package's latest version",
    PACKAGE_QUERY,
    endpointBadgeSchema,
  ),
  ...badges(
    "/github/v/tag/{owner}/{repo}",
    "getTagBadge",
    "shields.io's tag badge",
    SHIELDS_TAG_PARAMETERS,
    shieldsBadgeSchema,
  ),
  ...badges(
    "/github/v/release/{owner}/{repo}",
    "getReleaseBadge",
    "shields.io's release badge",
    SHIELDS_RELEASE_PARAMETERS,
    shieldsBadgeSchema,
  ),
  {
    method: "get",
    path: "/healthz",
    operationId: "getHealth",
    summary: "Whether the service is up",
    responses: { 200: { description: "It is.", content: json(healthSchema) } },
  },
];

export function describeApi(more: Description = {}): object {
  const app = new OpenAPIHono();
  for (const route of ROUTES) app.openAPIRegistry.registerPath(route);
  app.openAPIRegistry.registerComponent("securitySchemes", "githubToken", {
    type: "http",
    scheme: "bearer",
    description: "Your own GitHub token, for private repositories, drafts and tag dates.",
  });
  const info = { title: "Bumpline", version: project.version, description: project.description };
  const document = app.getOpenAPI31Document({ openapi: "3.1.0", info });
  const components: Record<string, object> = { ...document.components };
  for (const [section, entries] of Object.entries(more.components ?? {})) {
    components[section] = { ...entries, ...components[section] };
  }
  return { ...document, paths: { ...document.paths, ...more.paths }, components };
}
