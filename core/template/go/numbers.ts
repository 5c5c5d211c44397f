const INTEGER = /^([+-]?)(0[xX][\da-fA-F]+|0[oO]?[0-7]+|0[bB][01]+|0|[1-9]\d*)$/;
const FLOAT = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;

/** An integer as Go writes it, where a leading zero means octal. Undefined beyond 64 bits. */
export function parseInteger(text: string): bigint | undefined {
  const [, sign, digits] = (text.length < 100 && INTEGER.exec(text.replace(/(?<=\w)_(?=\w)/g, ""))) || [];
  if (digits === undefined) return undefined;
  const value = BigInt(digits.replace(/^0(?=\d)/, "0o")) * (sign === "-" ? -1n : 1n);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

export function parseReal(text: string): number | undefined {
  return FLOAT.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}
