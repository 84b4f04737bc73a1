import { fieldOf, withField } from '../../isa/spec/encoding.js';
import type { Instruction, Raise } from '../../isa/spec/isa.js';
import type { Fuzzer } from '../fuzzer.js';
import type { Avoidance } from '../generate/avoidance.js';
import { Draft } from '../generate/draft.js';
import { randomOperands } from '../generate/operands.js';
import { capacityOf } from '../judge.js';
import type { Random } from '../random.js';
import type { Shape } from '../shape.js';
import { K0, RESUME_LATER, type Spell, speller } from './cp0.js';
import type { Topic } from './verdict.js';

const MAX_HANDLER_STEPS = 200;

/** The handler's registers give way to others. */
function unreserved(register: number): number {
  return register >= K0 && register <= RESUME_LATER ? register - 16 : register;
}

/** A program with a handler, in the making. It only goes forwards, and the handler runs whenever it raises. */
export class Script {
  readonly draft: Draft;
  readonly random: Random;
  readonly spell: Spell;
  /** The instructions that are not to be avoided. */
  readonly shapes: Shape[];
  /** Set once the handler has met something unpredictable, after which nothing more can be placed. */
  stuck = false;

  constructor(
    readonly fuzzer: Fuzzer,
    private readonly avoid: Avoidance,
  ) {
    const { shapes, golden, design } = fuzzer;
    this.draft = new Draft(shapes, golden, capacityOf(design.isa), avoid);
    this.random = this.draft.random;
    this.spell = speller(design.isa);
    this.shapes = shapes.all.filter(({ instruction }) => this.mayUse(instruction));
  }

  avoids(topic: Topic): boolean {
    return this.avoid.topics?.includes(topic) ?? false;
  }

  /** Whether a bug is known in the raising of this exception. */
  avoidsRaising(raise: Raise | undefined): boolean {
    return raise !== undefined && this.avoids(`code ${Number(raise.code.value)}`);
  }

  private mayUse({ name, timing, effects }: Instruction): boolean {
    if (timing.waits && this.avoids('HI and LO')) return false;
    return !this.avoid.instructions?.includes(name) && !this.avoidsRaising(effects.exception);
  }

  register(): number {
    return unreserved(this.draft.palette.register());
  }

  /** The address of the word that is `ahead` of the next. */
  address(ahead: number): number {
    return this.draft.addressOf(this.draft.slot + ahead);
  }

  operands(shape: Shape): number {
    let word = randomOperands(this.draft, shape);
    for (const { kind, field } of shape.instruction.operands) {
      const register = kind === 'register' ? fieldOf(word, field) : 0;
      if (register >= K0) word = withField(word, field, unreserved(register));
    }
    return word >>> 0;
  }

  /** Places and runs an instruction or a reserved word. False, with nothing changed, if it may not run now. */
  put(word: number): boolean {
    const { draft } = this;
    const { golden } = draft;
    const { entries } = golden;
    if (this.stuck) return false;
    const shape = draft.shapes.of(word);
    if (shape) {
      if (!draft.place(shape, word)) return false;
    } else if (golden.enter('reserved', word)) draft.layout.put(draft.slot, word);
    else return false;
    if (golden.entries > entries || golden.enter('fetch')) this.runHandler();
    // A handler that resumes at a delay slot runs its word again.
    if (draft.layout.isUsed(draft.slot)) this.insist(this.put(draft.layout.words[draft.slot]));
    return true;
  }

  /** Ends the program before the current move, unless the move has `succeeded` in a part that it cannot do without. */
  insist(succeeded: boolean): void {
    if (!succeeded) this.stuck = true;
  }

  load(register: number, value: number): boolean {
    return this.fuzzer.constants.loadShort(register, value)?.every((word) => this.put(word)) ?? false;
  }

  private runHandler(): void {
    const { draft } = this;
    const { golden } = draft;
    const base = draft.shapes.isa.handler as number;
    for (let steps = 0; golden.pc >= base && !this.stuck; steps++)
      this.stuck = steps > MAX_HANDLER_STEPS || !golden.step();
    draft.slot = draft.slotAt(golden.pc);
    this.stuck ||= draft.slot < draft.layout.frontier - 1;
  }
}
