import { decodeText } from "../../base/text/encoding.ts";
import { editYaml, readYaml } from "../../formats/yaml/index.ts";
import type { StepContext, Transition } from "../../model/kind.ts";
import { editFiles } from "../files/edit.ts";

export async function readValue(file: string, key: string, bytes: Uint8Array | undefined) {
  return bytes && readYaml(decodeText(bytes, file).text, key);
}

export async function setValue(file: string, key: string, to: string, context: StepContext): Promise<Transition[]> {
  return (await editFiles({ file }, context, to, (text) => editYaml(text, key, to))).transitions;
}
