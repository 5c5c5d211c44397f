import { editYaml, readYaml } from "../../formats/yaml/index.ts";
import { decodeText } from "../../text/encoding.ts";
import { editFiles } from "../files/edit.ts";
import type { StepContext, Transition } from "../kind.ts";

export async function readValue(file: string, key: string, bytes: Uint8Array | undefined) {
  return bytes && readYaml(decodeText(bytes, file).text, key);
}

export async function setValue(file: string, key: string, to: string, context: StepContext): Promise<Transition[]> {
  return (await editFiles({ file }, context, to, (text) => editYaml(text, key, to))).transitions;
}
