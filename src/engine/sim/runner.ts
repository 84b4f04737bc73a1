import { TRUE } from '../../core/model/build.js';
import type { Cpu, MemoryPlace } from '../../core/model/cpu.js';
import type { Program, Stimulus, TestCase, Trace, WriteLog } from '../../core/model/execution.js';
import type { Term } from '../../core/model/term.js';
import type { Design } from '../../isa/design/design.js';
import { handlerIndex, type Isa } from '../../isa/spec/isa.js';
import type { Abilities, ModelEngine } from '../engine.js';
import { blankWords, DRAIN_MOVES, HANG_CYCLES, NO_BRINK } from '../protocol.js';
import { buildHarness, HARNESS, RESETTING, RUNNING } from './harness.js';
import type { Log } from './log.js';
import { compiled, type Simulator } from './simulator.js';

type Loader = (words: ArrayLike<number>) => void;

const CELLS = ['programLength', 'handlerLength', 'brink', 'drainMoves', 'lastFetch', 'still'] as const;
const NONE: number[] = [];

/** Loading a design runs it already, so the code is kept for the checks that follow. */
const harnesses = new WeakMap<Cpu, { isa: Isa; make(): Simulator }>();

function simulatorOf(design: Pick<Design, 'cpu' | 'isa'>, watch: Term[]): Simulator {
  const { cpu, isa } = design;
  const known = harnesses.get(cpu);
  if (known?.isa === isa && watch.length === 0) return known.make();
  const { model, options } = buildHarness(design);
  if (watch.length > 0) options.logs?.push([{ enable: TRUE, values: watch }]);
  const make = compiled(model, options);
  if (watch.length === 0) harnesses.set(cpu, { isa, make });
  return make();
}

/** Runs programs on a design. A program that fills the ROM must not go from its last word to its first. */
export class Runner implements ModelEngine {
  static readonly abilities: Abilities = { model: true, fast: true };
  readonly abilities = Runner.abilities;
  private readonly simulator: Simulator;
  private readonly cells: Record<(typeof CELLS)[number], Uint32Array>;
  private readonly line?: Uint32Array;
  private readonly loadText: Loader;
  private readonly loadHandler: Loader;
  private readonly loadData?: Loader;
  private readonly resetMayClearRom: boolean;
  private readonly result: Trace;
  private interrupts = NONE;
  private nextInterrupt = 0;
  private evaluate?: (term: Term) => bigint;

  /** `watch` are terms of at most 32 bits, whose values in each cycle go to `watched`. */
  constructor(
    private readonly design: Pick<Design, 'cpu' | 'isa'>,
    watch: Term[] = [],
  ) {
    const { model, rom, handlerRom, ram, interrupt } = design.cpu;
    const simulator = simulatorOf(design, watch);
    const cell = (key: keyof typeof HARNESS): Uint32Array => simulator.cell(HARNESS[key].name);
    const loader = ({ memory, offset }: MemoryPlace): Loader => {
      const storage = simulator.memory(memory);
      return (words) => storage.load(offset, words);
    };
    this.simulator = simulator;
    this.cells = Object.fromEntries(CELLS.map((key) => [key, cell(key)])) as Runner['cells'];
    this.line = interrupt && cell('line');
    this.loadText = loader(rom);
    this.loadHandler = loader(handlerRom ?? { ...rom, offset: rom.offset + (handlerIndex(design.isa) ?? 0) });
    this.loadData = ram && loader(ram);
    this.resetMayClearRom = [rom, handlerRom ?? rom].some(({ memory }) => model.memories.get(memory)?.writes.length);
    const empty = (): WriteLog => ({ entries: new Uint32Array(), count: 0 });
    this.result = { registers: empty(), memory: empty(), steps: 0, end: 'limit' };
  }

  run(test: TestCase, maxCycles: number): Trace {
    this.start(test);
    this.advance(maxCycles);
    return this.trace;
  }

