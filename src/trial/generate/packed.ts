/** A generated program and its golden trace, in little room. Most words of a program lie in holes, and are left out. */
import { type TestCase, type Trace, WRITE_SIZE, type WriteLog } from '../../core/model/execution.js';

/** About what the objects around the array take. */
const OVERHEAD_BYTES = 400;
const NO_WORDS = new Uint32Array();
const NO_WRITES: WriteLog = { entries: NO_WORDS, count: 0 };

/** Each stretch of words that are not `idle`: its first slot, its length, and the words. */
function stretchesOf(words: ArrayLike<number>, idle: number): number[] {
  const cells: number[] = [];
  for (let slot = 0, counter = 0; slot < words.length; slot++) {
    if (words[slot] === idle) continue;
    if (slot === 0 || words[slot - 1] === idle) counter = cells.push(slot, 0) - 1;
    cells.push(words[slot]);
    cells[counter]++;
  }
  return cells;
}

export class PackedCase {
  /** Of the program. */
  readonly length: number;
  private readonly test: TestCase;
  private readonly ending?: Pick<Trace, 'steps' | 'end'>;
  /** The stretches, the register writes and the memory writes. */
  private readonly cells: Uint32Array;
  private readonly registersAt: number;
  private readonly memoryAt: number;

  constructor(
    { program, stimulus }: TestCase,
    trace: Trace | undefined,
    private readonly idle: number,
  ) {
    const { registers = NO_WRITES, memory = NO_WRITES } = trace ?? {};
    const stretches = stretchesOf(program.words, idle);
    this.length = program.words.length;
    this.test = { program: { ...program, words: NO_WORDS }, stimulus };
    this.ending = trace && { steps: trace.steps, end: trace.end };
    this.registersAt = stretches.length;
    this.memoryAt = this.registersAt + registers.count * WRITE_SIZE;
    this.cells = new Uint32Array(this.memoryAt + memory.count * WRITE_SIZE);
    this.cells.set(stretches);
    this.cells.set(registers.entries.subarray(0, registers.count * WRITE_SIZE), this.registersAt);
    this.cells.set(memory.entries.subarray(0, memory.count * WRITE_SIZE), this.memoryAt);
  }

  get bytes(): number {
    return OVERHEAD_BYTES + this.cells.byteLength;
  }

  get expected(): Trace | undefined {
    const { cells, ending, registersAt, memoryAt } = this;
    const log = (from: number, to: number): WriteLog => ({
      entries: cells.subarray(from, to),
      count: (to - from) / WRITE_SIZE,
    });
    if (!ending) return undefined;
    const { steps, end } = ending;
    return { registers: log(registersAt, memoryAt), memory: log(memoryAt, cells.length), steps, end };
  }

  /** Its words are the first of `room`, and so last until that is used again. */
  unpack(room: Uint32Array = new Uint32Array(this.length)): TestCase {
    const { cells, registersAt } = this;
    const words = room.subarray(0, this.length).fill(this.idle);
    for (let at = 0; at < registersAt; ) {
      let slot = cells[at++];
      for (const end = slot + cells[at++]; slot < end; slot++) words[slot] = cells[at++];
    }
    return { program: { ...this.test.program, words }, stimulus: this.test.stimulus };
  }
}
