/** Says what a difference means, when an exception, an interrupt or a device had a part in it. */
import { hexWord } from '../../asm/hex.js';
import type { Isa } from '../../isa/isa.js';
import type { Difference } from '../compare.js';
import type { Fuzzer } from '../fuzzer.js';
import type { Mismatch } from '../judge.js';
import { CAUSE, codeOf, EPC, isDelaySlotCause, SR } from './cp0.js';
import { deviceAt } from './devices.js';
import { cp0Read } from './dump.js';
import type { Entry, Follower } from './follower.js';

type Verdict = NonNullable<Mismatch['verdict']>;

/** What later programs can leave out to get past a bug, besides the exceptions of one instruction. */
export type Topic = 'exceptions' | 'interrupts' | 'timers' | 'bad fetches' | 'reserved words' | 'delay slots';

export function raisingTopic(instruction: string): string {
  return `exceptions of ${instruction}`;
}

/** The spec names codes as functions without parameters. */
function codeName({ spec }: Isa, code: number): string {
  const named = [...spec.functions].find(([, { body }]) => body.kind === 'literal' && body.value === BigInt(code));
  return named?.[0] ?? `exception ${code}`;
}

class Case {
  constructor(
    private readonly fuzzer: Fuzzer,
    private readonly follower: Follower,
    private readonly difference: Difference,
  ) {}

  verdict(): Verdict | undefined {
    const { entry, device, entered } = this.follower;
    const { expected, observed } = this.difference;
    const inHandler = this.fuzzer.golden.state('EXL')[0] === 1 && entry !== undefined;
    const stored = [expected, observed].find((write) => write?.stream === 'memory');
    if (stored && deviceAt(this.fuzzer.design.isa.devices, stored.target)) return this.acknowledgement();
    if (entered && !inHandler) return this.unexpectedEntry();
    if (entry) return this.afterEntry(entry);
    if (!device) return undefined;
    const instructions = this.namesAt(expected?.pc, observed?.pc);
    return {
      message: `${instructions[0] ?? 'the program'} goes wrong with ${device.name} in use`,
      instructions,
      topic: 'timers',
    };
  }

  private namesAt(...addresses: (number | undefined)[]): string[] {
    const { golden, shapes } = this.fuzzer;
    return addresses.flatMap((pc) => {
      const word = pc === undefined ? undefined : golden.wordAt(pc);
      return (word !== undefined && shapes.of(word)?.instruction.name) || [];
    });
  }

  private describe(pc: number): string {
    const word = this.fuzzer.golden.wordAt(pc);
    if (word === undefined) return `the fetch from ${hexWord(pc)}`;
    return `${this.namesAt(pc)[0] ?? `the reserved word ${hexWord(word)}`} at ${hexWord(pc)}`;
  }

  private acknowledgement(): Verdict {
    const { expected } = this.difference;
    const message = expected
      ? `${this.describe(expected.pc as number)} does not reach the interrupt generator`
      : 'the interrupt generator is written to, and no instruction that completes does so';
    return { message, instructions: this.namesAt(expected?.pc), topic: 'interrupts' };
  }

  private unexpectedEntry(): Verdict {
    const { dump, seen, enabled, device } = this.follower;
    const [epc = 0, cause = 0] = [dump?.epc, dump?.cause].map((pc) => seen.registers.peek(pc as number));
    const victim = isDelaySlotCause(cause) ? epc + 4 : epc;
    const instructions = this.namesAt(victim);
    if (codeOf(cause) !== 0) {
      const message = `${this.describe(victim)} raises ${codeName(this.fuzzer.design.isa, codeOf(cause))}, and should not`;
      return { message, instructions, topic: raisingTopic(instructions[0]) };
    }
    const why = enabled === 0 ? 'SR forbids it' : 'no enabled line requests one while that is the oldest instruction';
    const topic = device?.kind === 'timer' ? 'timers' : 'interrupts';
    return { message: `an interrupt is taken with EPC ${hexWord(epc)}, although ${why}`, instructions, topic };
  }

  private afterEntry(entry: Entry): Verdict {
    const { dump, seen } = this.follower;
    const { expected, observed } = this.difference;
    const code = codeName(this.fuzzer.design.isa, entry.code);
    const victim = `${this.describe(entry.pc)}${entry.inDelaySlot ? ' in a delay slot' : ''}`;
    const event = entry.code === 0 ? `the ${entry.cause} interrupt of ${victim}` : `${code} by ${victim}`;
    const say = (message: string, { own = false, others = [] as (number | undefined)[] } = {}): Verdict => ({
      message,
      instructions: this.namesAt(entry.pc, ...others),
      topic: this.topic(entry, own),
    });
    if (entry.overdue) return say(`${event} is late or lost`);
    if (expected && expected.pc === observed?.pc) {
      const wrong = this.wrongPart(expected.pc as number, (expected.value ^ (observed?.value as number)) >>> 0);
      return say(`${wrong} is wrong after ${event}`, { own: wrong === 'Cause.ExcCode', others: [expected.pc] });
    }
    const handler = this.fuzzer.design.isa.handler as number;
    const awaitsHandler = expected ? (expected.pc as number) >= handler : this.follower.entered;
    const entersLater = dump !== undefined && seen.registers.peek(dump.first) !== undefined;
    if (awaitsHandler && entersLater && observed?.pc !== undefined && observed.pc < handler) {
      return say(`${this.describe(observed.pc)} writes, although ${event} should cancel it`, { others: [observed.pc] });
    }
    if (awaitsHandler && expected?.pc === (dump?.first ?? expected?.pc) && !entersLater) {
      return say(entry.code === 0 ? `${event} does not reach the handler` : `${victim} does not raise ${code}`, {
        own: true,
      });
    }
    return say(`the program goes astray after ${event}`, { others: [expected?.pc, observed?.pc] });
  }

  /** `flipped` are the bits that differ in what the instruction at `pc` wrote. */
  private wrongPart(pc: number, flipped: number): string {
    const read = cp0Read(this.fuzzer.shapes, this.fuzzer.golden.wordAt(pc) as number);
    if (read === CAUSE)
      return codeOf(flipped) !== 0 ? 'Cause.ExcCode' : isDelaySlotCause(flipped) ? 'Cause.BD' : 'Cause.IP';
    return read === EPC ? 'EPC' : read === SR ? 'SR' : `the result of ${this.describe(pc)}`;
  }

  /** The program is minimal, so whatever is special about its entry is needed to show the bug. */
  private topic({ cause, pc, inDelaySlot }: Entry, isVictimsOwn: boolean): Topic | string {
    const [name] = this.namesAt(pc);
    if (inDelaySlot) return 'delay slots';
    if (cause === 'timer') return 'timers';
    if (cause === 'external') return 'interrupts';
    if (cause === 'fetch') return 'bad fetches';
    if (!isVictimsOwn) return 'exceptions';
    return name ? raisingTopic(name) : 'reserved words';
  }
}

export function verdictOn(fuzzer: Fuzzer, follower: Follower, difference: Difference): Verdict | undefined {
  return new Case(fuzzer, follower, difference).verdict();
}