  start({ program, stimulus }: TestCase): void {
    this.powerOn(stimulus);
    this.reset(program);
    if (stimulus.resetAfter !== undefined && this.design.cpu.reset) {
      this.advance(stimulus.resetAfter);
      this.reset(program);
    }
    this.interrupts = (this.line && stimulus.interrupts) ?? NONE;
    this.raiseInterrupts();
  }

  step(): boolean {
    const before = this.result.steps;
    this.advance(1);
    return this.result.steps > before;
  }

  value(term: Term): bigint {
    this.evaluate ??= this.simulator.evaluator();
    return this.evaluate(term);
  }

  /** The run so far. Its `end` is `limit` while it could go on. */
  get trace(): Trace {
    copyLog(this.simulator.logs[0], this.result.registers);
    copyLog(this.simulator.logs[1], this.result.memory);
    return this.result;
  }

  get probe(): WriteLog {
    return this.simulator.logs[2];
  }

  get watched(): WriteLog {
    return this.simulator.logs[3];
  }

  private powerOn({ unknowns = 0, fixed }: Stimulus): void {
    const { simulator } = this;
    simulator.powerOn(unknowns);
    if (!fixed) return;
    const { inputs, registers } = this.design.cpu.model;
    for (const [name, value] of Object.entries(fixed)) {
      // A saved finding may name what the design no longer leaves unknown.
      const uninitialised = registers.has(name) && registers.get(name)?.initial === undefined;
      if (uninitialised || inputs.get(name)?.kind === 'unknown') simulator.set(name, BigInt(`0x${value}`));
    }
  }

  private reset(program: Program): void {
    const { cpu, isa } = this.design;
    this.loadRom(program);
    if (cpu.reset) this.simulator.run(cpu.reset.cycles, RESETTING);
    if (this.resetMayClearRom) this.loadRom(program);
    if (program.data) this.loadData?.(program.data);
    this.cells.programLength[0] = program.words.length;
    this.cells.handlerLength[0] = program.handler?.length ?? 0;
    this.cells.brink[0] = program.handler ? NO_BRINK : isa.text.words - 1;
    this.cells.drainMoves[0] = program.handler ? DRAIN_MOVES.withHandler : DRAIN_MOVES.plain;
    this.cells.lastFetch[0] = -1;
    this.simulator.clearLogs();
    this.interrupts = NONE;
    this.nextInterrupt = 0;
    this.result.steps = 0;
    this.result.end = 'limit';
    this.evaluate = undefined;
  }

  private loadRom({ words, handler }: Program): void {
    this.loadText(words);
    if (handler) this.loadHandler(handler);
  }

  private advance(cycles: number): void {
    const { result, cells } = this;
    const last = result.steps + cycles;
    this.evaluate = undefined;
    while (result.steps < last && result.end === 'limit') {
      const pause = this.nextInterrupt < this.interrupts.length ? this.interrupts[this.nextInterrupt] : last;
      const wanted = Math.min(pause, last) - result.steps;
      const ran = this.simulator.run(wanted, RUNNING);
      result.steps += ran;
      if (ran === wanted) this.raiseInterrupts();
      else if (cells.still[0] === HANG_CYCLES) result.end = 'hang';
      else if (cells.lastFetch[0] === cells.brink[0]) this.leaveRom();
      else result.end = 'finished';
    }
  }

  private raiseInterrupts(): void {
    const { line, interrupts } = this;
    for (; line && this.nextInterrupt < interrupts.length; this.nextInterrupt++) {
      if (interrupts[this.nextInterrupt] > this.result.steps) return;
      line[0] = 1;
    }
  }

  /** Fetch has run off the ROM's end and would start over, so the pipeline is given blank words to drain on. */
  private leaveRom(): void {
    this.cells.brink[0] = NO_BRINK;
    this.cells.programLength[0] = 0;
    const { cpu, isa } = this.design;
    if (cpu.timing === 'pipelined') this.loadText(new Uint32Array(blankWords(isa.text.words)).fill(isa.idle));
  }
}

function copyLog(log: Log, target: WriteLog): void {
  target.entries = log.entries;
  target.count = log.count;
}
