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

/** What later programs can leave out, to get past a bug that is known. */
export type Topic =
  'exceptions' | 'interrupts' | 'timers' | 'bad fetches' | 'reserved words' | 'delay slots' | `exceptions of ${string}`;

/** The spec names codes as functions without parameters. */
function codeName({ spec }: Isa, code: number): string {
  const named = [...spec.functions].find(([, { body }]) => body.kind === 'literal' && body.value === BigInt(code));
  return named?.[0] ?? `exception ${code}`;
}

class Evidence {
  constructor(
    private readonly fuzzer: Fuzzer,
    private readonly follower: Follower,
    private readonly difference: Difference,
  ) {}

  verdict(): Verdict | undefined {
    const { entry, device, seen, interrupts } = this.follower;
    const { expected, observed } = this.difference;
    const stored = [expected, observed].find((write) => write?.stream === 'memory');
    if (stored && deviceAt(this.fuzzer.design.isa, stored.target)) return this.acknowledgement();
    if (seen.entered && observed?.stream === 'registers' && !(entry && interrupts.inHandler))
      return this.unexpectedEntry();
    if (entry) return this.afterEntry(entry);
    const pc = (expected ?? observed)?.pc;
    const wrong = pc === undefined ? 'the program' : this.describe(pc);
    if (device)
      return {
        message: `${wrong} goes wrong with ${device.name} in use`,
        instructions: this.namesAt(pc),
        topic: 'timers',
      };
    return this.returns()
      ? { message: `${wrong} goes wrong after eret`, instructions: ['eret', ...this.namesAt(pc)] }
      : undefined;
  }

  /** Whether the program has an `eret` before the point that it has reached. */
  private returns(): boolean {
    const { golden, design } = this.fuzzer;
    const { base } = design.isa.text;
    const count = Math.min((golden.pc - base) / 4, design.isa.text.words);
    return this.namesAt(...Array.from({ length: count }, (_, slot) => base + 4 * slot)).includes('eret');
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
      : 'the interrupt generator is written to, although no instruction that completes stores there';
    return { message, instructions: this.namesAt(expected?.pc), topic: 'interrupts' };
  }

  private unexpectedEntry(): Verdict {
    const { seen, interrupts, device } = this.follower;
    const { epc, cause } = seen.shown() ?? { epc: 0, cause: 0 };
    const victim = isDelaySlotCause(cause) ? epc + 4 : epc;
    const instructions = this.namesAt(victim);
    if (codeOf(cause) !== 0) {
      const message = `${this.describe(victim)} raises ${codeName(this.fuzzer.design.isa, codeOf(cause))}, and should not`;
      return { message, instructions, topic: instructions[0] ? `exceptions of ${instructions[0]}` : 'bad fetches' };
    }
    const message =
      interrupts.enabled === 0
        ? 'an interrupt is taken although SR forbids it'
        : `an interrupt is taken with EPC ${hexWord(epc)}, where no enabled line requested one`;
    return { message, instructions, topic: device?.kind === 'timer' ? 'timers' : 'interrupts' };
  }

  private afterEntry(entry: Entry): Verdict {
    const { seen } = this.follower;
    const { expected, observed } = this.difference;
    const { isa } = this.fuzzer.design;
    const code = codeName(isa, entry.code);
    const victim = `${this.describe(entry.pc)}${entry.inDelaySlot ? ' in a delay slot' : ''}`;
    const isInterrupt = entry.cause === 'external' || entry.cause === 'timer';
    const event = isInterrupt ? `the ${entry.cause} interrupt that hits ${victim}` : `the ${code} of ${victim}`;
    const say = (message: string, topic: Topic, ...others: (number | undefined)[]): Verdict => ({
      message,
      instructions: this.namesAt(entry.pc, ...others),
      topic,
    });
    const [general, own] = [this.topic(entry, false), this.topic(entry, true)];
    if (entry.overdue) return say(`the ${entry.cause} interrupt that should hit ${victim} is late or lost`, general);
    if (expected?.pc !== undefined && expected.pc === observed?.pc) {
      const wrong = this.wrongPart(expected.pc, expected.value ^ observed.value);
      const lines = this.follower.device?.kind === 'timer' ? 'timers' : 'interrupts';
      const topic = wrong === 'Cause.IP' ? lines : wrong === 'Cause.ExcCode' ? own : general;
      return say(`${wrong} is wrong after ${event}`, topic, expected.pc);
    }
    const isOnEntry = expected ? expected.pc === (seen.dump?.first ?? isa.handler) : seen.entered;
    if (!isOnEntry) return say(`the program goes astray after ${event}`, general, expected?.pc, observed?.pc);
    if (observed?.pc !== undefined && observed.pc >= entry.pc && seen.shown()) {
      return say(`${this.describe(observed.pc)} writes, although ${event} should cancel it`, general, observed.pc);
    }
    return say(isInterrupt ? `${event} does not reach the handler` : `${victim} does not raise ${code}`, own);
  }

  /** `flipped` are the bits that differ in what the instruction at `pc` wrote. */
  private wrongPart(pc: number, flipped: number): string {
    const word = this.fuzzer.golden.wordAt(pc) as number;
    const read = cp0Read(this.fuzzer.shapes.of(word)?.instruction, word);
    if (read !== CAUSE) return read === EPC ? 'EPC' : read === SR ? 'SR' : `the result of ${this.describe(pc)}`;
    return codeOf(flipped) !== 0 ? 'Cause.ExcCode' : isDelaySlotCause(flipped) ? 'Cause.BD' : 'Cause.IP';
  }

  /** The program is minimal, so whatever is special about its entry is needed to show the bug. */
  private topic({ cause, pc, inDelaySlot }: Entry, isVictimsOwn: boolean): Topic {
    const [name] = this.namesAt(pc);
    if (cause === 'timer') return 'timers';
    if (cause === 'external') return 'interrupts';
    if (cause === 'fetch') return 'bad fetches';
    if (inDelaySlot) return 'delay slots';
    if (!isVictimsOwn) return 'exceptions';
    return name ? `exceptions of ${name}` : 'reserved words';
  }
}

export function verdictOn(fuzzer: Fuzzer, follower: Follower, difference: Difference): Verdict | undefined {
  return new Evidence(fuzzer, follower, difference).verdict();
}
