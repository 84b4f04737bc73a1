import { InputError, reject, type Snippet } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import type { Program } from '../../core/model/execution.js';
import type { Isa } from '../spec/isa.js';
import { registerName } from '../spec/isa.js';
import { DATA_DIRECTIVES, DataSegment, soleNumber } from './data.js';
import { LineErrors } from './errors.js';
import { familiarity, familyOf } from './family.js';
import { MisfitError } from './fit.js';
import { GnuAssembler } from './gnu/assembler.js';
import { layoutOf } from './layouts.js';
import type { Symbols } from './link.js';
import { parseArguments, registerNumbers } from './operands.js';
import { type Line, Preprocessor } from './preprocess.js';
import { pseudoFile } from './pseudo-file.js';
import { select } from './select.js';
import { TextSegment } from './text.js';
import type { Token } from './tokens.js';

/** Directives that say nothing about the words, as compilers write them. */
const IGNORED = '.globl .global .set .ent .end .frame .mask .fmask .type .size .file .ident .option .module .nan'.split(
  ' ',
);
const DIRECTIVES = [
  ...'.text .ktext .data .kdata .extern .include .eqv .macro .end_macro'.split(' '),
  ...DATA_DIRECTIVES,
];

class MarsAssembler {
  private readonly symbols: Symbols = new Map();
  private readonly preprocessor = new Preprocessor((line) => this.takeLine(line));
  private readonly errors = new LineErrors();
  private readonly registers: Map<string, number>;
  private readonly text: TextSegment;
  private readonly data: DataSegment;
  private segment: '.text' | '.data' | '.kdata' = '.text';
  /** Where each data segment goes on when it is opened again, and where the next `.extern` goes. */
  private readonly next: Record<'.data' | '.kdata' | '.extern', number>;

  constructor(
    private readonly isa: Isa,
    private readonly writtenFor: number,
  ) {
    this.registers = registerNumbers(isa);
    this.text = new TextSegment(isa);
    this.data = new DataSegment(isa, this.symbols);
    const { kernelData, extern } = layoutOf(isa);
    this.next = { '.data': isa.data.base, '.kdata': kernelData, '.extern': extern };
  }

  assemble(source: Snippet): Program {
    this.preprocessor.read(source);
    this.errors.finish();
    const data = this.data.finish();
    return { ...this.text.finish(this.symbols), ...(data.length > 0 && { data }) };
  }

  private takeLine({ labels, tokens }: Line): void {
    for (const label of labels) this.define(label);
    if (tokens.length === 0) return;
    const name = tokens[0].text.toLowerCase();
    if (tokens[0].kind === 'word' && name.startsWith('.')) this.directive(name, tokens);
    else if (this.segment === '.text') this.instruction(name, tokens);
    else if (tokens.some((token) => token.kind === 'word' && this.registers.has(token.text))) {
      reject(tokens[0].at, 'this instruction stands in the data segment', 'put .text before it');
    } else this.data.take(tokens);
  }

  private define({ text, at }: Token): void {
    if (this.symbols.has(text)) reject(at, `the label "${text}" is already defined`, 'rename one of the two');
    if (this.segment === '.text') this.symbols.set(text, this.text.address);
    else this.data.mark(text);
  }

  private instruction(name: string, [head, ...rest]: Token[]): void {
    if (head.kind !== 'word' || name.startsWith('_')) {
      reject(head.at, `"${head.text}" is not an instruction`, 'start a line with an instruction, a label or #');
    }
    this.errors.gather(() => {
      const misuse = this.preprocessor.explainCall(head.text);
      if (misuse && !this.isa.catalog.has(name)) reject(head.at, `${head.text} does not take these arguments`, misuse);
      const args = parseArguments(rest, this.registers);
      for (const selection of select(this.isa, { name, args }, head.at)) this.text.add(selection, name, head.at);
    });
  }

  private directive(name: string, tokens: Token[]): void {
    const [head, ...rest] = tokens;
    if (IGNORED.includes(name)) return;
    if (!DIRECTIVES.includes(name)) reject(head.at, `unknown directive ${head.text}`, suggest(name, DIRECTIVES));
    if (name === '.extern') this.extern(head, rest);
    else if (!DATA_DIRECTIVES.includes(name)) this.openSegment(name, head, rest);
    else if (this.segment !== '.text') this.data.take(tokens);
    else if (name !== '.word') reject(head.at, `${head.text} stands in the text segment`, 'put .data before it');
    else for (const word of parseArguments(rest, new Map())) this.text.add({ args: [word] }, name, word.at);
  }

  private openSegment(name: string, head: Token, rest: Token[]): void {
    // MARS passes over anything but an address here.
    const address = rest[0]?.kind === 'number' ? soleNumber(head, rest) : undefined;
    if (this.segment !== '.text') this.next[this.segment] = this.data.address;
    this.segment = name === '.data' || name === '.kdata' ? name : '.text';
    if (this.segment !== '.text') this.data.open(address ?? this.next[this.segment]);
    else if (name === '.ktext') this.text.open('kernel', head.at, address);
    else
      this.text.open(
        'user',
        head.at,
        address === undefined ? address : (address - this.writtenFor + this.isa.text.base) >>> 0,
      );
  }

  private extern(head: Token, [label, ...size]: Token[]): void {
    if (label?.kind !== 'word') reject(head.at, '.extern needs a label and a size', 'write .extern NAME 4');
    if (this.symbols.has(label.text)) return;
    this.symbols.set(label.text, this.next['.extern']);
    this.next['.extern'] += soleNumber(head, size, 0xffff);
  }
}

/**
 * Assembles the notation of `isa`. Throws a `MisfitError` if all that is wrong is that `isa` lacks an instruction or the room.
 * `writtenFor` is the reset address that the source's `.text ADDRESS` lines assume.
 */
export function assemble(isa: Isa, source: Snippet, writtenFor = isa.text.base): Program {
  const isGnu = pseudoFile(isa).notation === 'gnu';
  try {
    return (isGnu ? new GnuAssembler(isa) : new MarsAssembler(isa, writtenFor)).assemble(source);
  } catch (error) {
    const other = error instanceof InputError && familyOf(source);
    if (
      !other ||
      other.spec.pseudo === isa.spec.pseudo ||
      familiarity(isa, source) > 0 ||
      familiarity(other, source) === 0
    )
      throw error;
    const message = `this program names the registers of ${other.name}, not those of ${isa.name}`;
    const remedy = `write registers like ${registerName(isa, 1)}, or choose another --profile`;
    throw new MisfitError([{ severity: 'error', message, remedy, at: source.locate(0) }]);
  }
}
