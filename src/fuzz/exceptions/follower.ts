/** Steps the golden model behind a design's run, taking interrupts where the design did if the spec allows it. */
import type { Design } from '../../design/design.js';
import { fieldOf } from '../../isa/encoding.js';
import type { Device } from '../../isa/isa.js';
import { type Program, type Trace, WRITE_SIZE, type WriteLog } from '../../model/execution.js';
import type { Golden } from '../../sim/golden.js';
import { type Difference, writeAt } from '../compare.js';
import { visibilityOf } from '../judge.js';
import type { Shape, Shapes } from '../shape.js';
import { CAUSE, codeOf, isDelaySlotCause, LINES_SHIFT } from './cp0.js';
import { Devices, deviceAt } from './devices.js';
import { cp0Read, type Dump, dumpOf } from './dump.js';
import { Cursor, Observation } from './observation.js';
import { Probe } from './probe.js';

/** An exception or interrupt that the golden model took. */
export interface Entry {
  cause: 'external' | 'timer' | 'fetch' | 'instruction';
  pc: number;
  word?: number;
  inDelaySlot: boolean;
  code: number;
  /** The design did not take this interrupt here, and had to. */
  overdue: boolean;
}

/** `open`: the run has come to something that the course leaves unspecified, so the rest of it says nothing. */
export type Outcome = Difference | 'open' | undefined;

/** After a change to SR, a design has this many instructions to act on it. */
const GRACE = 2;

export class Follower {
  readonly seen: Observation;
  /** The latest of each in this run. */
  entry?: Entry;
  device?: Device;
  dump?: Dump;
  private readonly probe = new Probe();
  private readonly cells: Record<'IM' | 'IE' | 'EXL' | 'EPC' | 'ExcCode' | 'lines', Uint32Array>;
  private devices: Devices;
  private probed = false;
  private readonly matched = { registers: 0, memory: 0, devices: 0 };
  /** The lines that were enabled before the last change to SR, and the instructions since. */
  private wasEnabled = 0;
  private sinceChange = 0;
  /** The victim of an interrupt, if it may have changed HI or LO before it was cancelled. */
  private begun = -1;

  constructor(
    private readonly design: Design,
    private readonly shapes: Shapes,
    private readonly golden: Golden,
  ) {
    const { devices, exceptions } = design.isa;
    const { registers, memory } = visibilityOf(design.cpu);
    const isDevice = (address: number): boolean => deviceAt(devices, address) !== undefined;
    this.seen = new Observation(new Cursor('registers', !!registers?.pc), new Cursor('memory', !!memory?.pc, isDevice));
    this.devices = new Devices(devices, this.seen);
    const [IM, IE, EXL, EPC, ExcCode] = ['IM', 'IE', 'EXL', 'EPC', 'ExcCode'].map((name) => golden.state(name));
    this.cells = { IM, IE, EXL, EPC, ExcCode, lines: golden.state(exceptions?.lines as string) };
  }

  /** The lines that may interrupt now. */
  get enabled(): number {
    const { IM, IE, EXL } = this.cells;
    return IE[0] === 1 && EXL[0] === 0 ? IM[0] : 0;
  }

  /** Whether the design's next register write is the handler's first. */
  get entered(): boolean {
    return this.dump !== undefined && this.seen.registers.isAt(this.dump.first);
  }

  start(program: Program, observed: Trace, probe?: WriteLog): void {
    const { golden, seen } = this;
    golden.start(program);
    seen.open(observed);
    this.probed = probe !== undefined;
    if (probe) this.probe.open(probe);
    this.devices = new Devices(this.design.isa.devices, seen, probe && this.probe);
    this.dump = seen.registers.hasPc ? dumpOf(this.shapes, (address) => golden.wordAt(address)) : undefined;
    this.entry = this.device = undefined;
    this.matched.registers = this.matched.memory = this.matched.devices = this.wasEnabled = 0;
    this.begun = -1;
  }

  /** Does one instruction or takes one interrupt, and compares. */
  step(): Outcome {
    const { golden, seen, enabled } = this;
    const { pc, inDelaySlot, entries } = golden;
    const word = golden.wordAt(pc);
    const shape = word === undefined ? undefined : this.shapes.of(word);
    if (this.probed) this.probe.visit(pc, seen.earliest, seen.latest);
    this.sinceChange++;
    if (enabled !== 0 || (this.wasEnabled !== 0 && this.sinceChange <= GRACE)) {
      const outcome = this.interrupt(word, shape);
      if (outcome || golden.entries > entries) return outcome;
    }
    if (shape && !this.prepare(shape, word as number)) return 'open';
    if (!golden.step()) return 'open';
    if (golden.entries > entries) {
      const cause = word === undefined ? 'fetch' : 'instruction';
      return this.afterEntry({ cause, pc, word, inDelaySlot, code: this.cells.ExcCode[0], overdue: false });
    }
    if (this.enabled !== enabled) [this.wasEnabled, this.sinceChange] = [enabled, 0];
    // Older designs have no low bits in EPC.
    if (shape?.instruction.effects.state.has('EPC') && this.cells.EPC[0] & 3) return 'open';
    return this.compare(seen.registers) ?? this.compare(seen.memory) ?? this.storeToDevice();
  }

  /** What the design wrote past the end of the program. An interrupt may still come there. */
  finish(): Outcome {
    const { registers, memory } = this.seen;
    const interrupted = (this.enabled | this.wasEnabled) !== 0 && (this.entered || !this.dump);
    if (interrupted) return this.entered ? this.storeBeforeHandler() : 'open';
    const observed = registers.write ?? memory.write;
    return observed && { observed };
  }

