import { WRITE_SIZE, type WriteLog } from '../../core/model/execution.js';

const [PC, LINE, ACKNOWLEDGE, CYCLE] = [0, 1, 2, 3];

/** Follows a design's macroscopic PC and interrupt line, as `Runner.probe` logs them, one instruction at a time. */
export class Probe {
  /** Whether the macroscopic PC showed the current instruction at all. */
  shown = false;
  /** Whether the line was up while it first did. */
  requested = false;
  /** What it showed next. */
  successor = -1;
  private readonly entries: Uint32Array;
  private readonly end: number;
  /** The first record of the current instruction, and the first after it. */
  private first = 0;
  private next = 0;
  private nextAcknowledge = 0;

  constructor({ entries, count }: WriteLog) {
    this.entries = entries;
    this.end = count * WRITE_SIZE;
  }

  /** Moves on to the instruction at `pc`, passing over whatever a design shows for its bubbles. */
  visit(pc: number, earliest: number, latest: number): void {
    const { entries, end } = this;
    while (this.next + WRITE_SIZE < end && entries[this.next + WRITE_SIZE + CYCLE] <= earliest) this.next += WRITE_SIZE;
    let at = this.next;
    while (at < end && entries[at + CYCLE] <= latest && !this.shows(at, pc)) at += WRITE_SIZE;
    this.shown = at < end && entries[at + CYCLE] <= latest;
    this.requested = false;
    this.successor = -1;
    this.first = this.shown ? at : this.next;
    if (!this.shown) return;
    for (; at < end && this.shows(at, pc); at += WRITE_SIZE) this.requested ||= entries[at + LINE] === 1;
    if (at < end) this.successor = entries[at + PC];
    this.next = at;
  }

  /** Whether the line was up in any cycle until `latest` in which the macroscopic PC showed `pc`. */
  everRequestedAt(pc: number, latest: number): boolean {
    const { entries, end } = this;
    for (let at = this.first; at < end && entries[at + CYCLE] <= latest; at += WRITE_SIZE) {
      if (entries[at + LINE] === 1 && this.shows(at, pc)) return true;
    }
    return false;
  }

  /** Whether the line was at `level` in any of these cycles. */
  wasAt(level: number, from: number, to: number): boolean {
    const { entries, end } = this;
    let at = Math.min(this.first, end - WRITE_SIZE);
    while (at > 0 && entries[at + CYCLE] > from) at -= WRITE_SIZE;
    while (at + WRITE_SIZE < end && entries[at + WRITE_SIZE + CYCLE] <= from) at += WRITE_SIZE;
    for (; at >= 0 && at < end && entries[at + CYCLE] <= to; at += WRITE_SIZE) {
      if (entries[at + LINE] === level) return true;
    }
    return false;
  }

  /** The cycle of the first acknowledgement that no store has accounted for. */
  get acknowledged(): number {
    const { entries, end } = this;
    while (this.nextAcknowledge < end && entries[this.nextAcknowledge + ACKNOWLEDGE] === 0) {
      this.nextAcknowledge += WRITE_SIZE;
    }
    return this.nextAcknowledge < end ? entries[this.nextAcknowledge + CYCLE] : Number.POSITIVE_INFINITY;
  }

  acceptAcknowledgement(): void {
    this.nextAcknowledge += WRITE_SIZE;
  }

  /** The course's testbenches ignore the two low bits. */
  private shows(at: number, pc: number): boolean {
    return (this.entries[at + PC] ^ pc) >>> 2 === 0;
  }
}
