const cursorAt = (index) => Buffer.from(String(index + 1)).toString("base64url");
const positionOf = (cursor) => Number(Buffer.from(cursor, "base64url").toString());

/** An error with the `type` that GitHub adds to GraphQL errors. */
export function graphqlError(type, message) {
  return Object.assign(new Error(message), { type });
}

/** A page of `items` as a GraphQL connection, forwards or backwards. */
export function connection(items, { first, last, after, before }) {
  const size = first ?? last;
  if (size == null) throw graphqlError("MISSING_PAGINATION_BOUNDARIES", "You must provide a `first` or `last` value.");
  if (size > 100) throw graphqlError("EXCESSIVE_PAGINATION", `Requesting ${size} records exceeds the limit of 100.`);
  let start = after ? positionOf(after) : 0;
  let end = before ? positionOf(before) - 1 : items.length;
  if (first != null) end = Math.min(end, start + first);
  else start = Math.max(start, end - last);
  const nodes = items.slice(start, end);
  const edges = nodes.map((node, index) => ({ node, cursor: cursorAt(start + index) }));
  const pageInfo = {
    hasPreviousPage: start > 0,
    hasNextPage: end < items.length,
    startCursor: edges[0]?.cursor,
    endCursor: edges.at(-1)?.cursor,
  };
  return { totalCount: items.length, nodes, edges, pageInfo };
}
