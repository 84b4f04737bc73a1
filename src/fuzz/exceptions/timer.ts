import { COUNT, CTRL, PRESET, TIMER_ENABLE, TIMER_REPEATS, TIMER_UNMASKED } from './cp0.js';

const NEVER = Number.POSITIVE_INFINITY;
/** Cycles that a timer may spend loading, or passing its request on. */
const SLACK = 6;

/**
 * What a correct timer may be doing, given stores whose cycles are known only within bounds. Questions are about the
 * cycles `from` to `to`, and come in the order of the program.
 */
export class Timer {
  private control = 0;
  private preset = 0;
  private largestPreset = 0;
  /** It may have run out from the first of these cycles on, and surely has from the second. */
  private mayExpire = NEVER;
  private mustExpire = NEVER;
  /** Until this cycle, what it did before the last store to CTRL may still show. */
  private settles = -1;
  private oldRequest = false;

  /** False if the course leaves the effect open. */
  store(offset: number, value: number, from: number, to: number): boolean {
    const isQuiet = !(this.control & TIMER_ENABLE) && from > this.settles;
    if (offset === PRESET) {
      this.preset = value;
      this.largestPreset = Math.max(this.largestPreset, value);
      if (this.control & TIMER_ENABLE) [this.mayExpire, this.mustExpire] = [Math.min(this.mayExpire, from), NEVER];
      return true;
    }
    if (value & ~(TIMER_ENABLE | TIMER_REPEATS | TIMER_UNMASKED)) return false;
    const hasRun = this.mayExpire !== NEVER;
    // A request that the mask hid shows again for a moment when the timer restarts.
    this.oldRequest = hasRun && (this.mayRequest(from, to) || (value & TIMER_UNMASKED) !== 0);
    if (hasRun) this.settles = to + SLACK;
    this.control = value;
    this.mustExpire = NEVER;
    if (!(value & TIMER_ENABLE)) return true;
    this.mayExpire = isQuiet ? from + this.preset : from;
    if (isQuiet && !(value & TIMER_REPEATS)) this.mustExpire = to + this.preset + SLACK;
    return true;
  }

  mustRequest(from: number): boolean {
    return (this.control & TIMER_UNMASKED) !== 0 && from > this.mustExpire;
  }

  mayRequest(from: number, to: number): boolean {
    return (this.oldRequest && from <= this.settles) || ((this.control & TIMER_UNMASKED) !== 0 && to >= this.mayExpire);
  }

  /** `observed` if a load may give it, and otherwise a value that it may give. */
  load(offset: number, observed: number, from: number, to: number): number {
    const hasExpired = from > this.mustExpire;
    if (offset === COUNT) {
      const ceiling = hasExpired || this.mayExpire === NEVER ? 0 : this.largestPreset;
      return Math.min(observed, ceiling);
    }
    if (offset !== CTRL) return this.preset;
    const stopped = this.control & ~TIMER_ENABLE;
    const mayHaveStopped = to >= this.mayExpire && !(this.control & TIMER_REPEATS);
    return hasExpired || (mayHaveStopped && observed === stopped) ? stopped : this.control;
  }
}