  private interrupt(word: number | undefined, shape: Shape | undefined): Outcome {
    const { golden, devices, enabled, dump } = this;
    const { pc, inDelaySlot } = golden;
    const possible = devices.possible(pc) & (enabled || this.wasEnabled);
    if (possible === 0) return undefined;
    if (!dump) return 'open';
    const certain = devices.certain() & enabled;
    const cause = this.entered ? this.seen.registers.peek(dump.cause) : undefined;
    const isInterrupt = cause !== undefined && codeOf(cause) === 0;
    const epc = isInterrupt ? (this.seen.registers.peek(dump.epc) ?? -1) : -1;
    const claimed =
      isInterrupt && isDelaySlotCause(cause) === inDelaySlot && (epc ^ (inDelaySlot ? pc - 4 : pc)) >>> 2 === 0;
    const hit = this.probe.successor === this.design.isa.handler && this.probed && (isInterrupt || certain !== 0);
    const writesCp0 = shape?.instruction.name === 'mtc0' || shape?.instruction.name === 'eret';
    if (writesCp0 && (certain !== 0 || hit || claimed || (this.entered && !this.probe.shown))) return 'open';
    if (enabled === 0) return claimed ? 'open' : undefined;
    if (!claimed && !hit && (certain === 0 || this.sinceChange <= GRACE)) return undefined;
    this.cells.lines[0] = possible;
    golden.enter('interrupt');
    if (shape?.instruction.timing.waits && shape.instruction.effects.register === undefined) this.begun = pc;
    const source = devices.isExternal(certain || possible) ? 'external' : 'timer';
    return this.afterEntry({ cause: source, pc, word, inDelaySlot, code: 0, overdue: !claimed && !hit });
  }

  private afterEntry(entry: Entry): Outcome {
    const { cells, dump } = this;
    this.entry = entry;
    this.wasEnabled = 0;
    if (entry.word === undefined) {
      if (!dump) return 'open';
      // Older designs clear the low bits of EPC. And whatever a bad fetch returns may raise an exception of its own.
      const [epc, cause = 0] = [dump.epc, dump.cause].map((pc) => this.seen.registers.peek(pc));
      if (epc === (cells.EPC[0] & ~3) >>> 0) cells.EPC[0] = epc;
      const fetched = this.golden.wordAt(entry.pc & ~3);
      const isHarmless = fetched !== undefined && this.shapes.of(fetched)?.instruction.effects.exception === undefined;
      if (entry.code !== 0 && codeOf(cause) !== 0 && !(isHarmless && this.shapes.of(fetched)))
        cells.ExcCode[0] = codeOf(cause);
    }
    return this.entered ? this.storeBeforeHandler() : undefined;
  }

  /** A store by the victim, or by an instruction behind it. */
  private storeBeforeHandler(): Outcome {
    const { registers, memory } = this.seen;
    return !memory.done && memory.time < registers.time - 1 ? { observed: memory.write } : undefined;
  }

  /** Lets the instruction read from Cause and from devices what the design did, as far as that can be right. */
  private prepare({ instruction, address }: Shape, word: number): boolean {
    const { golden, devices } = this;
    const { registers } = this.seen;
    const observed = registers.done ? 0 : registers.value;
    if (this.begun >= 0 && instruction.timing.waits) {
      if (golden.pc !== this.begun || !['mult', 'multu', 'div', 'divu', 'mthi', 'mtlo'].includes(instruction.name))
        return false;
      this.begun = -1;
    }
    if (cp0Read(this.shapes, word) === CAUSE) this.cells.lines[0] = devices.visible(observed >> LINES_SHIFT);
    if (!address || !instruction.effects.load) return true;
    const place = (golden.registers[fieldOf(word, address.base)] + ((fieldOf(word, address.offset) << 16) >> 16)) & ~3;
    const device = deviceAt(this.design.isa.devices, place);
    if (!device) return true;
    this.device = device;
    golden.deviceWords[devices.indexOf(device, place)] = devices.load(device, place, observed);
    return device.kind === 'timer' || this.design.cpu.interrupt?.acknowledge !== undefined;
  }

  private compare(cursor: Cursor): Outcome {
    const { stream } = cursor;
    const log = this.golden.trace[stream];
    if (log.count === this.matched[stream]) return undefined;
    const index = this.matched[stream]++;
    if (!cursor.equals(log.entries, index * WRITE_SIZE)) {
      // An unexpected entry into the handler explains a missing store better than the next store does.
      const observed = this.entered && this.cells.EXL[0] === 0 ? this.seen.registers.write : cursor.write;
      return { expected: writeAt(this.golden.trace, stream, index, true), observed };
    }
    this.seen.accept(cursor);
    return undefined;
  }

  private storeToDevice(): Outcome {
    const { seen, probe } = this;
    const log = this.golden.deviceWrites;
    const acknowledge = this.design.cpu.interrupt?.acknowledge;
    const external = this.design.isa.devices.find(({ kind }) => kind === 'external');
    if (acknowledge && external && this.probed && probe.acknowledged < seen.earliest) {
      this.device = external;
      return { observed: { stream: 'memory', target: external.base, value: 0, time: probe.acknowledged } };
    }
    if (log.count === this.matched.devices) return undefined;
    const at = WRITE_SIZE * this.matched.devices++;
    const [pc, target, value, time] = log.entries.subarray(at, at + WRITE_SIZE);
    const device = deviceAt(this.design.isa.devices, target) as Device;
    this.device = device;
    if (device.kind === 'timer') return this.devices.store(device, target, value) ? undefined : 'open';
    if (!acknowledge) return 'open';
    if (!this.probed) return undefined;
    if (probe.acknowledged > seen.latest) return { expected: { stream: 'memory', pc, target, value, time } };
    probe.acceptAcknowledgement();
    return undefined;
  }
}
