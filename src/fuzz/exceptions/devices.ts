import type { Device } from '../../isa/isa.js';
import type { Observation } from './observation.js';
import type { Probe } from './probe.js';
import { Timer } from './timer.js';

/** Cause shows the lines as they were up to this many cycles before. */
const CAUSE_LAG = 3;

export function deviceAt(devices: Device[], address: number): Device | undefined {
  for (const device of devices) if ((address - device.base) >>> 0 < 4 * device.words) return device;
  return undefined;
}

/** The timers and the external interrupt line of one run, as the current instruction may find them. */
export class Devices {
  private readonly timers = new Map<Device, Timer>();
  private readonly external: number;

  /** Without a `probe`, the external line stays down. */
  constructor(
    private readonly devices: Device[],
    private readonly seen: Observation,
    private readonly probe?: Probe,
  ) {
    this.external = devices.reduce((lines, { kind, line }) => (kind === 'external' ? lines | (1 << line) : lines), 0);
  }

  /** The lines that may interrupt the instruction at `pc`. */
  possible(pc: number): number {
    const { earliest, latest } = this.seen;
    const external = this.probe?.everRequestedAt(pc, latest) ? this.external : 0;
    return external | this.timerLines((timer) => timer.mayRequest(earliest, latest));
  }

  /** The lines that must interrupt it, if they are enabled. */
  certain(): number {
    const { earliest } = this.seen;
    return (this.probe?.requested ? this.external : 0) | this.timerLines((timer) => timer.mustRequest(earliest));
  }

  isExternal(lines: number): boolean {
    return (lines & this.external) !== 0;
  }

  /** The lines nearest to `observed` that a read of Cause may show. */
  visible(observed: number): number {
    const { probe, external } = this;
    const [from, to] = [this.seen.earliest - CAUSE_LAG, this.seen.latest];
    const may = (probe?.wasAt(1, from, to) ? external : 0) | this.timerLines((timer) => timer.mayRequest(from, to));
    const must =
      (probe && !probe.wasAt(0, from, to) ? external : 0) | this.timerLines((timer) => timer.mustRequest(from));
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

  /** The place of a device's word in `Golden.deviceWords`. */
  indexOf(device: Device, address: number): number {
    const before = this.devices.slice(0, this.devices.indexOf(device));
    return before.reduce((sum, { words }) => sum + words, (address - device.base) >> 2);
  }

  private timerLines(requests: (timer: Timer) => boolean): number {
    let lines = 0;
    if (this.timers.size > 0) for (const [{ line }, timer] of this.timers) if (requests(timer)) lines |= 1 << line;
    return lines;
  }
}
