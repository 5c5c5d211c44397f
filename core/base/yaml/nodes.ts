/** YAML as it is written, with nothing resolved but a scalar's text. Both parsers give these nodes. */

interface Written {
  start: number;
  /** A block map or list has no end of its own: there this means nothing. */
  end: number;
  anchor?: string | undefined;
}

export interface ScalarNode extends Written {
  type: "scalar";
  form: "PLAIN" | "QUOTE_SINGLE" | "QUOTE_DOUBLE" | "BLOCK_LITERAL" | "BLOCK_FOLDED";
  /** With escapes resolved and lines folded. */
  readonly text: string;
  tag?: string | undefined;
}

export interface AliasNode extends Written {
  type: "alias";
  name: string;
}

export interface ListNode extends Written {
  type: "list";
  isFlow: boolean;
  items: WrittenNode[];
}

/** A key without a colon has no value. */
export type Pair = readonly [key: WrittenNode, value: WrittenNode | null];

export interface MapNode extends Written {
  type: "map";
  isFlow: boolean;
  pairs: Pair[];
}

/** A block map or list that was checked but not kept. It ends with its last value. */
export interface DeferredNode extends Written {
  type: "deferred";
  isMap: boolean;
  read(): WrittenNode;
}

export type WrittenNode = ScalarNode | AliasNode | ListNode | MapNode | DeferredNode;
