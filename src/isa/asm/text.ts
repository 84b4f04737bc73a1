/** The program and its exception handler: where each word goes, and whether the design can hold and run it. */
import { type Position, reject } from '../../core/input/diagnostic.js';
import type { Program } from '../../core/model/execution.js';
import { decode } from '../spec/encoding.js';
import type { Isa } from '../spec/isa.js';
import { capacityOf, lacks, MisfitError, overflows, type Use } from './fit.js';
import { hexAddress } from './hex.js';
import { link, type Symbols } from './link.js';
import type { Selection } from './select.js';

/** Where MARS starts a `.ktext` that gives no address, counted back from the handler. */
const KERNEL_LEAD = 0x180;
/** How many words past the end of the ROM are still counted, to say how long the program is. */
const MAX_EXCESS = 20_000;

interface Slot extends Use {
  selection: Selection;
  kernel: boolean;
}

/** A CPU without `sll` still runs `sll $0, $0, 0`. */
function implemented(isa: Isa, name: string, word: number): boolean {
  const instruction = decode(isa, word);
  return instruction?.name === name || instruction?.specialCaseOf === name;
}

export class TextSegment {
  private readonly slots = new Map<number, Slot>();
  private readonly cursors: { user: number; kernel: number };
  private space: 'user' | 'kernel' = 'user';

  constructor(private readonly isa: Isa) {
    this.cursors = { user: isa.text.base, kernel: (isa.handler ?? 0) - KERNEL_LEAD };
  }

  get address(): number {
    return this.cursors[this.space];
  }

  open(space: 'user' | 'kernel', at: Position, address = this.cursors[space]): void {
    if (space === 'kernel' && this.isa.handler === undefined) {
      const message = `.ktext holds an exception handler, and ${this.isa.name} has no exceptions`;
      throw new MisfitError([{ severity: 'error', message, remedy: 'choose --profile p7 or p7-classic', at }]);
    }
    if (address % 4 !== 0) reject(at, `${hexAddress(address)} is not aligned`, 'write a multiple of 4');
    this.space = space;
    this.cursors[space] = address;
  }

  add(selection: Selection, written: string, at: Position): void {
    const room = capacityOf(this.isa.text);
    if (this.slots.size > room + MAX_EXCESS) {
      const message = `the program is far longer than the ${room}-word ROM of ${this.isa.name}`;
      throw new MisfitError([{ severity: 'error', message, remedy: 'shorten it', at }]);
    }
    const other = this.slots.get(this.address);
    if (other) {
      const message = `${hexAddress(this.address)} already holds the instruction on line ${other.at.line}`;
      reject(at, message, 'shorten the program, or check the addresses after .text and .ktext');
    }
    this.slots.set(this.address, { selection, written, kernel: this.space === 'kernel', at });
    this.cursors[this.space] += 4;
  }

  finish(symbols: Symbols): Program {
    const { isa } = this;
    const words: number[] = [];
    const handler: number[] = [];
    const missing = new Map<string, Use>();
    let misplaced: { address: number; at: Position } | undefined;
    for (const [address, { selection, written, kernel, at }] of this.slots) {
      const name = selection.instruction?.name;
      const isIdle = name === isa.spec.idle && selection.args.length === 0;
      const word = isIdle ? isa.idle : link(selection, address, symbols);
      if (name && !isIdle && !missing.has(name) && !implemented(isa, name, word)) missing.set(name, { written, at });
      const index = (address - isa.text.base) / 4;
      if (index < 0 || index >= capacityOf(isa.text)) {
        misplaced = { address: Math.max(address, misplaced?.address ?? 0), at: misplaced?.at ?? at };
      } else if (kernel && isa.handler !== undefined && address >= isa.handler)
        handler[(address - isa.handler) / 4] = word;
      else words[index] = word;
    }
    const misfits = [
      ...lacks(isa, missing),
      ...(misplaced ? [overflows(isa, 'text', misplaced.address, misplaced.at)] : []),
    ];
    if (misfits.length > 0) throw new MisfitError(misfits);
    const filled = (sparse: number[]): number[] => Array.from(sparse, (word) => word ?? isa.idle);
    return { words: filled(words), ...(handler.length > 0 && { handler: filled(handler) }) };
  }
}
