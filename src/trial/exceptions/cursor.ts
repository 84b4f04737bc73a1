import { WRITE_SIZE, type WriteLog } from '../../core/model/execution.js';
import type { LoggedWrite } from '../compare.js';
import { DUMP_REACH } from './dump.js';

const NO_LOG: WriteLog = { entries: new Uint32Array(0), count: 0 };

/** A place in a stream of writes. */
export class Cursor {
  private entries = NO_LOG.entries;
  private at = 0;
  private end = 0;

  constructor(
    readonly stream: LoggedWrite['stream'],
    readonly hasPc: boolean,
    private readonly isIgnored: (target: number) => boolean = () => false,
  ) {}

  open({ entries, count }: WriteLog): void {
    this.entries = entries;
    this.at = -WRITE_SIZE;
    this.end = count * WRITE_SIZE;
    this.advance();
  }

  advance(): void {
    do this.at += WRITE_SIZE;
    while (this.at < this.end && this.isIgnored(this.entries[this.at + 1]));
  }

  get done(): boolean {
    return this.at >= this.end;
  }

  /** These are only for a cursor that is not `done`. */
  get value(): number {
    return this.entries[this.at + 2];
  }

  get time(): number {
    return this.entries[this.at + 3];
  }

  isAt(pc: number): boolean {
    return this.hasPc && !this.done && this.entries[this.at] === pc;
  }

  /** Whether the next write is the one at `at` in `expected`. */
  equals(expected: Uint32Array, at: number): boolean {
    const { entries } = this;
    const samePc = !this.hasPc || entries[this.at] === expected[at];
    return !this.done && samePc && entries[this.at + 1] === expected[at + 1] && this.value === expected[at + 2];
  }

  /** The value that the instruction at `pc` writes, if it is among the next few to write. */
  peek(pc: number): number | undefined {
    const end = this.hasPc ? Math.min(this.end, this.at + DUMP_REACH * WRITE_SIZE) : 0;
    for (let at = this.at; at < end; at += WRITE_SIZE) if (this.entries[at] === pc) return this.entries[at + 2];
    return undefined;
  }

  get write(): LoggedWrite | undefined {
    if (this.done) return undefined;
    const [pc, target, value, time] = this.entries.subarray(this.at, this.at + WRITE_SIZE);
    return { stream: this.stream, pc: this.hasPc ? pc : undefined, target, value, time };
  }
}
