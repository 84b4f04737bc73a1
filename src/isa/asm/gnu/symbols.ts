import { reject } from '../../../core/input/diagnostic.js';
import type { Isa } from '../../spec/isa.js';
import type { Symbols } from '../link.js';
import { type Part, registerNumbers } from '../operands.js';
import { pseudoFile } from '../pseudo-file.js';
import type { Token } from '../tokens.js';
import type { Names, Sum } from './expression.js';

/** Labels, the numbered labels that `1b` and `1f` name, constants, and `.` for the present address. */
export class GnuSymbols implements Names {
  readonly addresses: Symbols = new Map();
  readonly registers: Map<string, number>;
  readonly parts: Map<string, Part>;
  private readonly constants = new Map<string, Sum>();
  /** How often each numbered label has been defined. */
  private readonly counts = new Map<number, number>();

  constructor(
    isa: Isa,
    private readonly here: () => number,
  ) {
    this.registers = registerNumbers(isa);
    this.parts = pseudoFile(isa).parts;
  }

  define({ kind, text, value, at }: Token): void {
    if (kind === 'number') {
      this.counts.set(value, (this.counts.get(value) ?? 0) + 1);
      this.addresses.set(this.numbered(value, 0), this.here());
    } else if (kind !== 'word') reject(at, `"${text}" cannot be a label`, 'use letters, digits and _');
    else if (this.addresses.has(text)) reject(at, `the label "${text}" is already defined`, 'rename one of the two');
    else this.addresses.set(text, this.here());
  }

  equate(name: string, { label, value }: Sum): void {
    this.constants.set(name, { label, value });
    // What used the name before this line took it for a label.
    const base = label === undefined ? 0 : this.addresses.get(label);
    if (base !== undefined) this.addresses.set(name, base + value);
  }

  sumOf({ text }: Token): Sum {
    const [, number, direction] = /^(\d+)([bf])$/.exec(text) ?? [];
    if (number) return { label: this.numbered(Number(number), direction === 'f' ? 1 : 0), value: 0 };
    if (text !== '.') return this.constants.get(text) ?? { label: text, value: 0 };
    this.addresses.set('.', 0);
    return { label: '.', value: this.here() };
  }

  addressOf(label: string): number | undefined {
    return this.addresses.get(label);
  }

  private numbered(number: number, ahead: number): string {
    return `${number}: (number ${(this.counts.get(number) ?? 0) + ahead})`;
  }
}
