function processorMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/**
 * The time that one phase of a check may take. It is spent once that much has passed both on the clock and on the
 * processor, so neither a busy machine nor one with many cores gets less done. It runs from `start`.
 */
export class Ration {
  private processorEnd = Infinity;
  /** When the processor time is next worth reading. */
  private clockEnd = Infinity;
  private isOver = false;

  /** It is also spent once the one is that it lies `within`. */
  constructor(
    readonly seconds: number,
    private readonly within?: Ration,
  ) {}

  /** Later calls change nothing. */
  start(): this {
    if (this.clockEnd !== Infinity) return this;
    this.clockEnd = performance.now() + 1000 * this.seconds;
    this.processorEnd = processorMilliseconds() + 1000 * this.seconds;
    return this;
  }

  /** The time until `other` work has ended does not count. */
  async pauseFor(other: Promise<unknown>): Promise<void> {
    const { clockEnd, processorEnd } = this;
    const [clock, processor] = [performance.now(), processorMilliseconds()];
    this.clockEnd = Number.MAX_VALUE;
    await other;
    this.clockEnd = clockEnd + performance.now() - clock;
    this.processorEnd = processorEnd + processorMilliseconds() - processor;
  }

  get isSpent(): boolean {
    this.isOver ||= this.within?.isSpent === true;
    if (this.isOver || performance.now() < this.clockEnd) return this.isOver;
    const left = this.processorEnd - processorMilliseconds();
    this.clockEnd = performance.now() + left;
    this.isOver = left <= 0;
    return this.isOver;
  }
}
