import * as z from "zod";
import { invalid, notFound } from "../../base/errors.ts";
import { applySplices, type Splice } from "../../formats/splice.ts";
import { parseProvider } from "../../formats/terraform/address.ts";
import { parseComparators } from "../../formats/terraform/constraint.ts";
import { requirementsIn, requires } from "../../formats/terraform/providers.ts";
import { defineKind } from "../../model/kind.ts";
import { requiredText } from "../fields.ts";
import { editFiles } from "../files/edit.ts";
import { allEqual, testEveryFile } from "../files/read.ts";
import { checkFiles, fileFields, reachOfFiles, valueField } from "../files/spec.ts";

function constraintsOf(text: string, provider: string): Splice[] {
  const address = provider.includes("/") ? parseProvider(provider) : undefined;
  const found = requirementsIn(text)
    .filter((requirement) => (address ? requires(requirement, address) : requirement.localName === provider))
    .flatMap(({ constraint }) => constraint ?? []);
  if (found.length === 0) throw notFound(`there is no version for the provider "${provider}"`);
  return found;
}

export default defineKind({
  summary: "Checks or sets a provider's version constraint in Terraform files.",
  spec: z.object({
    ...fileFields,
    provider: requiredText("The provider's name in required_providers, or its address."),
    value: valueField,
  }),
  check: checkFiles,
  reach: reachOfFiles,

  condition: (spec, context) =>
    testEveryFile(spec, context, (text) => {
      const written = constraintsOf(text, spec.provider).map((constraint) => constraint.text);
      return allEqual(spec.provider, written, spec.value || context.input);
    }),

  async target(spec, context) {
    const to = spec.value || context.input.trim();
    if (!parseComparators(to) || /[\r\n]/.test(to))
      throw invalid(`"${to}" is not a version constraint, such as ~> 5.1`);
    const { transitions } = await editFiles(spec, context, to, (text) => {
      const stale = constraintsOf(text, spec.provider).filter((constraint) => constraint.text !== to);
      const splices = stale.map((constraint) => ({ ...constraint, text: to }));
      const changes = stale.map((constraint) => ({ at: spec.provider, from: constraint.text, to }));
      return { text: applySplices(text, splices), changes };
    });
    return { transitions };
  },
});
