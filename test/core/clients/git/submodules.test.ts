import { expect, it } from "vitest";
import { submoduleAddress } from "../../../../core/clients/git/submodules.ts";

const LOGIN = { username: "ann", password: "secret" };
const HOME = { url: "https://git.example/team/lib.git", ...LOGIN };

it.each([
  ["../lib.git", HOME],
  ["git@git.example:team/lib.git", HOME],
  ["git@git.example:/team/lib.git", HOME],
  ["ssh://git@git.example/team/lib.git", HOME],
  ["ssh://git@git.example:22/team/lib.git", HOME],
  ["ssh://git@git.example:7999/team/lib.git"],
  ["git@other.example:team/lib.git"],
  ["https://git.example:8443/team/lib.git"],
])("the submodule %s gets the repository's login only on its server", (url, expected = { url }) => {
  expect(submoduleAddress(url, { url: "https://git.example/team/site.git", ...LOGIN })).toEqual(expected);
});
