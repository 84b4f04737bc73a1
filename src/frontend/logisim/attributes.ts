import { type Position, reject } from '../../core/input/diagnostic.js';
import { FACINGS, type Facing } from './geometry.js';
import { childrenOf, required, type XmlElement } from './xml.js';

const MAX_WIDTH = 32;

/** The `<a>` children of an element. Logisim leaves out those that have their default value. */
export class Attributes {
  private readonly entries: Map<string, { text: string; at: Position }>;

  constructor(element: XmlElement | undefined) {
    this.entries = new Map(
      childrenOf(element, 'a').map((a) => [required(a, 'name'), { text: a.attributes.val ?? a.text, at: a.at }]),
    );
  }

  text(name: string): string {
    return this.entries.get(name)?.text ?? '';
  }

  /** The first choice is the default. */
  choice<const T extends string>(name: string, choices: readonly T[]): T {
    if (!this.entries.has(name)) return choices[0];
    const text = this.text(name);
    return choices.find((choice) => choice === text) ?? this.refuse(name, `one of ${choices.join(', ')}`);
  }

  flag(name: string, fallback = false): boolean {
    return this.choice(name, [String(fallback), String(!fallback)]) === 'true';
  }

  integer(name: string, fallback: number, min = -(2 ** 31), max = 2 ** 32 - 1): number {
    if (!this.entries.has(name)) return fallback;
    const match = /^(-?)(\d+|0x[\da-f]+)$/i.exec(this.text(name).trim());
    const value = match ? Number(match[2]) * (match[1] ? -1 : 1) : Number.NaN;
    return value >= min && value <= max ? value : this.refuse(name, `a whole number from ${min} to ${max}`);
  }

  width(fallback: number, name = 'width'): number {
    return this.integer(name, fallback, 1, MAX_WIDTH);
  }

  get facing(): Facing {
    return this.choice('facing', FACINGS);
  }

  refuse(name: string, expected: string): never {
    const shown = this.text(name).slice(0, 40);
    return reject(this.entries.get(name)?.at, `the attribute ${name} cannot be "${shown}"`, `make it ${expected}`);
  }
}
