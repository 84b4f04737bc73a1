/** Programs that raise exceptions in awkward places, and are interrupted in any cycle. */
import { withField } from '../../isa/encoding.js';
import type { Device } from '../../isa/isa.js';
import type { TestCase } from '../../model/execution.js';
import type { Fuzzer } from '../fuzzer.js';
import type { Avoidance } from '../generate/avoidance.js';
import type { Source } from '../generate/generator.js';
import { visibilityOf } from '../judge.js';
import { type Shape, withTarget } from '../shape.js';
import { K1, RESUME } from './cp0.js';
import { Faults } from './faults.js';
import { writeHandler } from './handler.js';
import type { LineKind } from './line.js';
import { Script } from './script.js';
import { System } from './system.js';

const LENGTHS = [6, 12, 24, 48];
const NO_WORDS: number[] = [];

export class ExceptionGenerator implements Source {
  private readonly script: Script;
  private readonly faults: Faults;
  private readonly system: System;
  private readonly plain: Shape[];
  /** Those that others stall behind: loads, and users of the multiply and divide unit. */
  private readonly slow: Shape[];
  private readonly branches: Shape[];
  private readonly indirect: Shape[];
  /** What this program uses. */
  private uses = { interrupts: false, faults: false, badFetches: false, timers: [] as Device[] };

  constructor(
    private readonly fuzzer: Fuzzer,
    private readonly avoid: Avoidance,
    reserved: readonly number[],
    private readonly line: LineKind,
  ) {
    const script = new Script(fuzzer, avoid);
    const { shapes } = script;
    this.script = script;
    this.faults = new Faults(script, script.avoidsRaising(fuzzer.design.isa.exceptions?.reserved) ? [] : reserved);
    this.system = new System(script);
    this.plain = shapes.filter(({ jumps, instruction: { operands } }) => {
      return !jumps && operands.length > 0 && operands.every(({ kind }) => kind !== 'index');
    });
    this.slow = this.plain.filter(({ instruction }) => instruction.timing.waits || instruction.effects.load);
    this.branches = shapes.filter(({ label }) => label);
    this.indirect = shapes.filter(({ via }) => via);
  }

  generate(seed: number): TestCase {
    const { script } = this;
    const { draft, random } = script;
    draft.begin(seed);
    script.stuck = false;
    const { handler, external } = this.plan();
    draft.golden.start({ words: NO_WORDS, handler });
    if (this.uses.interrupts) this.system.setStatus(true);
    let end = 0;
    for (let moves = random.pick(LENGTHS); moves > 0; moves--) {
      this.move();
      if (draft.golden.inDelaySlot) script.insist(script.put(0));
      if (script.stuck) break;
      end = draft.slot;
    }
    if (end > draft.layout.frontier) draft.layout.put(end - 1, this.trap());
    draft.layout.fillHoles(() => this.trap());
    const cycles = Array.from({ length: external ? 1 + random.below(4) : 0 }, () => random.below(2 * draft.steps + 8));
    const interrupts = external ? [...new Set(cycles)].sort((a, b) => a - b) : undefined;
    const unknowns = random.oneIn(4) ? random.below(2) : random.bits() >>> 0;
    const resets = this.fuzzer.design.cpu.reset && !this.avoid.resets && random.oneIn(16);
    const stimulus = { unknowns, interrupts, resetAfter: resets ? 1 + random.below(2 * draft.steps) : undefined };
    return { program: { words: draft.layout.words.slice(0, end), handler }, stimulus };
  }

