import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import * as reads from "./reads.ts";
import * as writes from "./writes.ts";

let github;

/** GitHub's own schema, so a query that GitHub would refuse is refused here. It is slow to build, hence lazy. */
function load() {
  const library = createRequire(import.meta.url)("graphql");
  const file = new URL("../../../node_modules/@octokit/graphql-schema/schema.graphql", import.meta.url);
  return { library, schema: library.buildSchema(readFileSync(file, "utf8"), { assumeValid: true, noLocation: true }) };
}

/** Resolvers are `{ Type: { field(parent, args, context) } }`. A `Repository`'s parent is the stand-in's own object. */
export async function answerGraphql(context) {
  github ??= load();
  const { query, variables } = JSON.parse(context.request.body);
  const { data, errors } = await github.library.graphql({
    schema: github.schema,
    source: query,
    variableValues: variables,
    contextValue: context,
    fieldResolver(parent, args, _context, info) {
      const find = ({ resolvers }) => resolvers[info.parentType.name]?.[info.fieldName];
      return (find(reads) ?? find(writes) ?? github.library.defaultFieldResolver)(parent, args, context, info);
    },
  });
  const described = errors?.map(({ message, path, originalError }) => ({ type: originalError?.type, path, message }));
  return { json: { data, errors: described } };
}
