/** Verilog's literals, read and written in the user's own style. */

export interface Literal {
  /** Absent if it is unsized. */
  size?: number;
  signed: boolean;
  /** Absent if it has an `x` or `z`. */
  value?: bigint;
  /** The same base, case and padding for another value or size. */
  spell(value: bigint, size?: number): string;
}

const BASES: Record<string, [prefix: string, radix: number]> = {
  b: ['0b', 2],
  o: ['0o', 8],
  d: ['', 10],
  h: ['0x', 16],
};

export function readLiteral(text: string): Literal {
  const [, size, mark = '', base = 'd', digits = text] =
    /^(\d*)('s?([bodh]))(.*)$/i.exec(text.replace(/[\s_]/g, '')) ?? [];
  const [prefix, radix] = BASES[base.toLowerCase()];
  const plain = digits.replaceAll('_', '');
  const isKnown = plain !== '' && [...plain].every((digit) => Number.parseInt(digit, 16) < radix);
  return {
    size: size ? Number(size) : undefined,
    signed: mark === '' || mark.length === 3,
    value: isKnown ? BigInt(prefix + plain) : undefined,
    spell(value, bits = size ? Number(size) : undefined) {
      const length = radix === 10 ? 0 : Math.min(plain.length, Math.ceil((bits ?? 32) / Math.log2(radix)));
      const spelt = value.toString(radix).padStart(length, '0');
      return `${bits ?? ''}${mark || (bits ? "'d" : '')}${/[A-F]/.test(plain) ? spelt.toUpperCase() : spelt}`;
    },
  };
}
