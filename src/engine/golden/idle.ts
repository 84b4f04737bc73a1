/** Notices an idle loop: Brent's search for a cycle, among the states since the last write. */
export class IdleWatch {
  private readonly marked: Uint32Array;
  private writes = -1;
  private laps = 0;

  /** `cells` are live, and hold all that decides what happens next besides registers and memory. */
  constructor(private readonly cells: Uint32Array[]) {
    this.marked = new Uint32Array(cells.length);
  }

  reset(): void {
    this.writes = -1;
  }

  /** Call it after each backward jump, with the number of writes so far. */
  repeats(writes: number): boolean {
    const { cells, marked } = this;
    const isQuiet = writes === this.writes;
    if (isQuiet && cells.every((cell, index) => cell[0] === marked[index])) return true;
    this.writes = writes;
    this.laps = isQuiet ? this.laps + 1 : 1;
    if ((this.laps & (this.laps - 1)) === 0) for (let i = 0; i < cells.length; i++) marked[i] = cells[i][0];
    return false;
  }
}
