/**
 * From SystemVerilog to the Verilog that Yosys and Icarus read. Each token that stays keeps its position, and what is
 * generated stands where the construct did.
 */
import { copied, inside, seek, type Token } from '../tokens.js';
import { toSignals } from './buses.js';
import { type Interface, readInterface } from './interface.js';
import { toFlags } from './jumps.js';
import { inlinePackages } from './packages.js';
import { toComparisons } from './sets.js';
import { dropChecks, repeatDirections } from './trim.js';
import type { Unit } from './units.js';
import { toVectors } from './vectors.js';

function hasArrayPort(tokens: Token[]): boolean {
  return tokens.some(
    ({ text }, index) =>
      (text === 'input' || text === 'output') && tokens[seek(tokens, index, ',', ';', ')', '=') - 1].text === ']',
  );
}

/** Files named `.v` often hold it too. Others may use its keywords as names. */
function isSystemVerilog(tokens: Token[]): boolean {
  const declares = ({ text }: Token, index: number): boolean =>
    /^(logic|typedef|enum)$/.test(text) &&
    (tokens[index + 1]?.kind === 'name' ||
      tokens[index + 1]?.text === '{' ||
      (/^(input|output|;)$/.test(tokens[index - 1]?.text) && tokens[index + 1]?.text === '['));
  const isNew = ({ text }: Token, index: number): boolean =>
    /^(always_(ff|comb|latch)|::|\\\w+::.*|"DPI-C")$/.test(text) ||
    /^(' \{|final begin)$/.test(`${text} ${tokens[index + 1]?.text}`);
  return (
    /\.svh?$/i.test(tokens[seek(tokens, 0, 'module')].at.file) ||
    tokens.some((token, index) => isNew(token, index) || declares(token, index))
  );
}

export interface Translation {
  tokens: Token[];
  isSystemVerilog: boolean;
}

export class Translator {
  private readonly interfaces = new Map<string, Interface>();

  /** The modules that have arrays as ports. They and their parents are SystemVerilog. */
  private readonly takingArrays: Set<string>;

  /** `units` are all the files of a design, the nearest first. */
  constructor(private readonly units: Unit[]) {
    this.takingArrays = new Set(
      units.flatMap(({ modules }) => modules.filter(hasArrayPort)).map((tokens) => tokens[1].text),
    );
    const sources = units.flatMap(({ interfaces }) => interfaces);
    const [packages, names] = [units.flatMap((unit) => unit.packages), sources.map((tokens) => tokens[1]?.text)];
    const code =
      sources.length > 0
        ? units.flatMap(({ modules }) => modules.filter((module) => module[2]?.text !== ';').flat())
        : [];
    for (const tokens of sources.toReversed()) {
      const name = tokens[1]?.text;
      const first = code.findIndex(({ text }, index) => text === name && code[index + 1]?.text === '#');
      this.interfaces.set(name, readInterface(tokens, packages, names, first < 0 ? [] : inside(code, first + 2)));
    }
  }

  translate(module: Token[], unit: Unit): Translation {
    const flat = toSignals(module, this.interfaces);
    // As simulators do, SystemVerilog sees what other files declare outside their modules.
    const visible = [unit, ...(isSystemVerilog(flat) ? this.units.filter((other) => other !== unit) : [])];
    const scopes = [...this.interfaces.values()].map(({ scope }) => scope);
    const packages = [...[unit, ...this.units].flatMap((each) => each.packages), ...scopes];
    const whole = inlinePackages(
      flat,
      packages,
      visible.map(({ loose }) => loose),
    );
    const isNewer =
      whole[0].text !== 'module' || isSystemVerilog(whole) || whole.some(({ text }) => this.takingArrays.has(text));
    const plain = isNewer ? toComparisons(toVectors(repeatDirections(dropChecks(whole)))) : repeatDirections(whole);
    return {
      tokens: toFlags(copied(plain), isNewer),
      isSystemVerilog: isNewer,
    };
  }
}
