import type { AttributeValue } from "@aws-sdk/client-dynamodb";
import type { Attribute, Condition, Item } from "./table.ts";

type DynamoRecord = Record<string, AttributeValue>;

export function toRecord(values: Record<string, Attribute | undefined>): DynamoRecord {
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[name, toValue(value)]])),
  );
}

function toValue(value: Attribute): AttributeValue {
  if (typeof value === "string") return { S: value };
  if (typeof value === "number") return { N: String(value) };
  return typeof value === "boolean" ? { BOOL: value } : { B: value };
}

export function fromRecord(record: DynamoRecord): Item {
  return Object.fromEntries(
    Object.entries(record).map(([name, { S, N, B, BOOL }]) => [name, N === undefined ? (S ?? B ?? BOOL) : Number(N)]),
  ) as Item;
}

/** The parameters of a conditional write. DynamoDB refuses empty maps and unused entries. */
export function conditionOf(condition: Condition | undefined) {
  if (!condition) return {};
  const names: Record<string, string> = {};
  const values: DynamoRecord = {};
  let count = 0;

  function render(part: Condition): string {
    if (part === "absent") return "attribute_not_exists(pk)";
    if ("anyOf" in part) return part.anyOf.map(render).join(" OR ");
    const id = count++;
    names[`#a${id}`] = part.attribute;
    values[`:v${id}`] = toValue("equals" in part ? part.equals : part.below);
    return `#a${id} ${"equals" in part ? "=" : "<"} :v${id}`;
  }

  const ConditionExpression = render(condition);
  if (count === 0) return { ConditionExpression };
  return { ConditionExpression, ExpressionAttributeNames: names, ExpressionAttributeValues: values };
}
