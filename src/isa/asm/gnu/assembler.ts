/** Assembles the notation of GNU as, and places the result as a linker would: one text and one data segment. */
import { type Position, reject, type Snippet } from '../../../core/input/diagnostic.js';
import { suggest } from '../../../core/input/suggest.js';
import type { Program } from '../../../core/model/execution.js';
import type { Isa } from '../../spec/isa.js';
import { DataSegment } from '../data.js';
import { LineErrors } from '../errors.js';
import type { Argument } from '../operands.js';
import { select } from '../select.js';
import { TextSegment } from '../text.js';
import { isMark, type Token } from '../tokens.js';
import { parseOperand, parseValue } from './expression.js';
import { Statements, splitAtCommas } from './statements.js';
import { GnuSymbols } from './symbols.js';

const SIZES = new Map(Object.entries({ byte: 1, half: 2, short: 2, '2byte': 2, word: 4, long: 4, int: 4, '4byte': 4 }));
const STRINGS = ['ascii', 'asciz', 'string'];
const SECTIONS = ['text', 'data', 'bss', 'rodata', 'section'];
const PADDINGS = ['space', 'skip', 'zero', 'org', 'align', 'p2align', 'balign'];
/** Directives that say nothing about the words. */
const IGNORED = 'globl global local weak extern type size file ident option attribute loc end'.split(' ');
const DIRECTIVES = [
  ...SIZES.keys(),
  ...STRINGS,
  ...SECTIONS,
  ...PADDINGS,
  'fill',
  'equ',
  'set',
  'macro',
  'rept',
  'include',
];
const MAX_ALIGNMENT = 16;

export class GnuAssembler {
  private readonly symbols: GnuSymbols;
  private readonly errors = new LineErrors();
  private readonly text: TextSegment;
  private readonly data: DataSegment;
  private inText = true;

  constructor(private readonly isa: Isa) {
    const unit = isa.addressing === 'words' ? 4 : 1;
    this.symbols = new GnuSymbols(isa, () => (this.inText ? this.address : Math.floor(this.address / unit)));
    this.text = new TextSegment(isa);
    this.data = new DataSegment(isa, this.symbols.addresses);
    this.data.aligns = false;
  }

  assemble(source: Snippet): Program {
    new Statements(
      (tokens) => this.take(tokens),
      (head, operand) => this.count(head, operand),
    ).read(source);
    this.errors.finish();
    const data = this.data.finish();
    return { ...this.text.finish(this.symbols.addresses), ...(data.length > 0 && { data }) };
  }

  private get address(): number {
    return this.inText ? this.text.address : this.data.address;
  }

  private count(head: Token, tokens: Token[] = [], most = 0x7fffffff): number {
    const { kind, value, at } = parseValue(tokens, this.symbols, head.at);
    if (kind === 'number' && value >= 0 && value <= most) return value;
    return reject(at, `${head.text} needs a number here`, `write one from 0 to ${most}`);
  }

  private take([head, ...rest]: Token[]): void {
    const name = head.text.toLowerCase();
    if (isMark(rest[0], ':')) this.symbols.define(head);
    else if (head.kind !== 'word' || name.startsWith('_'))
      reject(head.at, `"${head.text}" is not an instruction`, 'start a line with an instruction, a label or #');
    else if (isMark(rest[0], '=')) this.symbols.equate(head.text, parseValue(rest.slice(1), this.symbols, head.at));
    else if (name.startsWith('.')) this.directive(name.slice(1), head, splitAtCommas(rest));
    else if (!this.inText) reject(head.at, 'this instruction stands in the data segment', 'put .text before it');
    else {
      this.errors.gather(() => {
        const args = splitAtCommas(rest).flatMap((tokens) => parseOperand(tokens, this.symbols, head.at));
        for (const selection of select(this.isa, { name, args }, head.at)) this.text.add(selection, name, head.at);
      });
    }
  }

  private directive(name: string, head: Token, operands: Token[][]): void {
    const value = (tokens: Token[] = []): Argument => parseValue(tokens, this.symbols, head.at);
    const [first = [], second, third] = operands;
    const size = SIZES.get(name);
    if (IGNORED.includes(name) || name.startsWith('cfi_')) return;
    if (size) for (const tokens of operands) this.place(value(tokens), size);
    else if (STRINGS.includes(name)) for (const token of operands.flat()) this.string(token, name !== 'ascii');
    else if (SECTIONS.includes(name))
      this.inText = /^\.?(text|init)/.test(name === 'section' ? (first[0]?.text ?? '') : name);
    else if (PADDINGS.includes(name)) this.pad(name, head, first, second?.length ? value(second).value : undefined);
    else if (name === 'fill')
      this.repeat(
        this.count(head, first),
        second ? this.count(head, second, 4) : 1,
        third ? value(third).value : 0,
        head.at,
      );
    else if (name !== 'equ' && name !== 'set')
      reject(
        head.at,
        `unknown directive ${head.text}`,
        suggest(
          `.${name}`,
          DIRECTIVES.map((known) => `.${known}`),
        ),
      );
    else if (first.length === 1 && first[0].kind === 'word') this.symbols.equate(first[0].text, value(second));
    else reject(head.at, `this ${head.text} is incomplete`, `write ${head.text} NAME, value`);
  }

  private place(argument: Argument, size: number): void {
    if (!this.inText) this.data.integer(argument, size);
    else if (size === 4) this.text.add({ args: [argument] }, '.word', argument.at);
    else reject(argument.at, 'the text segment holds only whole words', 'put .data before this');
  }

  private repeat(count: number, size: number, value: number, at: Position): void {
    if (!this.inText && (value === 0 || size === 0)) this.data.moveTo(this.address + count * size);
    else for (let i = 0; i < count; i++) this.place({ kind: 'number', value, bracketed: false, at }, size);
  }

  private string({ kind, text, at }: Token, isEnded: boolean): void {
    if (kind !== 'string') reject(at, 'this must be text in double quotes', 'write .string "text"');
    for (const byte of Buffer.from(isEnded ? `${text}\0` : text))
      this.place({ kind: 'number', value: byte, bracketed: false, at }, 1);
  }

  private pad(name: string, head: Token, operand: Token[], filler: number | undefined): void {
    const isPower = name === 'align' || name === 'p2align';
    const number = this.count(head, operand, isPower ? MAX_ALIGNMENT : undefined);
    const offset = this.address - this.isa[this.inText ? 'text' : 'data'].base;
    const boundary = isPower ? 2 ** number : Math.max(number, 1);
    const aligns = name.endsWith('align');
    const bytes = aligns ? (boundary - (offset % boundary)) % boundary : name === 'org' ? number - offset : number;
    if (bytes < 0) reject(head.at, '.org cannot go back', `write an offset of at least ${offset}`);
    const word = aligns && filler === undefined ? this.isa.idle : ((filler ?? 0) & 0xff) * 0x01010101;
    if (this.inText && bytes % 4 === 0) this.repeat(bytes / 4, 4, word | 0, head.at);
    else this.repeat(bytes, 1, filler ?? 0, head.at);
  }
}
