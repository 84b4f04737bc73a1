/** Sums of products as text. A design's `equations` section reads either notation. */
import type { Input, Sum } from '../analysis/minimize/minimize.js';

interface Notation {
  select(name: string, index: number): string;
  and: string;
  or: string;
  constants: [zero: string, one: string];
  statement(left: string, right: string): string;
}

const NOTATIONS: Record<'equations' | 'verilog', Notation> = {
  equations: {
    select: (name, index) => (/\d$/.test(name) ? `${name}[${index}]` : `${name}${index}`),
    and: ' ',
    or: ' + ',
    constants: ['0', '1'],
    statement: (left, right) => `${left} = ${right}`,
  },
  verilog: {
    select: (name, index) => `${name}[${index}]`,
    and: ' & ',
    or: ' | ',
    constants: ["1'b0", "1'b1"],
    statement: (left, right) => `assign ${left} = ${right};`,
  },
};

export function renderSum({ signal, bit, products }: Sum, style: keyof typeof NOTATIONS): string {
  const { select, and, or, constants, statement } = NOTATIONS[style];
  const spell = ({ name, index }: Pick<Input, 'name' | 'index'>): string =>
    index === undefined ? name : select(name, index);
  const terms = products.map((literals) => {
    return literals.map(({ input, negated }) => (negated ? '~' : '') + spell(input)).join(and) || constants[1];
  });
  return statement(
    spell({ name: signal.name, index: signal.width > 1 ? bit : undefined }),
    terms.join(or) || constants[0],
  );
}
