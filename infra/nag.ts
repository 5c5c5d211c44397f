import { Validations } from "aws-cdk-lib";
import type { IConstruct } from "constructs";

/** Records why a rule of cdk-nag does not apply to a construct and what lies under it. */
export function suppress(scope: IConstruct, id: string, reason: string): void {
  Validations.of(scope).acknowledge({ id, reason });
}
