import Ajv from "ajv";
import { parseAllDocuments } from "yaml";
import { loadCatalog } from "../../../scripts/schema/catalog.ts";
import { jsonSchema } from "../../../scripts/schema/json-schema.ts";

const ajv = new Ajv({
  strictTypes: false,
  allowMatchingProperties: true,
  inlineRefs: false,
  code: { optimize: false },
});
const validate = ajv.compile(JSON.parse(JSON.stringify(jsonSchema(await loadCatalog()))));

/** The places that an editor would mark in a manifest as it is written; undefined when that is not YAML. */
export function marksIn(text) {
  const documents = parseAllDocuments(text, { logLevel: "error" });
  if (documents.some(({ errors }) => errors.length > 0)) return undefined;
  return documents.flatMap((document) => {
    if (validate(document.toJS())) return [];
    const [{ instancePath, params }] = validate.errors;
    return [params.additionalProperty ? `${instancePath}/${params.additionalProperty}` : instancePath];
  });
}
