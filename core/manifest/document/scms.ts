import { didYouMean } from "../../base/text/suggest.ts";
import type { Action, Scm } from "../../model/pipeline.ts";
import { type Part, partAt, type Reader } from "../reader/index.ts";
import { actionKeys, scmKeys } from "../schema.ts";
import { unknownKindMessage } from "../unsupported.ts";

/** With no scm of this id, the run guesses one from the folder's `origin`. */
const LOCAL = "local";
const PULL_REQUEST = "github/pullrequest";

/** Their schemas take milliseconds to build, which a manifest without an scm is spared. */
const loadSpecs = () => import("../../model/scm-specs.ts");

/** Reads a document's scms and actions, and checks the `scmid`s that refer to them. */
export class ScmReader {
  readonly scms = new Map<string, Scm>();
  readonly actions: Action[] = [];
  readonly #reader: Reader;
  /** Also those that could not be read, so that one mistake gives one error. */
  readonly #declared = new Set<string>();
  readonly #disabled = new Set<string>();
  readonly #inline = new Map<string, string>();

  constructor(reader: Reader) {
    this.#reader = reader;
  }

  /** Comes before the steps, which refer to what it reads. */
  async readDeclared(root: Part): Promise<void> {
    const reader = this.#reader;
    for (const part of reader.byId(partAt(root, "scms"))) await this.#readScm(part);
    const [actions, old] = [partAt(root, "actions"), partAt(root, "pullrequests")];
    const [current, older] = [reader.byId(actions), reader.byId(old)];
    if (older.length > 0 && current.length > 0) reader.reject(old, 'cannot stand beside "actions", which replaces it');
    else if (older.length > 0) reader.warn(old, 'is deprecated; write "actions"');
    for (const part of current.length > 0 ? current : older) await this.#readAction(part);
  }

  /** Checks an `scmid`. One that names a disabled scm counts as absent. */
  resolveId(id: string, part: Part): string | undefined {
    if (!this.#declared.has(id) && id !== LOCAL) {
      this.#reader.reject(part, `there is no scm "${id}"${didYouMean(id, this.#declared)}`);
    }
    return this.#disabled.has(id) ? undefined : id;
  }

  /** The old `scm: {github: …}` on a step. Equal blocks are one scm, and a target's implies a pull request. */
  async addInline(part: Part, isTarget: boolean): Promise<string | undefined> {
    const [only, ...others] = this.#reader.byId(part);
    if (!only) return undefined;
    if (others.length > 0) return this.#reader.reject(part, "must hold one kind: github or git");
    this.#reader.warn(part, 'is an old form, which today\'s Updatecli ignores; write "scms" and "scmid"');
    const scm = await this.#scmOf(only.id, only, only);
    if (!scm) return undefined;
    const identity = JSON.stringify([scm.kind, scm.spec], (_, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value,
    );
    const id = this.#inline.get(identity) ?? `inline scm ${this.#inline.size + 1}`;
    this.#inline.set(identity, id);
    if (!this.scms.has(id)) this.scms.set(id, scm);
    if (isTarget && scm.kind === "github" && !this.actions.some(({ scmId }) => scmId === id)) {
      this.actions.push({ id, kind: PULL_REQUEST, scmId: id, spec: {}, place: scm.place });
    }
    return id;
  }

  async #readScm(part: Part & { id: string }): Promise<void> {
    this.#declared.add(part.id);
    const keys = this.#reader.require(part, scmKeys, "outside").data;
    if (keys?.disabled) this.#disabled.add(part.id);
    if (!keys || keys.disabled || (part.id === LOCAL && !keys.kind && !partAt(part, "spec").node)) return;
    const scm = await this.#scmOf(keys.kind ?? "", partAt(part, "kind"), partAt(part, "spec"));
    if (scm) this.scms.set(part.id, { ...scm, place: this.#reader.placeOf(part.at) });
  }

  async #scmOf(written: string, kindPart: Part, spec: Part): Promise<Scm | undefined> {
    const { scmSpecs } = await loadSpecs();
    const kind = written.toLowerCase();
    if (kind !== "github" && kind !== "git" && kind !== "githubsearch") {
      return this.#reader.reject(kindPart, kind ? unknownKindMessage(kind, Object.keys(scmSpecs)) : "is required");
    }
    const { value } = this.#reader.require<unknown>(spec, scmSpecs[kind], "spec");
    return { kind, spec: value, place: this.#reader.placeOf(kindPart.at) };
  }

  async #readAction(part: Part & { id: string }): Promise<undefined> {
    const { pullRequestSpec } = await loadSpecs();
    const reader = this.#reader;
    const keys = reader.require(part, actionKeys, "outside").data;
    if (!keys) return;
    const kind = keys.kind.toLowerCase();
    if (kind === "github") reader.warn(partAt(part, "kind"), `"github" is deprecated; write "${PULL_REQUEST}"`);
    else if (kind !== PULL_REQUEST)
      return reader.reject(partAt(part, "kind"), unknownKindMessage(kind, [PULL_REQUEST]));
    if (this.resolveId(keys.scmid, partAt(part, "scmid")) === undefined) return;
    if (this.scms.get(keys.scmid)?.kind === "git") {
      reader.reject(partAt(part, "scmid"), `a pull request needs an scm of kind github, and "${keys.scmid}" is git`);
    }
    this.actions.push({
      id: part.id,
      kind: PULL_REQUEST,
      scmId: keys.scmid,
      ...(keys.title && { title: keys.title }),
      ...(keys.disablepipelineurl && { disablePipelineUrl: true }),
      spec: reader.require(partAt(part, "spec"), pullRequestSpec, "spec").value,
      place: reader.placeOf(part.at),
    });
  }
}
