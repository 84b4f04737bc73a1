import type { Isa } from '../../isa/spec/isa.js';
import type { Device } from '../../isa/spec/parts.js';
import type { Observation } from './observation.js';
import { Timer } from './timer.js';

/** Cause shows the lines as they were up to this many cycles before. */
const CAUSE_LAG = 3;

/** The timers and the external interrupt line, as the current instruction may find them. */
export class Devices {
  /** The bits of the external lines. */
  readonly external: number;
  private readonly timers = new Map<Device, Timer>();

  constructor(
    { devices }: Isa,
    private readonly seen: Observation,
  ) {
    this.external = devices.reduce((lines, { kind, line }) => (kind === 'external' ? lines | (1 << line) : lines), 0);
  }

  reset(): void {
    this.timers.clear();
  }

  /** The lines that may interrupt the instruction at `pc`. */
  possible(pc: number): number {
    const { earliest, latest, probe } = this.seen;
    return this.lines(probe?.everRequestedAt(pc, latest), (timer) => timer.mayRequest(earliest, latest));
  }

  /** The lines that must have interrupted it by now, if they have been enabled from cycle `since`. */
  certain(since: number): number {
    const { earliest, probe } = this.seen;
    return this.lines(
      probe?.requested,
      (timer) => timer.mustRequest(earliest) || timer.mustHavePulsed(since, earliest),
    );
  }

  /** The lines nearest to `observed` that a read of Cause may show. */
  visible(observed: number): number {
    const { earliest, latest, probe } = this.seen;
    const from = earliest - CAUSE_LAG;
    const may = this.lines(probe?.wasAt(1, from, latest), (timer) => timer.mayRequest(from, latest));
    const must = this.lines(probe && !probe.wasAt(0, from, latest), (timer) => timer.mustRequest(from));
    return must | (may & observed);
  }

  /** The word nearest to `observed` that a load may give. */
  load(device: Device, address: number, observed: number): number {
    const { earliest, latest } = this.seen;
    return this.timers.get(device)?.load(address - device.base, observed, earliest, latest) ?? 0;
  }

  /** A store to a timer. False if the course leaves its effect open. */
  store(device: Device, address: number, value: number): boolean {
    const timer = this.timers.get(device) ?? new Timer();
    this.timers.set(device, timer);
    return timer.store(address - device.base, value, this.seen.earliest, this.seen.latest);
  }

  private lines(external: boolean | undefined, requests: (timer: Timer) => boolean): number {
    let lines = external ? this.external : 0;
    if (this.timers.size > 0) for (const [{ line }, timer] of this.timers) if (requests(timer)) lines |= 1 << line;
    return lines;
  }
}