  private plan(): { handler: number[]; external: boolean } {
    const { script } = this;
    const { random, spell } = script;
    const { isa, cpu } = this.fuzzer.design;
    // Without PCs in the trace, nothing shows where an interrupt or a bad fetch was taken.
    const traced = visibilityOf(cpu).registers?.pc === true;
    const timed = !script.avoids('timers') && !script.avoids('requests') && random.oneIn(3);
    const timers = isa.devices.filter(({ kind }) => kind === 'timer' && timed);
    const interruptible = !script.avoids('interrupts') && !script.avoids('requests');
    const wired = interruptible && this.line !== 'none';
    const interrupts = traced && interruptible && (timed || wired) && !random.oneIn(4);
    // A request that is never enabled still shows in Cause.
    const external = wired && (interrupts ? !timed || random.oneIn(2) : random.oneIn(4));
    const faults = !interrupts || random.oneIn(2);
    const badFetches = faults && traced && !script.avoids('bad fetches') && random.oneIn(4);
    this.uses = { interrupts, faults, badFetches, timers };
    const generator = isa.devices.filter(({ kind }) => kind === 'external' && external && this.line === 'stored');
    const unitReads = this.slow.filter(({ destination, sources }) => destination && sources.length === 0);
    const handler = writeHandler(spell, random, {
      sources: [...generator, ...timers],
      interrupts,
      badFetches,
      dumps: random.oneIn(3) ? unitReads.map(({ instruction }) => spell(instruction.name, K1)) : [],
      trap: this.trap(),
      spaced: (this.avoid.dependences?.length ?? 0) > 0,
    });
    return { handler, external };
  }

  private move(): void {
    const { script, system, uses } = this;
    const { random } = script;
    const roll = random.below(32);
    if (roll < 3) script.load(script.register(), script.draft.palette.word());
    else if (roll < 7) this.single(this.slow);
    else if (roll < 11) this.jump(() => this.single(random.oneIn(2) ? this.slow : this.plain));
    else if (roll < 13) system.useCp0(uses.interrupts);
    else if (roll < 18 && uses.timers.length > 0) system.useTimer(random.pick(uses.timers), uses.interrupts);
    else if (roll === 18 && uses.badFetches) this.badFetch();
    else if (roll > 24 && uses.faults) this.fault();
    else this.single(this.plain);
  }

  private single(shapes: Shape[]): void {
    if (shapes.length > 0) this.script.put(this.script.operands(this.script.random.pick(shapes)));
  }

  /** An instruction that must not run where it stands, and leaves a mark if any part of it does. */
  private trap(): number {
    const { script } = this;
    const { random } = script;
    return script.operands(random.pick(random.oneIn(2) && this.slow.length > 0 ? this.slow : this.plain));
  }

  /** A forward branch or jump, and what `fill` puts in its delay slot. */
  private jump(fill: () => void): void {
    const { script } = this;
    const { random, draft } = script;
    const distance = 2 + random.below(3);
    const shape = random.pick(this.branches);
    if (script.avoids('delay slots')) fill();
    else if (random.oneIn(4) || !shape?.label) {
      if (this.jumpThrough(script.address(distance + 1))) fill();
    } else {
      const word = withTarget(draft.shapes.isa, shape.label, script.operands(shape), draft.slot, draft.slot + distance);
      if (script.put(word)) fill();
    }
  }

  private jumpThrough(target: number): boolean {
    const { script } = this;
    const shape = script.random.pick(this.indirect);
    const register = script.register();
    return (
      !!shape?.via &&
      script.load(register, target) &&
      script.put(withField(script.operands(shape), shape.via, register))
    );
  }

  private fault(): void {
    const { script } = this;
    const { random, spell } = script;
    const fault = this.faults.prepare();
    if (!fault) return;
    const roll = random.below(8);
    if (roll === 0) this.single(this.slow);
    if (roll === 1 && fault.operand !== 0) {
      const address = script.draft.palette.address(4);
      if (script.put(spell('sw', fault.operand, address, 0))) script.put(spell('lw', fault.operand, address, 0));
    }
    if (roll < 5) script.put(fault.word);
    else this.jump(() => script.put(fault.word));
    // What follows a victim is in the pipeline when it raises, and may be stalling there.
    if (random.oneIn(2)) this.single(this.slow);
  }

  private badFetch(): void {
    const { script } = this;
    const { random } = script;
    const returns = script.avoids('delay slots') || random.oneIn(4);
    const target = this.faults.badTarget(!returns);
    // The program goes on past the longest run of words that can lead to the fetch.
    if (!script.load(RESUME, script.address((returns ? 10 : 5) + random.below(2)))) return;
    if (returns) this.system.returnTo(() => target, this.uses.interrupts);
    else if (this.jumpThrough(target)) this.single(this.plain);
    else script.insist(false);
  }
}
