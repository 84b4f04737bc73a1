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
  /** It may have run out from this cycle on. */
  private mayExpire = NEVER;
  /** It has been counting undisturbed, and since this cycle at the latest. */
  private counting = NEVER;
  /** Until this cycle, what it did before the last store to CTRL may still show. */
  private settles = -1;
  private oldRequest = false;

  /** False if the course leaves the effect open. */
  store(offset: number, value: number, from: number, to: number): boolean {
    const isQuiet = !(this.control & TIMER_ENABLE) && from > this.settles;
    if (offset === PRESET) {
      this.preset = value;
      this.largestPreset = Math.max(this.largestPreset, value);
      if (this.control & TIMER_ENABLE) [this.mayExpire, this.counting] = [Math.min(this.mayExpire, from), NEVER];
      return true;
    }
    if (value & ~(TIMER_ENABLE | TIMER_REPEATS | TIMER_UNMASKED)) return false;
    const hasRun = this.mayExpire !== NEVER;
    // A request that the mask hid shows again for a moment when the timer restarts.
    this.oldRequest = hasRun && (this.mayRequest(from, to) || (value & TIMER_UNMASKED) !== 0);
    if (hasRun) this.settles = to + SLACK;
    this.control = value;
    this.counting = NEVER;
    if (!(value & TIMER_ENABLE)) return true;
    this.mayExpire = isQuiet ? from + this.preset : from;
    if (isQuiet) this.counting = to + SLACK;
    return true;
  }

  mustRequest(from: number): boolean {
    return (this.control & TIMER_UNMASKED) !== 0 && this.hasStopped(from);
  }

  /** Whether a repeating timer has surely made a request between two cycles. */
  mustHavePulsed(since: number, until: number): boolean {
    const pulses = this.control & TIMER_UNMASKED && this.control & TIMER_REPEATS;
    return pulses !== 0 && until > Math.max(since, this.counting) + this.preset + SLACK;
  }

  mayRequest(from: number, to: number): boolean {
    return (this.oldRequest && from <= this.settles) || ((this.control & TIMER_UNMASKED) !== 0 && to >= this.mayExpire);
  }

  /** `observed` if a load may give it, and otherwise a value that it may give. */
  load(offset: number, observed: number, from: number, to: number): number {
    if (offset === COUNT) return this.nearestCount(observed, from, to);
    if (offset !== CTRL) return this.preset;
    const stopped = this.control & ~TIMER_ENABLE;
    const mayHaveStopped = to >= this.mayExpire && !(this.control & TIMER_REPEATS);
    return this.hasStopped(from) || (mayHaveStopped && observed === stopped) ? stopped : this.control;
  }

  private hasStopped(cycle: number): boolean {
    return !(this.control & TIMER_REPEATS) && cycle > this.counting + this.preset;
  }

  /** Only bounds are checked that hold whichever cycles the stores and the load fell in. */
  private nearestCount(observed: number, from: number, to: number): number {
    if (this.mayExpire === NEVER || this.hasStopped(from)) return 0;
    if (from < this.counting || to >= this.mayExpire) return Math.min(observed, this.largestPreset);
    return Math.min(Math.max(observed, this.mayExpire - to), this.preset - (from - this.counting));
  }
}
