/** The golden model: runs programs as the instruction spec says. */

import type { Program, Trace, WriteLog } from '../../core/model/execution.js';
import { hexWord } from '../../isa/asm/hex.js';
import { decode, IN_DELAY_SLOT, PC, WORD } from '../../isa/spec/encoding.js';
import type { Isa } from '../../isa/spec/isa.js';
import type { Device } from '../../isa/spec/parts.js';
import { compile, type Simulator } from '../sim/simulator.js';
import { numberingDecoder } from './decoder.js';
import { IdleWatch } from './idle.js';
import { deviceOffsets } from './memory.js';
import * as golden from './model.js';

/** Something that the spec leaves open, and the address of the instruction that met it. */
export interface Unpredictable {
  pc: number;
  /** A noun phrase, such as "division by zero". */
  reason: string;
}

const EMPTY: Program = { words: [] };
const MAX_WARNINGS = 100;

export class Golden {
  /** Live, and only for reading. */
  readonly registers: Uint32Array;
  /** The number in `isa.instructions` of the instruction that a word is, or -1. */
  readonly numberOf: (word: number) => number;
  /** The stores to devices, which `trace` leaves out. */
  readonly deviceWrites: WriteLog;
  /** What a lenient run went past, once for each address. */
  warnings: Unpredictable[] = [];

  private readonly simulator: Simulator;
  private readonly refusals: golden.GoldenModel['refusals'];
  private readonly cells: Record<
    'word' | 'pc' | 'slot' | 'afterSlot' | 'steps' | 'entries' | 'force' | 'hasHandler',
    Uint32Array
  >;
  private readonly idle: IdleWatch;
  private readonly result: Trace;
  private program = EMPTY;
  /** The choice of the last step, or -1 if there was no instruction to choose. */
  private choice = -1;

  /** A `lenient` model goes on past what is unpredictable, as MARS or a real CPU would, and keeps `warnings`. */
  constructor(
    readonly isa: Isa,
    private readonly settings: { lenient?: boolean } = {},
  ) {
    const { model, options, refusals } = golden.goldenModel(isa);
    const simulator = compile(model, options);
    const cell = ({ name }: { name: string }): Uint32Array => simulator.cell(name);
    this.simulator = simulator;
    this.refusals = refusals;
    this.numberOf = numberingDecoder(isa);
    this.registers = simulator.memory('GPR').view;
    this.cells = {
      word: cell(WORD),
      pc: cell(PC),
      slot: cell(IN_DELAY_SLOT),
      afterSlot: cell(golden.AFTER_SLOT),
      steps: cell(golden.STEPS),
      entries: cell(golden.ENTRIES),
      force: cell(golden.FORCE),
      hasHandler: cell(golden.HAS_HANDLER),
    };
    const state = [...isa.state.keys()].map((name) => simulator.cell(name));
    this.idle = new IdleWatch([this.cells.pc, this.cells.slot, this.cells.afterSlot, ...state]);
    this.deviceWrites = simulator.logs[2];
    this.result = { registers: simulator.logs[0], memory: simulator.logs[1], steps: 0, end: 'finished' };
  }

  get pc(): number {
    return this.cells.pc[0];
  }

  /** Whether the instruction at `pc` follows a branch or jump, taken or not. */
  get inDelaySlot(): boolean {
    return this.cells.slot[0] !== 0;
  }

  /** Where control goes after a delay slot. */
  get afterSlot(): number {
    return this.cells.afterSlot[0];
  }

  /** How many exceptions and interrupts have been taken. Each counts as a step. */
  get entries(): number {
    return this.cells.entries[0];
  }

  get trace(): Trace {
    this.result.steps = this.cells.steps[0];
    return this.result;
  }

  /** Why the last `execute` or `step` returned false, or a run ended as `unpredictable`. It is slow. */
  get unpredictable(): Unpredictable {
    return { pc: this.pc, reason: this.refusal() ?? this.missingInstruction() };
  }

  /** The live value of a register of `isa.state`. Whoever writes keeps within its width. */
  state(name: string): Uint32Array {
    return this.simulator.cell(name);
  }

  /** A device's words hold what was stored there, unless the caller plays the device. */
  setDeviceWord(device: Device, address: number, value: number): void {
    const first = deviceOffsets(this.isa)[this.isa.devices.indexOf(device)];
    this.simulator.memory('DEVICES').view[first + ((address - device.base) >> 2)] = value;
  }

