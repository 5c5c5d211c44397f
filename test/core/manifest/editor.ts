import Ajv from "ajv";
import { parseAllDocuments } from "yaml";
import { generatedFiles } from "../../../scripts/schema/index.ts";

const ajv = new Ajv({
  strictTypes: false,
  allowMatchingProperties: true,
  inlineRefs: false,
  code: { optimize: false },
});
const validate = ajv.compile(JSON.parse((await generatedFiles())["schema/manifest.schema.json"]));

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
