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

  constructor(readonly seconds: number) {}

  /** Later calls change nothing. */
  start(): this {
    if (this.clockEnd !== Infinity) return this;
    this.clockEnd = performance.now() + 1000 * this.seconds;
    this.processorEnd = processorMilliseconds() + 1000 * this.seconds;
    return this;
  }

  get isSpent(): boolean {
    if (this.isOver || performance.now() < this.clockEnd) return this.isOver;
    const left = this.processorEnd - processorMilliseconds();
    this.clockEnd = performance.now() + left;
    this.isOver = left <= 0;
    return this.isOver;
  }
}