  /** Resets. An exception is unpredictable unless the program has a handler, or is long enough to hold one. */
  start(program: Program): void {
    const { isa, simulator } = this;
    simulator.powerOn(0);
    this.program = program;
    this.result.end = 'finished';
    if (this.warnings.length > 0) this.warnings = [];
    if (isa.handler !== undefined) this.cells.hasHandler[0] = Number(this.wordAt(isa.handler) !== undefined);
    if (!program.data) return;
    simulator.memory('MEM').load(0, program.data);
    if (!isa.startsZero.data) simulator.memory('MEM.set').load(0, new Uint8Array(program.data.length).fill(1));
  }

  /** Executes `word`, which must be `isa.instructions[number]`, at `pc`. If it is unpredictable, nothing changes. */
  execute(number: number, word: number): boolean {
    this.cells.word[0] = word;
    this.choice = number;
    return this.simulator.run(1, number) === 1;
  }

  /** Takes the exception for a bad `pc` or a reserved `word`, or an interrupt, if the spec says that one is due. */
  enter(cause: (typeof golden.ENTRY_CHOICES)[number], word = 0): boolean {
    if (!this.isa.exceptions) return false;
    return this.execute(this.isa.instructions.length + golden.ENTRY_CHOICES.indexOf(cause), word);
  }

  /** The program's word at an address, if it has one there. */
  wordAt(address: number): number | undefined {
    if (address & 3) return undefined;
    const { words, handler } = this.program;
    const inHandler = handler ? (address - (this.isa.handler ?? 0)) >>> 2 : 0;
    if (handler && inHandler < handler.length) return handler[inHandler];
    const index = (address - this.isa.text.base) >>> 2;
    return index < words.length ? words[index] : undefined;
  }

  /** Fetches and executes one instruction. It returns false, with no change, where it cannot go on. */
  step(): boolean {
    const word = this.wordAt(this.pc);
    const number = word === undefined ? -1 : this.numberOf(word);
    if (number >= 0) return this.execute(number, word as number) || this.force(number, word as number);
    if (this.enter(word === undefined ? 'fetch' : 'reserved', word)) return true;
    if (!this.isa.exceptions) this.choice = -1;
    return this.isPastEnd() && this.inDelaySlot && this.force(this.numberOf(this.isa.idle), this.isa.idle);
  }

  run(program: Program, maxSteps: number): Trace {
    this.start(program);
    this.result.end = this.runOn(maxSteps);
    return this.trace;
  }

  private runOn(maxSteps: number): Trace['end'] {
    const { registers, memory } = this.result;
    this.idle.reset();
    for (let steps = 0; !this.isPastEnd() || this.inDelaySlot; steps++) {
      const { pc } = this;
      if (steps >= maxSteps) return 'limit';
      if (!this.step()) return 'unpredictable';
      if (this.pc <= pc && this.idle.repeats(registers.count + memory.count + this.deviceWrites.count)) return 'idle';
    }
    return 'finished';
  }

  private isPastEnd(): boolean {
    return this.pc === this.isa.text.base + 4 * this.program.words.length && this.wordAt(this.pc) === undefined;
  }

  private force(number: number, word: number): boolean {
    if (!this.settings.lenient || number < 0) return false;
    const { pc } = this;
    const isNew = this.warnings.length < MAX_WARNINGS && !this.warnings.some((warning) => warning.pc === pc);
    const warning = isNew && this.unpredictable;
    this.cells.force[0] = 1;
    const done = this.execute(number, word);
    this.cells.force[0] = 0;
    if (done && warning) this.warnings.push(warning);
    return done;
  }

  private refusal(): string | undefined {
    const value = this.simulator.evaluator();
    return this.refusals[this.choice]?.find(({ when }) => value(when) !== 0n)?.reason;
  }

  private missingInstruction(): string {
    const word = this.wordAt(this.pc);
    if (word === undefined)
      return this.isPastEnd() ? 'a jump with no delay slot after it' : 'a jump out of the program';
    const name = decode(this.isa, word, this.isa.catalog.values())?.name;
    return name ? `${name}, which is not in ${this.isa.name}` : `the word ${hexWord(word)}, which is no instruction`;
  }
}
