declare module "tag-cmp" {
  export function cmpTags(a: string, b: string): number;
}
