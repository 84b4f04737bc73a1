import { type Position, reject } from '../../core/input/diagnostic.js';
import { CLASSIC, defaultsOf, isEvolution } from './dialect.js';
import { FACINGS, type Facing } from './geometry.js';
import { childrenOf, required, type XmlElement } from './xml.js';

/** The `<a>` children of an element. Logisim leaves out those that have their default value. */
export class Attributes {
  private readonly entries: Map<string, { text: string; at?: Position }>;

  /** `kind` is given for a built-in component, whose defaults depend on the dialect. */
  constructor(
    element: XmlElement | undefined,
    readonly dialect = CLASSIC,
    kind = '',
  ) {
    this.entries = new Map([
      ...defaultsOf(dialect, kind).map(([name, text]) => [name, { text, at: element?.at }] as const),
      ...childrenOf(element, 'a').map(
        (a) => [required(a, 'name'), { text: a.attributes.val ?? a.text, at: a.at }] as const,
      ),
    ]);
  }

  /** Also the most inputs of a gate, and ends of a splitter. */
  get maxWidth(): number {
    return isEvolution(this.dialect) ? 64 : 32;
  }

  /** Whether it is drawn as Logisim-evolution's large symbol. */
  get isIec(): boolean {
    return isEvolution(this.dialect) && this.text('appearance') !== 'classic';
  }

  /** A value as wide as any wire. */
  bits(name: string, fallback: number): bigint {
    const text = this.text(name).trim();
    return this.maxWidth > 32 && /^0x[\da-f]{9,16}$/i.test(text) ? BigInt(text) : BigInt(this.integer(name, fallback));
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
    return this.integer(name, fallback, 1, this.maxWidth);
  }

  get facing(): Facing {
    return this.choice('facing', FACINGS);
  }

  refuse(name: string, expected: string): never {
    const shown = this.text(name).slice(0, 40);
    return reject(this.entries.get(name)?.at, `the attribute ${name} cannot be "${shown}"`, `make it ${expected}`);
  }
}
