import type { Position } from '../input/diagnostic.js';

export interface Literal {
  /** Absent for a plain number, which takes its width from its surroundings. */
  width?: number;
  value: bigint;
  /** A mask of the bits written `x`. */
  unknown: bigint;
}

/** An expression as it was written, with no widths checked yet. */
export type Expression = { at: Position } & (
  | ({ kind: 'literal' } & Literal)
  | { kind: 'name'; name: string }
  | { kind: 'call'; name: string; args: Expression[] }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'choice'; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  /** `base[index]`: a bit, or a word of a memory. */
  | { kind: 'index'; base: Expression; index: Expression }
  /** `base[high:low]` */
  | { kind: 'range'; base: Expression; high: Expression; low: Expression }
  /** `base[start +: width]` */
  | { kind: 'part'; base: Expression; start: Expression; width: Expression }
  | { kind: 'concat'; parts: Expression[] }
  | { kind: 'repeat'; count: Expression; part: Expression }
);

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;
