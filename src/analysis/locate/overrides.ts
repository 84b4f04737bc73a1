/** The first experiment: give one site another value for some cycles, and see whether a failing program passes. */
import { add, and, constant, eq, mux, resize, sub, ult, variable, xor } from '../../core/model/build.js';
import { type TestCase, type Trace, WRITE_SIZE } from '../../core/model/execution.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import type { Mismatch } from '../../trial/judge.js';
import type { Exhibit } from './evidence.js';
import { Lab } from './lab.js';
import type { Site, Sites } from './sites.js';
import type { Work } from './work.js';

const [SITE, FROM, LENGTH, KEEP, FLIP] = ['site', 'from', 'length', 'keep', 'flip'].map((name) =>
  variable(` override ${name}`, 32),
);
/** Counts every clock from power-on, those of reset too. */
const TICK = variable(' tick', 32);
export const FOR_EVER = 0x7fffffff;
/** Up to this width, every value is tried. */
export const NARROW = 5;
/** Up to this width, a signal is more likely a code or a count than data. */
const BYTE = 8;
const MAX_VALUES = 20;
const LIKELY_VALUES = 4;
const MAX_TICKS = 24;
/** A stall may have to last: for a load, or for a division. */
const STALLS = [2, 12];

/** The site takes `(value & keep) ^ flip`. */
type Bend = readonly [keep: number, flip: number];

export interface Override {
  site: string;
  bend: Bend;
  from: number;
  length: number;
}

const flip = (mask: number): Bend => [-1, mask];
const force = (value: number): Bend => [0, value];
const SMALL = [0, 1, 2, 3].map(force);
const hex = (value: number): string => (value >>> 0).toString(16);

function digest({ registers, memory, steps }: Trace): number {
  let hash = steps;
  for (const { entries, count } of [registers, memory]) {
    for (let at = 0; at < count * WRITE_SIZE; at++) hash = (Math.imul(hash, 31) + entries[at] + 1) | 0;
  }
  return hash;
}

export function reachOf({ expected, steps }: Mismatch): number {
  return expected?.time ?? steps;
}

export class Overrides {
  readonly lab: Lab;
  private readonly numbers: Map<string, string>;

  constructor(
    private readonly fuzzer: Fuzzer,
    private readonly sites: Sites,
    keys: string[],
    work: Work,
  ) {
    const active = mux(ult(sub(TICK, FROM), LENGTH), SITE, constant(32, 0));
    const bent = keys.map((key, index) => {
      const { term } = sites.all.get(key) as Site;
      const [keep, mask] = [KEEP, FLIP].map((knob) => resize(knob, term.width, true));
      return [key, mux(eq(active, index + 1), xor(and(term, keep), mask), term)] as const;
    });
    const model = sites.holding(new Map(bent));
    model.registers.set(TICK.name, { width: 32, next: add(TICK, 1), initial: 0n });
    this.numbers = new Map(keys.map((key, index) => [key, hex(index + 1)]));
    this.lab = new Lab(fuzzer.design, model, [SITE, FROM, LENGTH, KEEP, FLIP], work);
  }

  run(test: TestCase, { site, bend, from, length }: Override, maxCycles: number): Mismatch | undefined {
    const setting = {
      [SITE.name]: this.numbers.get(site) ?? '0',
      [FROM.name]: hex(from),
      [LENGTH.name]: hex(length),
      [KEEP.name]: hex(bend[0]),
      [FLIP.name]: hex(bend[1]),
    };
    return this.lab.run(test, setting, maxCycles);
  }

  /** Whether a passing program fails with the override held throughout. */
  breaks({ test, patience }: Exhibit, override: Override): boolean {
    return this.run(test, { ...override, from: 0, length: FOR_EVER }, patience) !== undefined;
  }

  widthOf(site: string): number {
    return (this.sites.all.get(site) as Site).term.width;
  }

  /** The experiments on one failing program. */
  on({ test, mismatch, patience }: Exhibit): Probing {
    return new Probing(this, this.fuzzer, test, mismatch as Mismatch, patience);
  }
}

export class Probing {
  /** The ticks before cycle 0. */
  readonly lead: number;
  /** The cycles until the fault has shown. Most experiments need run no further. */
  private readonly shown: number;
  private readonly undisturbed: number;
  private readonly reach: number;
  /** For each site, the ticks in which it has a say in the wrong write. */
  private readonly ticks = new Map<string, number[]>();
  /** What a word may have had to be, going by the golden model. The likeliest first. */
  private readonly words: Bend[];

