/** The charts and images that resources of the Helm, Docker and Kubernetes providers name. */
import type { Expression } from "../../../formats/hcl/expression.ts";
import type { Block } from "../../../formats/hcl/parse.ts";
import { blocksAt } from "../../../formats/hcl/values.ts";
import type { Dependency, SourceFile } from "../../crawler.ts";
import { chartDependency, splitOciChart } from "../../dependencies/chart.ts";
import { imageDependency, usualTitle } from "../../dependencies/image.ts";
import { bodyOf, expandIn } from "../../parsing/hcl.ts";
import { joined } from "../../parsing/located.ts";

export function chartsAndImages(file: SourceFile): Dependency[] {
  return blocksAt(bodyOf(file), "resource").flatMap((resource) => {
    if (resource.names[1] === "helm_release") return chartOf(file, resource);
    return imagesOf(resource)
      .map((image) => expandIn(file, image))
      .filter((image) => !joined(image).startsWith("$"))
      .map((image) => imageDependency(image, { digest: false, title: usualTitle("terraform") }));
  });
}

function chartOf(file: SourceFile, { attributes }: Block): Dependency[] {
  const [chart = [], url = [], version = []] = ["chart", "repository", "version"].map((key) =>
    expandIn(file, attributes.get(key)),
  );
  const written = { name: joined(chart), repository: joined(url) };
  const { name, repository } = written.name.startsWith("oci://") ? splitOciChart(written.name) : written;
  // Without a repository, it is a folder.
  if (!chart[0] || !repository) return [];
  const whole = version[0] && { ...version[0], text: joined(version), ...(version.length > 1 && { escaped: true }) };
  const title = `Bump Terraform Helm release ${name} version`;
  return [chartDependency({ name, repository, offset: chart[0].offset, version: whole, title })];
}

function imagesOf(resource: Block): Expression[] {
  const [, type = ""] = resource.names;
  if (type === "docker_image") return [resource.attributes.get("name") ?? []].flat();
  return /^(docker|kubernetes)_/.test(type) ? imagesWithin(resource) : [];
}

function imagesWithin({ attributes, blocks }: Block): Expression[] {
  return [attributes.get("image") ?? [], ...blocks.map(imagesWithin)].flat();
}
