import type { Trace, WriteLog } from '../../core/model/execution.js';
import type { Design } from '../../isa/design/design.js';
import { visibilityOf } from '../judge.js';
import { deviceAt } from './cp0.js';
import { Cursor } from './cursor.js';
import type { Dump } from './dump.js';
import { Probe } from './probe.js';

/** What a design showed in one run, read in step with the golden model. */
export class Observation {
  readonly registers: Cursor;
  /** Some designs trace stores to devices and others do not, so those are passed over. */
  readonly memory: Cursor;
  probe?: Probe;
  /** Absent if the handler does not show why it was entered, or the trace has no PCs. */
  dump?: Dump;
  /** The cycle of the last write that has been matched. */
  private lastWrite = 0;
  private lastCycle = 0;

  constructor({ isa, cpu }: Design) {
    const { registers, memory } = visibilityOf(cpu);
    this.registers = new Cursor('registers', !!registers?.pc);
    this.memory = new Cursor('memory', !!memory?.pc, (address) => deviceAt(isa, address) !== undefined);
  }

  open(trace: Trace, probe: WriteLog | undefined, dump: Dump | undefined): void {
    this.registers.open(trace.registers);
    this.memory.open(trace.memory);
    this.probe = probe && new Probe(probe);
    this.dump = this.registers.hasPc ? dump : undefined;
    this.lastWrite = 0;
    this.lastCycle = trace.steps;
  }

  accept(cursor: Cursor): void {
    this.lastWrite = Math.max(this.lastWrite, cursor.time);
    cursor.advance();
  }

  /** The current instruction reached memory and coprocessor 0 between these cycles, whatever the design's stages. */
  get earliest(): number {
    return this.lastWrite - 2;
  }

  get latest(): number {
    const { registers, memory, lastCycle } = this;
    return Math.min(registers.done ? lastCycle : registers.time, memory.done ? lastCycle : memory.time) + 1;
  }

  /** Whether the next register write is the handler's first. */
  get entered(): boolean {
    return this.dump !== undefined && this.registers.isAt(this.dump.first);
  }

  /** What the handler reads, if it does so within the next few writes. */
  shown(): { epc: number; cause: number } | undefined {
    const { dump, registers } = this;
    const [epc, cause] = dump ? [registers.peek(dump.epc), registers.peek(dump.cause)] : [];
    return epc === undefined || cause === undefined ? undefined : { epc, cause };
  }
}