  constructor(
    private readonly overrides: Overrides,
    private readonly fuzzer: Fuzzer,
    private readonly test: TestCase,
    private readonly mismatch: Mismatch,
    private readonly patience: number,
  ) {
    const { expected, observed, steps } = mismatch;
    const { resetAfter } = test.stimulus;
    const resetting = fuzzer.design.cpu.reset?.cycles ?? 0;
    const idle = { site: '', bend: flip(0), from: 0, length: 0 };
    overrides.run(test, idle, patience);
    // One cycle more shows whether a design that has ended too soon now goes on.
    this.shown = 1 + (observed ? observed.time : (overrides.lab.trace as Trace).steps);
    this.reach = reachOf(overrides.run(test, idle, this.shown) ?? mismatch);
    this.undisturbed = digest(overrides.lab.trace as Trace);
    this.lead = resetting + (resetAfter === undefined ? 0 : resetAfter + resetting);
    const path = fuzzer.judge
      .path(test, steps)
      .slice(0, reachOf(mismatch) + 2)
      .reverse();
    const apart = expected && observed ? [expected.value ^ observed.value, expected.target ^ observed.target] : [];
    const held = [expected?.value ?? 0, 0, ...(path[0]?.registers ?? []), expected?.target ?? 0];
    const values = new Set([...held, ...path.flatMap(({ pc, word }) => [pc, word])]);
    this.words = [...apart.filter(Boolean).map(flip), ...[...values].map(force)].slice(0, MAX_VALUES);
  }

  /** Whether the site has any say in what the design does until the fault has shown. */
  matters(site: string): boolean {
    return this.disturb(site, 0, FOR_EVER) !== 'nothing';
  }

  /** An override of the site that makes the program pass. Unless `thorough`, only the likeliest words are tried. */
  mend(site: string, thorough = true): Override | undefined {
    const width = this.overrides.widthOf(site);
    const all =
      width > NARROW
        ? [...(width <= BYTE ? SMALL : []), ...this.words]
        : Array.from({ length: 2 ** width }, (_, value) => force(value));
    const bends = thorough || width <= NARROW ? all : all.slice(0, LIKELY_VALUES);
    const ticks = this.ticks.get(site) ?? this.ticksOf(site, 0, this.lead + this.shown);
    this.ticks.set(site, ticks);
    const overrides = ticks.flatMap((from) => [
      ...bends.map((bend) => ({ site, bend, from, length: 1 })),
      ...(width === 1 ? STALLS : []).flatMap((length) => bends.map((bend) => ({ site, bend, from, length }))),
    ]);
    const lasting = [flip(-1), ...bends.slice(0, LIKELY_VALUES)].map((bend) => ({
      site,
      bend,
      from: 0,
      length: FOR_EVER,
    }));
    return [...overrides, ...lasting].find((override) => this.passes(override));
  }

  /** The cycles in which a mending override acts. Those of reset are left out. */
  cyclesOf({ site, from, length }: Override): number[] {
    const ticks = length === FOR_EVER ? (this.ticks.get(site) ?? []) : [from];
    return ticks.map((tick) => tick - this.lead).filter((cycle) => cycle >= 0);
  }

  passes(override: Override): boolean {
    const { overrides, test, mismatch } = this;
    const early = mismatch.observed && overrides.run(test, override, this.shown);
    // A write that is only missing so far may yet come.
    if (early?.observed && reachOf(early) <= this.reach) return false;
    return !overrides.run(test, override, this.patience);
  }

  /** Halves the stretches in which the site has an effect. The latest come first, or in a hang the earliest. */
  private ticksOf(site: string, from: number, length: number): number[] {
    const effect = this.disturb(site, from, length);
    if (effect === 'nothing') return [];
    // What makes an earlier write right was most likely right itself.
    if (length === 1) return effect === 'earlier' && this.overrides.widthOf(site) > 1 ? [] : [from];
    const half = Math.ceil(length / 2);
    const halves = [() => this.ticksOf(site, from + half, length - half), () => this.ticksOf(site, from, half)];
    const [first, second] = this.mismatch.hang ? halves.reverse() : halves;
    const ticks = first();
    return ticks.length >= MAX_TICKS ? ticks : [...ticks, ...second()];
  }

  private disturb(site: string, from: number, length: number): 'nothing' | 'earlier' | 'something' {
    const width = this.overrides.widthOf(site);
    // One wild jump looks like another, but not like a jump to the start. And one wrong register number is like
    // another, unless it is among the few that a shrunk program uses.
    const others =
      width > NARROW ? [width === 32 ? force(this.fuzzer.design.isa.text.base) : flip(1), force(0)] : SMALL.slice(0, 3);
    // A stall that is inverted hangs the design too.
    const flags = this.mismatch.observed ? [flip(-1)] : [0, 1].map(force);
    for (const bend of width > 1 ? [flip(-1), ...others] : flags) {
      const mismatch = this.overrides.run(this.test, { site, bend, from, length }, this.shown);
      if (mismatch && reachOf(mismatch) < this.reach) return 'earlier';
      if (digest(this.overrides.lab.trace as Trace) !== this.undisturbed) return 'something';
    }
    return 'nothing';
  }
}
